package abstraction

import (
	"cmp"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
)

// A path is one way through the scan so far: its condition, and the values along it.
type path struct {
	guard *model.Term // False once it has ended
	store store
}

type executor struct {
	*model.Model
	path
	system  *model.System
	options Options

	pending map[*ir.Block][]path // those that have left a block that is still open
	exits   int                  // how many of those there are
	clocks  map[int]*model.Clock
	cut     map[int]bool
	site    *ir.Site
	probing bool
	passes  int // of all loops so far

	overrun, stuck int // places in the store, after the variables
}

func (x *executor) run(body []ir.Stmt) {
	for _, s := range body {
		if x.guard == x.False {
			return
		}
		switch s := s.(type) {
		case *ir.Assign:
			x.assign(s)
		case *ir.If:
			x.branch(s)
		case *ir.Block:
			x.block(s, func() { x.run(s.Body) })
		case *ir.Loop:
			end := &ir.Block{}
			x.block(end, func() { x.loop(s, end) })
		case *ir.Exit:
			x.leave(s.From, x.True)
		case *ir.Probe:
			outer := x.probing
			x.probing = true
			x.run(s.Body)
			x.probing = outer
		}
	}
}

func (x *executor) assign(s *ir.Assign) {
	x.site = s.Site
	targets := x.locate(s.To, x.True)
	value := x.eval(s.Value, x.True)
	if s.To.Var.Storage == ir.Clock {
		value = x.True
	}
	for _, target := range targets {
		stored := value
		if x.cut[target.id] {
			stored = x.arbitrary(x.system.Program.Vars[target.id])
		}
		stored = x.Ite(target.when, stored, x.store.get(target.id))
		x.store.set(target.id, stored)
		x.label(stored, target.id)
		if x.system.Program.Vars[target.id].Storage == ir.Static {
			x.system.Stores[target.id] = append(x.system.Stores[target.id], model.Store{Guard: x.guard, Value: stored, Site: s.Site})
		}
	}
}

// label remembers the first variable to hold a term, and prefers one of the user's.
func (x *executor) label(t *model.Term, id int) {
	if id >= len(x.system.Program.Vars) || t.Kind <= model.StateValue {
		return
	}
	v := x.system.Program.Vars[id]
	if first, taken := x.system.Labels[t]; v.Storage != ir.Clock && (!taken || first.Var.Hidden && !v.Hidden) {
		x.system.Labels[t] = model.Label{Var: v, Site: x.site}
	}
}

func (x *executor) branch(s *ir.If) {
	cond := x.eval(s.Cond, x.True)
	switch cond {
	case x.True:
		x.run(s.Then)
		return
	case x.False:
		x.run(s.Else)
		return
	}
	site, guard, exits := cmp.Or(s.Site, x.site), x.guard, x.exits
	otherwise := path{x.And(guard, x.Not(cond)), x.store.fork()}
	x.guard = x.And(guard, cond)
	x.run(s.Then)
	then := x.path
	x.path, x.site = otherwise, site
	x.run(s.Else)
	x.site = site
	if x.path = x.join(cond, then, x.path); x.exits == exits {
		x.guard = guard
	}
}

// join returns the path that is a where cond holds, and otherwise b.
func (x *executor) join(cond *model.Term, a, b path) path {
	if a.guard == x.False {
		return b
	}
	if b.guard != x.False {
		a.store.merge(b.store, func(id int, mine, theirs *model.Term) *model.Term {
			t := x.Ite(cond, mine, theirs)
			x.label(t, id)
			return t
		})
	}
	return path{x.Or(a.guard, b.guard), a.store}
}

// leave sends the current path to the end of a block where cond holds.
func (x *executor) leave(block *ir.Block, cond *model.Term) {
	if guard := x.And(x.guard, cond); guard != x.False {
		x.pending[block] = append(x.pending[block], path{guard, x.store.fork()})
		x.exits++
	}
	x.guard = x.And(x.guard, x.Not(cond))
}

func (x *executor) block(block *ir.Block, body func()) {
	guard, exits := x.guard, x.exits
	body()
	paths := x.pending[block]
	delete(x.pending, block)
	x.exits -= len(paths)
	if x.path = x.joinAll(append(paths, x.path)); x.exits == exits {
		x.guard = guard
	}
}

// joinAll joins by halves: one by one would be quadratic in a loop that has an exit and writes an array.
func (x *executor) joinAll(paths []path) path {
	if len(paths) == 1 {
		return paths[0]
	}
	first := x.joinAll(paths[:len(paths)/2])
	return x.join(first.guard, first, x.joinAll(paths[len(paths)/2:]))
}
