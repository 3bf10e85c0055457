package abstraction

import (
	"maps"
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/word"
)

// Past either of these no loop is unrolled further, whatever its bound.
const (
	maxPasses = 200_000
	maxTerms  = 1_000_000
)

// loop unrolls s. Passes whose number is fixed do not count towards the limit.
func (x *executor) loop(s *ir.Loop, end *ir.Block) {
	var heads []store // at the last few passes
	for counted := 0; ; x.passes++ {
		guard := x.guard
		x.site = s.Site
		cond := x.eval(s.Cond, x.True)
		if x.leave(end, x.Not(cond)); x.guard == x.False {
			return
		}
		if counted >= x.options.Unroll || x.passes >= maxPasses || x.Size() >= maxTerms {
			x.overrunLoop(s, end, heads)
			return
		}
		const remembered = 4
		heads = append(heads[max(len(heads)-remembered+1, 0):], x.store.fork())
		x.run(s.Body)
		if cond != x.True || !s.Counted && x.guard != guard {
			counted++
		}
	}
}

// overrunLoop stands for all further passes: from arbitrary values of what the loop
// writes, one pass more. That covers every way in which it can end, or not end.
func (x *executor) overrunLoop(s *ir.Loop, end *ir.Block, heads []store) {
	p := x.system.Program
	if !slices.Contains(x.system.Unbounded, s) {
		x.system.Unbounded = append(x.system.Unbounded, s)
	}
	stuck, steering := x.False, p.Steering(s)
	for _, head := range heads {
		same := x.True
		for _, id := range steering {
			same = x.And(same, x.Eq(head.get(id), x.store.get(id)))
		}
		stuck = x.Or(stuck, same)
	}
	x.store.set(x.overrun, x.True)
	x.store.set(x.stuck, x.Or(x.store.get(x.stuck), stuck))
	x.raise(ir.EndlessLoop, stuck)

	written := map[int]bool{}
	for inner := range ir.Statements([]ir.Stmt{s}) {
		p.Writes(inner, func(id int) { written[id] = true })
	}
	for _, id := range slices.Sorted(maps.Keys(written)) {
		old := x.store.get(id)
		value := x.Input(model.NewChoice("any "+p.Vars[id].Name, old.Sort))
		// A fault that has been raised stays so, as a clock stays restarted.
		if id < int(ir.FaultKinds) || x.clocks[id] != nil {
			value = x.Op(word.Or, old, value)
		}
		x.store.set(id, value)
	}
	abandoned := x.Input(model.NewChoice("loop abandoned", word.Bool))
	x.leave(end, x.Or(x.Not(x.eval(s.Cond, x.True)), abandoned))
	x.run(s.Body)
}
