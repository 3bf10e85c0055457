package report

import (
	"cmp"
	"io"
)

// A Diagnosis says which checkers work.
type Diagnosis struct {
	Schema   int      `json:"schema"`
	Checkers []Health `json:"checkers"`
}

// Health is the state of one checker.
type Health struct {
	Engine string    `json:"engine"`
	Status Condition `json:"status"`
	Path   string    `json:"path,omitempty"`
	// Advice says what is wrong, or how to get the checker.
	Advice string `json:"advice,omitempty"`
}

// A Condition says whether a checker can be used.
type Condition string

// The conditions.
const (
	Working Condition = "works"
	Missing Condition = "missing"
	Broken  Condition = "broken"
)

// WriteJSON writes the diagnosis as JSON.
func (d *Diagnosis) WriteJSON(w io.Writer) error { return writeJSON(w, d) }

// WriteText writes the diagnosis for a person to read.
func (d *Diagnosis) WriteText(w io.Writer) error {
	var p page
	var rows [][]string
	for _, h := range d.Checkers {
		if h.Status == Broken && h.Path != "" {
			h.Advice = h.Path + ": " + h.Advice
		}
		rows = append(rows, []string{h.Engine, string(h.Status), cmp.Or(h.Advice, h.Path, "built in")})
	}
	p.table("", rows)
	return p.writeTo(w)
}
