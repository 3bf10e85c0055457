package templates

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"

	"github.com/scanproof/scanproof/internal/circuit"
	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/reduce"
	"github.com/scanproof/scanproof/internal/word"
)

// bitLevel is a request as a circuit, with the name of each input, latch and output.
type bitLevel struct {
	*circuit.Circuit
	inputs, latches, outputs []string
}

// blast has an output for each goal, or with none for each shown output of the
// program. The assumptions are folded in: a goal counts only while they have held.
func blast(r Request, out *Export) bitLevel {
	var b bitLevel
	var roots []*model.Term
	for _, goal := range r.Goals {
		roots, b.outputs, out.Goals = append(roots, goal.Hit), append(b.outputs, diag.Printable(goal.Name)), append(out.Goals, goal.Name)
	}
	for _, v := range r.Shown {
		if v.Output && len(r.Goals) == 0 {
			roots, b.outputs = append(roots, r.System.Final[v.ID]), append(b.outputs, bitNames(v.Name, v.Type.Sort, 0)...)
		}
	}
	u, roots := reduce.UntimeAll(r.System.Model, roots, reduce.Timing{Least: reduce.Exact})
	// It also makes sure of a latch, without which ABC takes the circuit as combinational.
	assumed := u.NewState("assumptions_held", nil, word.Bool, 1)
	assumed.Next, u.Assume = u.And(assumed.Now, u.Assume), u.True
	for i := range r.Goals {
		roots[i] = u.And(roots[i], assumed.Next)
	}
	extras := []*model.Term{assumed.Now}
	// Without an input, ABC's trace would not say how many steps it has.
	if !slices.ContainsFunc(u.Cone(append(roots, assumed.Now)...), func(t *model.Term) bool { return t.Input != nil }) {
		extras = append(extras, u.Input(model.NewChoice("unused", word.Bool)))
	}
	b.Circuit = circuit.Blast(u.Model, slices.Concat(roots, extras)...)
	b.Outputs = b.Outputs[:len(b.Outputs)-len(extras)]
	for _, port := range b.Ports {
		b.inputs = append(b.inputs, bitNames(port.Input.Name, port.Sort, 0)...)
	}
	for _, state := range b.Registers {
		b.latches = append(b.latches, bitNames(state.Name, state.Now.Sort, state.Init)...)
	}
	out.Circuit, out.Timed = b.Circuit, u.Timed
	return b
}

// bitNames names each bit of a value as ST does. One that is stored inverted has a "!".
func bitNames(name string, sort word.Sort, inverted int64) []string {
	names := make([]string, sort.Bits)
	for i := range names {
		if names[i] = diag.Printable(name); sort != word.Bool {
			names[i] += "." + strconv.Itoa(i)
		}
		if inverted>>i&1 != 0 {
			names[i] = "!" + names[i]
		}
	}
	return names
}

