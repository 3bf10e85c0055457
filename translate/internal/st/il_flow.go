package st

import (
	"maps"
	"slices"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// A junction is a label, where the current results of several paths meet.
type junction struct {
	index int
	jumps []int // the instructions that jump here
	live  bool  // something after it reads the current result that arrives

	// Paths from above each keep their own value, and set chosen to its place in
	// arrivals. That lets the type be the one that suits them all.
	arrivals []ast.Expr
	chosen   *ast.Wire
	// At the head of a loop, the later paths are not known yet, so all store in held.
	held   *ast.Wire
	stored bool
}

func (in *instruction) readsResult() bool {
	switch in.action {
	case ilLoad, ilFormal, ilLabel, ilAssert:
		return false
	case ilCall, ilJump, ilReturn:
		return in.conditional
	default:
		return true
	}
}

func (in *instruction) replacesResult() bool {
	return in.action == ilLoad || in.action == ilFormal || in.action == ilCall
}

func (in *instruction) fallsThrough() bool {
	return in.conditional || in.action != ilJump && in.action != ilReturn
}

func findJunctions(code []*instruction) map[string]*junction {
	junctions := map[string]*junction{}
	for i, in := range code {
		if in.action != ilLabel {
			continue
		}
		if junctions[in.label.Key()] != nil {
			panic(diag.Errorf(in.Pos(), "there are two labels %s", in.label.Name))
		}
		junctions[in.label.Key()] = &junction{index: i, chosen: &ast.Wire{Node: in.Node}}
	}
	for i, in := range code {
		if in.action != ilJump {
			continue
		}
		j := junctions[in.label.Key()]
		if j == nil {
			panic(diag.Errorf(in.label.Pos(), "there is no label %s here", in.label.Name).Suggest(in.label.Name, maps.Keys(junctions)))
		}
		if j.jumps = append(j.jumps, i); i > j.index {
			j.held = &ast.Wire{Node: code[j.index].Node}
		}
	}
	return junctions
}

// findLive reports, for each instruction and for the end, whether the current result that reaches it is ever read.
func findLive(code []*instruction, junctions map[string]*junction) []bool {
	live := make([]bool, len(code)+1)
	var work []int
	for i, in := range code {
		if in.readsResult() {
			work = append(work, i)
		}
	}
	for len(work) > 0 {
		i := work[len(work)-1]
		if work = work[:len(work)-1]; live[i] {
			continue
		}
		live[i] = true
		if i > 0 && code[i-1].fallsThrough() && !code[i-1].replacesResult() {
			work = append(work, i-1)
		}
		if code[i].action == ilLabel {
			j := junctions[code[i].label.Key()]
			j.live, work = true, append(work, j.jumps...)
		}
	}
	return live
}

// carry returns the statements that take the current result along one path to a label.
func (t *ilTranslator) carry(from *instruction) []ast.Stmt {
	at, j := ast.At(from.Span), t.junctions[from.label.Key()]
	switch {
	case !j.live || t.unreachable:
		return nil
	case t.result == nil:
		panic(t.undefined(from, "the code at "+from.label.Name))
	case j.held != nil && !j.stored && isUntyped(t.result):
		panic(diag.Errorf(t.result.Pos(), "this literal goes round the loop at %s, and needs a type for that", from.label.Name).
			WithHint("write it like INT#0"))
	case j.held != nil:
		j.stored = true
		return []ast.Stmt{at.Assign(j.held, t.result)}
	}
	j.arrivals = append(j.arrivals, t.result)
	return []ast.Stmt{at.Assign(j.chosen, at.Int(int64(len(j.arrivals)-1)))}
}

func (t *ilTranslator) label(in *instruction) {
	j := t.junctions[in.label.Key()]
	if len(j.jumps) == 0 {
		return
	}
	t.emit(t.carry(in)...)
	t.emit(&ast.Label{Node: in.Node, Name: in.label})
	t.result, t.lostAt, t.unreachable = nil, nil, false
	switch {
	case j.stored:
		t.result = j.held
	case j.live && j.held != nil:
		panic(diag.Errorf(in.Pos(), "a current result that reaches %s only from below is not supported", in.label.Name).
			WithHint("load it after the label"))
	case len(j.arrivals) > 0:
		t.merge(ast.At(in.Span), j)
	}
}

func (t *ilTranslator) merge(at ast.At, j *junction) {
	// Starting from a value that has a type makes the literals take that type.
	typed := slices.IndexFunc(j.arrivals, func(e ast.Expr) bool { return !isLiteral(e) })
	first := max(typed, 0)
	t.result = j.arrivals[first]
	for i, value := range j.arrivals {
		if i == first {
			continue
		}
		t.result = at.Call("SEL", at.Op(j.chosen, ast.Equal, at.Int(int64(i))), t.result, value)
		// A choice between two literals stays open, to take the type of where it is stored.
		if typed >= 0 || len(j.arrivals) > 2 {
			t.compute(at, t.result)
		}
	}
}
