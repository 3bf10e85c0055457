package ir

import "fmt"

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
