package abstraction

import (
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/word"
)

// A flowBuilder executes each statement on its own, from a state in which every variable is itself.
type flowBuilder struct {
	*executor
	flow   *model.Flow
	start  store
	states map[int]*model.State
	open   []*int // the successors that the next stage is
	exits  map[*ir.Block][]*int
	stages []*model.Stage
}

// buildFlow returns the program with neither abstraction. Its loops are not unrolled, so each has to end.
func buildFlow(p *ir.Program, requirements *spec.Spec, options Options) *model.Flow {
	// A clock can be read in the scan that restarts it, and so may be zero.
	x := newExecutor(p, ir.Scan{Max: p.Scan.Max}, options)
	b := &flowBuilder{executor: x, flow: &model.Flow{System: x.system}, states: map[int]*model.State{}, exits: map[*ir.Block][]*int{}}
	monitors := spec.Monitors(requirements.Assumptions, requirements.Properties)
	x.begin(slices.Concat(p.Body, monitors))
	for _, s := range x.States {
		b.states[s.Var.ID] = s
	}
	atScanStart := x.store.fork()
	for _, v := range p.Vars {
		if b.states[v.ID] == nil && v.Storage != ir.Clock && (v.Storage == ir.Scratch || x.store.get(v.ID).Kind != model.Const) {
			b.states[v.ID] = x.NewState(v.Name, v, v.Type.Sort, v.Init)
			x.store.set(v.ID, b.states[v.ID].Now)
		}
	}
	b.start = x.store.fork()

	b.stage(nil, func() { x.store = atScanStart })
	b.statements(p.Body)
	b.stage(nil, func() {
		x.run(monitors)
		x.finals()
		x.assume(requirements)
	})
	b.link()
	return b.flow
}

// stage adds a stage that does what f does.
func (b *flowBuilder) stage(site *ir.Site, f func()) *model.Stage {
	for _, successor := range b.open {
		*successor = len(b.stages)
	}
	s := &model.Stage{Site: site, Cond: b.True}
	b.stages, b.open = append(b.stages, s), []*int{&s.Then}
	b.path = path{b.True, b.start.fork()}
	f()
	b.store.merge(b.start, func(id int, after, _ *model.Term) *model.Term {
		if clock := b.clocks[id]; clock != nil {
			s.Restarts = append(s.Restarts, model.Restart{Clock: clock, When: after})
		} else if state := b.states[id]; state != nil {
			s.Updates = append(s.Updates, model.Update{State: state, Value: after})
		}
		return after
	})
	return s
}

func (b *flowBuilder) test(site *ir.Site, e ir.Expr) *model.Stage {
	var cond *model.Term
	s := b.stage(site, func() { cond = b.eval(e, b.True) })
	s.Cond = cond
	return s
}

func (b *flowBuilder) statements(body []ir.Stmt) {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Assign, *ir.Probe:
			b.stage(ir.SiteOf(s), func() { b.run([]ir.Stmt{s}) })
		case *ir.If:
			test := b.test(s.Site, s.Cond)
			b.statements(s.Then)
			afterThen := b.open
			b.open = []*int{&test.Else}
			b.statements(s.Else)
			b.open = append(b.open, afterThen...)
		case *ir.Loop:
			head := len(b.stages)
			test := b.test(s.Site, s.Cond)
			b.statements(s.Body)
			for _, successor := range b.open {
				*successor = head
			}
			b.open = []*int{&test.Else}
		case *ir.Block:
			b.statements(s.Body)
			b.open = append(b.open, b.exits[s]...)
		case *ir.Exit:
			b.exits[s.From], b.open = append(b.exits[s.From], b.open...), nil
		}
	}
}

// link makes the stages one transition system.
func (b *flowBuilder) link() {
	f := b.flow
	sort := model.Interval{High: int64(len(b.stages) - 1)}.Fit(word.Int64)
	f.PC = b.NewState("pc", nil, sort, 0)
	for _, state := range b.States {
		state.Next = state.Now
	}
	for _, clock := range b.Clocks {
		clock.Restart = b.False
	}
	for i, s := range b.stages {
		f.Stages = append(f.Stages, *s)
		here := f.At(i)
		f.PC.Next = b.Ite(here, b.Ite(s.Cond, b.Const(sort, int64(s.Then)), b.Const(sort, int64(s.Else))), f.PC.Next)
		for _, u := range s.Updates {
			u.State.Next = b.Ite(here, u.Value, u.State.Next)
		}
		for _, r := range s.Restarts {
			r.Clock.Restart = b.Or(r.Clock.Restart, b.And(here, r.When))
		}
	}
}