// writeAIGER writes the binary form, which is the one that ABC reads. So it has no template.
func writeAIGER(r Request, out *Export) error {
	if r.Template != nil {
		return diag.Errorf(diag.Pos{}, "AIGER is a binary format, and has no template")
	}
	b := blast(r, out)
	// AIGER numbers the inputs first, then the latches, and then the gates.
	numbers, count := make([]uint64, len(b.Nodes)), uint64(0)
	number := func(l circuit.Lit) {
		count++
		numbers[l.Node()] = 2 * count
	}
	lit := func(l circuit.Lit) uint64 { return numbers[l.Node()] | uint64(l&1) }
	for _, in := range b.Inputs {
		number(in)
	}
	for _, latch := range b.Latches {
		number(latch.Now)
	}
	var gates []byte
	for n, uses := range b.Fanouts() {
		if gate := b.Nodes[n]; uses > 0 && !gate.IsLeaf() {
			number(circuit.Lit(2 * n))
			high, low := max(lit(gate.A), lit(gate.B)), min(lit(gate.A), lit(gate.B))
			gates = binary.AppendUvarint(binary.AppendUvarint(gates, 2*count-high), high-low)
		}
	}
	var text bytes.Buffer
	fmt.Fprintln(&text, "aig", count, len(b.Inputs), len(b.Latches), len(b.Outputs), int(count)-len(b.Inputs)-len(b.Latches))
	for _, latch := range b.Latches {
		fmt.Fprintln(&text, lit(latch.Next))
	}
	for _, output := range b.Outputs {
		fmt.Fprintln(&text, lit(output))
	}
	text.Write(gates)
	seen := map[string]int{} // ABC refuses two signals of one name.
	for kind, names := range [][]string{b.inputs, b.latches, b.outputs} {
		for i, name := range names {
			if seen[name]++; seen[name] > 1 {
				name = fmt.Sprintf("%s#%d", name, seen[name])
			}
			fmt.Fprintf(&text, "%c%d %s\n", "ilo"[kind], i, name)
		}
	}
	h := r.heading()
	fmt.Fprintf(&text, "c\n%s, scan %s, dialect %s. Written by scanproof.\n", h.Entry, h.Scan, h.Dialect)
	for _, goal := range r.Goals {
		fmt.Fprintf(&text, "%s is 1 in a step that %s: %s\n", diag.Printable(goal.Name), verb(goal), diag.Printable(goal.Text))
	}
	for _, note := range h.Notes {
		fmt.Fprintln(&text, note)
	}
	out.Text = text.Bytes()
	return nil
}

// dimacsView is what dimacs.tmpl is given.
type dimacsView struct {
	heading
	Depth, Variables, Clauses int
	Goals                     []string
	Symbols                   []dimacsSymbol
	Text                      string // the clauses, one a line
}

type dimacsSymbol struct {
	Literal, Step int
	Name          string
}

func writeDIMACS(r Request, out *Export) error {
	const maxClauses = 20_000_000
	if r.Depth <= 0 || len(r.Goals) == 0 {
		return diag.Errorf(diag.Pos{}, "DIMACS asks whether a property is hit within a number of scans").
			WithHint("give that number with --depth, and at least one property")
	}
	b := blast(r, out)
	cnf := b.Encode()
	if r.Depth > maxClauses/(len(cnf.Clauses)+1) {
		return diag.Errorf(diag.Pos{}, "that depth passes the limit of %d clauses", maxClauses).WithHint("lower --depth, or slice with --only")
	}
	view := dimacsView{heading: r.heading(), Depth: r.Depth, Variables: 1, Clauses: 2 + r.Depth*len(cnf.Clauses)}
	for _, goal := range r.Goals {
		view.Goals = append(view.Goals, diag.Printable(fmt.Sprintf("%s %s: %s", verb(goal), goal.Name, goal.Text)))
	}
	// Variable 1 is false, and so is each latch in the first step.
	text, hits := []byte("-1 0\n"), []byte{}
	numbers := make([]int, cnf.Variables)
	lit := func(l circuit.Lit) int { return numbers[l.Node()] * (1 - 2*int(l&1)) }
	next := make([]int, len(cnf.Latches))
	for i := range next {
		next[i] = 1
	}
	for step := 1; step <= r.Depth; step++ {
		numbers[0] = 1
		for v := 1 + copy(numbers[1:], next); v < cnf.Variables; v++ {
			view.Variables++
			numbers[v] = view.Variables
		}
		for _, clause := range cnf.Clauses {
			for _, l := range clause {
				text = append(strconv.AppendInt(text, int64(lit(l)), 10), ' ')
			}
			text = append(text, "0\n"...)
		}
		for i, in := range cnf.Inputs {
			view.Symbols = append(view.Symbols, dimacsSymbol{lit(in), step, b.inputs[i]})
		}
		for i, output := range cnf.Outputs {
			view.Symbols = append(view.Symbols, dimacsSymbol{lit(output), step, b.outputs[i]})
			hits = append(strconv.AppendInt(hits, int64(lit(output)), 10), ' ')
		}
		for i, latch := range cnf.Latches {
			next[i] = lit(latch.Next)
		}
	}
	view.Text = string(text) + string(hits) + "0"
	return render(r, "dimacs.tmpl", view, out)
}
