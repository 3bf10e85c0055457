package circuit

// A CNF is the clauses of one step of a circuit, over variables of its own.
// Variable 0 is false, the latches are next, and then the inputs.
type CNF struct {
	Variables int
	Clauses   [][]Lit
	Latches   []Latch
	Inputs    []Lit
	Outputs   []Lit
	Assume    Lit
}

type encoder struct {
	*Circuit
	cnf     *CNF
	lits    []Lit // by node; False for a gate with no variable yet
	fanouts []int32
}

// Encode returns Tseitin's encoding, with one variable for a multiplexer or a wide AND.
func (c *Circuit) Encode() *CNF {
	e := &encoder{Circuit: c, cnf: &CNF{Variables: 1}, lits: make([]Lit, len(c.Nodes)), fanouts: c.Fanouts()}
	for _, latch := range c.Latches {
		e.cnf.Latches = append(e.cnf.Latches, Latch{Now: e.variable(latch.Now.Node())})
	}
	for _, in := range c.Inputs {
		e.cnf.Inputs = append(e.cnf.Inputs, e.variable(in.Node()))
	}
	e.cnf.Assume = e.lit(c.Assume)
	for _, out := range c.Outputs {
		e.cnf.Outputs = append(e.cnf.Outputs, e.lit(out))
	}
	for i, latch := range c.Latches {
		e.cnf.Latches[i].Next = e.lit(latch.Next)
	}
	return e.cnf
}

// Fanouts counts the uses of each node that the outputs, the assumption or the latches need.
func (c *Circuit) Fanouts() []int32 {
	counts := make([]int32, len(c.Nodes))
	counts[c.Assume.Node()]++
	for _, out := range c.Outputs {
		counts[out.Node()]++
	}
	for _, latch := range c.Latches {
		counts[latch.Next.Node()]++
	}
	for n := len(c.Nodes) - 1; n > 0; n-- {
		if gate := c.Nodes[n]; counts[n] > 0 {
			counts[gate.A.Node()]++
			counts[gate.B.Node()]++
		}
	}
	return counts
}

func (e *encoder) variable(node int) Lit {
	e.lits[node] = Lit(2 * e.cnf.Variables)
	e.cnf.Variables++
	return e.lits[node]
}

func (e *encoder) clause(lits ...Lit) { e.cnf.Clauses = append(e.cnf.Clauses, lits) }

func (e *encoder) lit(l Lit) Lit {
	if n := l.Node(); e.lits[n] == False && n != 0 {
		e.define(n)
	}
	return e.lits[l.Node()] ^ l&1
}

func (e *encoder) define(node int) {
	gate := e.Nodes[node]
	if cond, then, otherwise, ok := e.asMux(gate); ok {
		cond, then, otherwise = e.lit(cond), e.lit(then), e.lit(otherwise)
		out := e.variable(node).Not()
		e.clause(cond.Not(), then.Not(), out)
		e.clause(cond.Not(), then, out.Not())
		e.clause(cond, otherwise.Not(), out)
		e.clause(cond, otherwise, out.Not())
		return
	}
	negated := e.conjuncts(gate.B, e.conjuncts(gate.A, nil))
	out := e.variable(node)
	for _, l := range negated {
		e.clause(out.Not(), l.Not())
	}
	e.clause(append(negated, out)...)
}

// conjuncts appends the negation of each operand of the widest AND that nothing else uses.
func (e *encoder) conjuncts(l Lit, list []Lit) []Lit {
	gate := e.Nodes[l.Node()]
	if _, _, _, isMux := e.asMux(gate); l.Inverted() || gate.IsLeaf() || isMux || e.fanouts[l.Node()] > 1 {
		return append(list, e.lit(l).Not())
	}
	return e.conjuncts(gate.B, e.conjuncts(gate.A, list))
}

// asMux recognises a gate that is the inversion of cond ? then : otherwise.
func (e *encoder) asMux(gate Gate) (cond, then, otherwise Lit, ok bool) {
	left, right := e.Nodes[gate.A.Node()], e.Nodes[gate.B.Node()]
	if !gate.A.Inverted() || !gate.B.Inverted() || left.IsLeaf() || right.IsLeaf() {
		return 0, 0, 0, false
	}
	for _, l := range [...]Gate{left, {left.B, left.A}} {
		for _, r := range [...]Gate{right, {right.B, right.A}} {
			if l.A == r.A.Not() {
				return l.A, l.B, r.B, true
			}
		}
	}
	return 0, 0, 0, false
}
