package ir

import (
	"fmt"
	"strings"
)

// A Rung is a rung of ladder or a network of blocks, as it is drawn.
type Rung struct {
	Number   int
	Text     string
	Elements []Element
}

// An Element is a contact, a coil or a box of a rung.
type Element struct {
	Shape Shape
	Label string
	// From lists, by index, the elements whose power it receives. Rail stands for the left rail.
	From []int
	// Power is what it passes on, at the end of the rung's latest run.
	Power Expr
}

// Rail is the left power rail, in Element.From.
const Rail = -1

// A Shape is how an element is drawn.
type Shape uint8

// The shapes.
const (
	Box Shape = iota
	OpenContact
	ClosedContact
	RisingContact
	FallingContact
	Coil
	NegatedCoil
	SetCoil
	ResetCoil
	RisingCoil
	FallingCoil
)

var shapeForms = [...]string{
	Box: "[%s]", OpenContact: "|%s|", ClosedContact: "|/%s|", RisingContact: "|P %s|", FallingContact: "|N %s|",
	Coil: "(%s)", NegatedCoil: "(/%s)", SetCoil: "(S %s)", ResetCoil: "(R %s)", RisingCoil: "(P %s)", FallingCoil: "(N %s)",
}

func (e Element) String() string { return fmt.Sprintf(shapeForms[e.Shape], e.Label) }

// paths writes the way to each end of the rung, with parallel branches as [a, b].
func (r *Rung) paths() string {
	const longest = 400 // Branches that rejoin would otherwise double the text each time.
	texts, feeds := make([]string, len(r.Elements)), make([]bool, len(r.Elements))
	for i, e := range r.Elements {
		var branches []string
		for _, from := range e.From {
			if from == Rail {
				branches = append(branches, "")
			} else {
				branches, feeds[from] = append(branches, texts[from]), true
			}
		}
		before := strings.Join(branches, ", ")
		if len(before) > longest {
			before = "..."
		} else if len(branches) > 1 {
			before = "[" + before + "]"
		}
		texts[i] = strings.TrimSpace(before + " " + e.String())
	}
	var ends []string
	for i, text := range texts {
		if !feeds[i] {
			ends = append(ends, text)
		}
	}
	return strings.Join(ends, "; ")
}
