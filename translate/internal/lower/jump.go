package lower

import (
	"maps"
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/word"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// A destination is how to reach a label: set the selectors of the loops on the way, and leave a block.
type destination struct {
	selects []ir.Stmt
	after   *label
}

// A cycle is the statements from a label to the last that jumps back to it or into the cycle.
type cycle struct{ first, last int }

// labelledBody lowers statements among which are labels. A jump forwards leaves a
// block that ends at its label. A cycle is a loop, which starts by going on to the label that was jumped to.
func (l *lowerer) labelledBody(list []ast.Stmt) {
	f := l.frame
	defer func(outer map[string]destination) { f.labels = outer }(f.labels)
	f.labels = maps.Clone(f.labels)
	if f.labels == nil {
		f.labels = map[string]destination{}
	}
	cycles := findCycles(list)
	// Each piece is reached by leaving the block that holds all before it.
	var pieces []piece
	for i := 0; i < len(list); i++ {
		if len(cycles) > 0 && cycles[0].first == i {
			pieces = append(pieces, l.cyclePiece(list[i:cycles[0].last+1]))
			i, cycles = cycles[0].last, cycles[1:]
		} else {
			pieces = append(pieces, l.plainPiece(list[i]))
		}
	}
	l.emitPieces(pieces)
}

type piece struct {
	start *label // nil if nothing can jump to it
	lower func()
}

func (l *lowerer) emitPieces(pieces []piece) {
	var code []ir.Stmt
	for _, p := range pieces {
		if p.start != nil && p.start.block != nil {
			p.start.block.Body, code = code, []ir.Stmt{p.start.block}
		}
		code = append(code, l.capture(p.lower)...)
	}
	l.emit(code...)
}

func (l *lowerer) plainPiece(s ast.Stmt) piece {
	mark, ok := s.(*ast.Label)
	if !ok {
		return piece{lower: func() { l.plainBody([]ast.Stmt{s}) }}
	}
	start := &label{}
	l.frame.labels[mark.Name.Key()] = destination{after: start}
	return piece{start, func() {}}
}

func (l *lowerer) cyclePiece(list []ast.Stmt) piece {
	f, start, again := l.frame, &label{}, &label{}
	selector := l.temporary(number(word.Int32, 0))
	selecting := func(i int, after *label) destination {
		return destination{[]ir.Stmt{&ir.Assign{To: selector, Value: number(word.Int32, int64(i))}}, after}
	}
	for i, s := range list {
		if mark, ok := s.(*ast.Label); ok {
			f.labels[mark.Name.Key()] = selecting(i, start)
		}
	}
	return piece{start, func() {
		l.loopDepth++
		defer func() { l.loopDepth-- }()
		l.at(list[0].Where())
		loop, done := &ir.Loop{Site: l.site, Cond: ir.True}, &label{}
		var dispatch []ir.Stmt
		pieces := []piece{{lower: func() { l.emit(dispatch...) }}}
		for i, s := range list {
			p := l.plainPiece(s)
			if mark, ok := s.(*ast.Label); ok {
				if i > 0 {
					chosen := ir.Op(word.Eq, selector, number(word.Int32, int64(i)))
					dispatch = append(dispatch, &ir.If{Cond: chosen, Then: []ir.Stmt{p.start.jump()}})
				}
				// From its own place on, the label is behind.
				p.lower = func() { f.labels[mark.Name.Key()] = selecting(i, again) }
			}
			pieces = append(pieces, p)
		}
		body := l.capture(func() { l.emitPieces(pieces) })
		again.jump()
		body = append(body, done.jump())
		again.block.Body, loop.Body = body, []ir.Stmt{again.block}
		done.block.Body = []ir.Stmt{loop}
		l.emit(done.block)
	}}
}

func findCycles(list []ast.Stmt) (cycles []cycle) {
	places := map[string]int{}
	for i, s := range list {
		if mark, ok := s.(*ast.Label); ok {
			if _, twice := places[mark.Name.Key()]; twice {
				panic(errorAt(mark, "there are two labels %s", mark.Name.Name))
			}
			places[mark.Name.Key()] = i
		}
		ast.Visitor{SkipRoutines: true, Stmt: func(inner ast.Stmt) {
			jump, ok := inner.(*ast.Goto)
			if !ok {
				return
			}
			if first, behind := places[jump.Label.Key()]; behind {
				for len(cycles) > 0 && cycles[len(cycles)-1].last >= first {
					first, cycles = min(first, cycles[len(cycles)-1].first), cycles[:len(cycles)-1]
				}
				cycles = append(cycles, cycle{first, i})
			}
		}}.Body(list[i : i+1])
	}
	return cycles
}

func (l *lowerer) goTo(s *ast.Goto) {
	to, ok := l.frame.labels[s.Label.Key()]
	if !ok {
		panic(errorAt(s.Label, "there is no label %s here", s.Label.Name).Suggest(s.Label.Name, maps.Keys(l.frame.labels)))
	}
	l.emit(append(slices.Clone(to.selects), to.after.jump())...)
}
