package model

import (
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/spec"
)

// A Level is how much of a scan one step of a model is, and how much its state holds.
type Level uint8

// The levels, which are the three representations of Gourcuff et al.
const (
	Recurrence     Level = iota // a step a scan; only R-variables are state
	Interpretation              // a step a scan; every variable is state
	None                        // a step a statement
)

// A Flow is a program at level None: a graph of its statements.
//
// It is also a system, with a program counter among its states. That system's
// clocks are not those of a Model: they stand still but in the first step of a scan.
type Flow struct {
	*System
	PC *State
	// Stages holds the statements by their value of PC. The first reads the inputs,
	// and the last runs the monitors and leads back to it.
	Stages []Stage
}

// A Stage is a step. All its terms are over the state before it.
type Stage struct {
	Site     *ir.Site
	Updates  []Update
	Restarts []Restart
	// Cond chooses between the next stages Then and Else.
	Cond       *Term
	Then, Else int
}

// An Update gives a state a new value.
type Update struct {
	State *State
	Value *Term
}

// A Restart sets a clock to zero where When holds.
type Restart struct {
	Clock *Clock
	When  *Term
}

// At returns whether the step is the given stage.
func (f *Flow) At(stage int) *Term { return f.Eq(f.PC.Now, f.Const(f.PC.Now.Sort, int64(stage))) }

// Goal returns a goal of the scan-level system in the flow's terms, as the last stage computes it.
// There is none for a formula, whose operators count scans.
func (f *Flow) Goal(g Goal) (Goal, bool) {
	if g.Kind == spec.LTL || g.Kind == spec.CTL {
		return g, false
	}
	g.Hit = f.Final[g.Flag.ID]
	return g, true
}
