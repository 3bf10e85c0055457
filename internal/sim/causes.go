package sim

import (
	"cmp"
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
)

// A Cause is one execution of a statement. Var is nil for a condition.
type Cause struct {
	Site  *ir.Site
	Scan  int64
	Var   *ir.Var
	Value int64
}

// An event is a node of the dynamic dependence graph. Only those that some
// variable still depends on stay in memory.
type event struct {
	Cause
	order    int64
	needs    []*event
	doubtful bool // it rests on an arbitrary value
}

// A tracer builds that graph. Its methods do nothing on nil, which is a run without one.
type tracer struct {
	last    []*event // by ID: the latest write
	control *event   // the condition that governs the current statement
	reads   []*event // of the current statement so far
	events  int64
	// mightLeave holds the open blocks that have an exit under a doubtful condition.
	mightLeave map[*ir.Block]bool
}

// Trace makes the run remember why each variable has its value.
func (m *Machine) Trace() {
	m.tracer = &tracer{last: make([]*event, len(m.values)), mightLeave: map[*ir.Block]bool{}}
}

func (t *tracer) governing() *event {
	if t == nil {
		return nil
	}
	return t.control
}

func (t *tracer) govern(e *event) {
	if t != nil {
		t.control = e
	}
}

func (t *tracer) mark() int {
	if t == nil {
		return 0
	}
	return len(t.reads)
}

func (t *tracer) forget(from, to int) {
	if t != nil {
		t.reads = slices.Delete(t.reads, from, to)
	}
}

func (m *Machine) record(v *ir.Var, value int64) *event {
	t := m.tracer
	needs := t.reads
	if t.control != nil {
		needs = append(needs, t.control)
	}
	// What the user cannot see needs no event of its own, unless it joins several.
	if hidden := m.site == nil || v != nil && v.Hidden; hidden && len(needs) <= 1 {
		if len(needs) == 0 {
			return nil
		}
		return needs[0]
	}
	t.events++
	return &event{Cause{m.site, m.scans, v, value}, t.events, slices.Clone(needs), anyDoubtful(needs)}
}

// Causes returns the dynamic backward slice from some variables: the statements that
// made their values what they are, each once, at its latest execution, the last one first.
func (m *Machine) Causes(vars ...*ir.Var) []Cause {
	latest := map[*ir.Site]*event{}
	seen := map[*event]bool{nil: true}
	var work []*event
	for _, v := range vars {
		work = append(work, m.tracer.last[v.ID])
	}
	for len(work) > 0 {
		e := work[len(work)-1]
		if work = work[:len(work)-1]; seen[e] {
			continue
		}
		seen[e] = true
		work = append(work, e.needs...)
		if visible := e.Site != nil && (e.Var == nil || !e.Var.Hidden); visible {
			if other := latest[e.Site]; other == nil || other.order < e.order {
				latest[e.Site] = e
			}
		}
	}
	events := make([]*event, 0, len(latest))
	for _, e := range latest {
		events = append(events, e)
	}
	slices.SortFunc(events, func(a, b *event) int { return cmp.Compare(b.order, a.order) })
	causes := make([]Cause, len(events))
	for i, e := range events {
		causes[i] = e.Cause
	}
	return causes
}
