package reduce

import (
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/word"
)

// Stepwise is a Flow as a system with no clocks, which any checker can take.
type Stepwise struct {
	*model.System
	Goals []model.Goal

	own    map[*ir.Var]*model.Input // the inputs of the scan-level system
	gap    *model.Input
	starts *model.Term // the step begins a scan
}

// NewStepwise returns the flow of a system, with goals that are the flow's own.
func NewStepwise(system *model.System, goals []model.Goal) *Stepwise {
	f, scan := system.Flow, system.Scan
	c := model.NewCopier(f.Model)
	m := c.To
	m.Scan = scan
	at := func(stage int) *model.Term { return m.Eq(c.Term(f.PC.Now), m.Const(f.PC.Now.Sort, int64(stage))) }
	gaps := model.Interval{Low: scan.Min, High: scan.Max}
	s := &Stepwise{own: map[*ir.Var]*model.Input{}, gap: &model.Input{Name: "gap_ms", Sort: gaps.Fit(word.Int64), Range: gaps, Rest: scan.Min}}
	for _, t := range system.Inputs {
		if t.Input.Var != nil {
			s.own[t.Input.Var] = t.Input
		}
	}

	ranges, limits := f.Ranges(f.Terms()), map[*model.Clock]int64{}
	for _, t := range f.Terms() {
		if t.Clock != nil {
			limits[t.Clock] = max(limits[t.Clock], ranges[t.X.ID].High, 1)
		}
	}
	counters := map[*model.Clock]*model.State{}
	c.Replace = func(t *model.Term) *model.Term {
		if t.Clock == nil {
			return nil
		}
		if counters[t.Clock] == nil {
			limit := limits[t.Clock]
			counter := m.NewState(t.Clock.Var.Name+".ms", nil, model.Interval{High: limit}.Fit(word.Int64), 0)
			counters[t.Clock] = counter
			c.Later(func() {
				later := m.Ite(at(0), saturatingAdd(m, counter.Now, m.Input(s.gap), limit), counter.Now)
				counter.Next = m.Ite(c.Term(t.Clock.Restart), m.Const(counter.Now.Sort, 0), later)
			})
		}
		elapsed := m.Convert(counters[t.Clock].Now, word.Int64)
		if t.Kind == model.Expired {
			return m.Le(c.Term(t.X), elapsed)
		}
		return m.Min(elapsed, c.Term(t.X))
	}

	ends := at(len(f.Stages) - 1)
	for _, g := range goals {
		if g.Kind == spec.Response {
			g.Hit = c.Term(f.Held(g.Flag))
		} else {
			g.Hit = m.And(ends, c.Term(g.Hit))
		}
		s.Goals = append(s.Goals, g)
	}
	s.System = &model.System{Model: m, Program: f.Program, Level: model.Interpretation, Final: make([]*model.Term, len(f.Final)), Stores: f.Stores}
	for _, v := range f.Declared() {
		s.Final[v.ID] = c.Term(f.Held(v))
	}
	s.starts, m.Assume = at(0), m.Or(m.Not(ends), c.Term(f.Assume))
	c.Finish()
	return s
}

// Scans returns the scans that a run of steps stands for, and the scan that begins at or after the given step.
func (s *Stepwise) Scans(steps model.Trace, step int64) (trace model.Trace, scan int64) {
	machine := model.NewMachine(s.Model, s.starts)
	for _, st := range steps {
		machine.Hold(st)
		for range st.Repeat {
			if machine.Scan(); machine.Scans() == step {
				scan = trace.Scans() + 1
			}
			if machine.Value(s.starts) == 0 {
				continue
			}
			next := model.Step{Gap: st.Get(s.gap), Repeat: 1}
			for in, v := range st.Inputs {
				if own := s.own[in.Var]; own != nil {
					next.Set(own, v)
				}
			}
			trace = trace.Append(next)
		}
	}
	return trace, scan
}
