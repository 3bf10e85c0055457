// Package circuit is the bit-level form of a model: a structurally hashed
// and-inverter graph with latches, and its clauses.
package circuit

// A Lit is twice a node's number, plus one if it is inverted.
type Lit uint32

// Node 0 is the constant.
const (
	False Lit = 0
	True  Lit = 1
)

// Not returns the inversion.
func (l Lit) Not() Lit { return l ^ 1 }

// Node returns the number of the node.
func (l Lit) Node() int { return int(l >> 1) }

// Inverted reports whether the literal is the inversion of its node.
func (l Lit) Inverted() bool { return l&1 != 0 }

// NotIf returns l, inverted if invert is true.
func (l Lit) NotIf(invert bool) Lit {
	if invert {
		return l.Not()
	}
	return l
}

// A Gate is the AND of two earlier nodes. The zero Gate marks an input, a latch or the constant.
type Gate struct{ A, B Lit }

// IsLeaf reports whether the node is not a gate.
func (g Gate) IsLeaf() bool { return g == Gate{} }

// A Latch starts false, and then has the value that Next had a step before.
type Latch struct{ Now, Next Lit }

// A Graph is an and-inverter graph.
type Graph struct {
	Nodes   []Gate
	Inputs  []Lit
	Latches []Latch

	table map[Gate]Lit
}

func newGraph() Graph { return Graph{Nodes: make([]Gate, 1), table: map[Gate]Lit{}} }

func (g *Graph) add(gate Gate) Lit {
	g.Nodes = append(g.Nodes, gate)
	return Lit(2 * (len(g.Nodes) - 1))
}

func (g *Graph) input() Lit {
	l := g.add(Gate{})
	g.Inputs = append(g.Inputs, l)
	return l
}

func (g *Graph) and(a, b Lit) Lit {
	gate := Gate{min(a, b), max(a, b)}
	switch a, b = gate.A, gate.B; {
	case a == False || a == b.Not():
		return False
	case a == True || a == b:
		return b
	}
	// The later operand may be a gate over the earlier.
	switch inner := g.Nodes[b.Node()]; {
	case inner.A == a.Not() || inner.B == a.Not():
		if b.Inverted() {
			return a
		}
		return False
	case !b.Inverted() && (inner.A == a || inner.B == a):
		return b
	}
	l, ok := g.table[gate]
	if !ok {
		l = g.add(gate)
		g.table[gate] = l
	}
	return l
}

func (g *Graph) or(a, b Lit) Lit { return g.and(a.Not(), b.Not()).Not() }

// xor takes the inversions out first, so that equal sums share their gates.
func (g *Graph) xor(a, b Lit) Lit {
	x, y := min(a, b)&^1, max(a, b)&^1
	return g.mux(x, y.Not(), y).NotIf(a.Inverted() != b.Inverted())
}

func (g *Graph) mux(cond, then, otherwise Lit) Lit {
	switch {
	case then == otherwise:
		return then
	case then == True:
		return g.or(cond, otherwise)
	case otherwise == True:
		return g.or(cond.Not(), then)
	}
	return g.or(g.and(cond, then), g.and(cond.Not(), otherwise))
}

// Lanes is one value for each of 64 runs.
type Lanes = uint64

// Value returns a literal's values, given those of the nodes.
func Value(values []Lanes, l Lit) Lanes { return values[l.Node()] ^ -Lanes(l&1) }

// Evaluate computes the gates from the leaves.
func (g *Graph) Evaluate(values []Lanes) {
	for n, gate := range g.Nodes {
		if !gate.IsLeaf() {
			values[n] = Value(values, gate.A) & Value(values, gate.B)
		}
	}
}

// Advance clocks the latches. Scratch has room for one value a latch.
func (g *Graph) Advance(values, scratch []Lanes) {
	for i, latch := range g.Latches {
		scratch[i] = Value(values, latch.Next)
	}
	for i, latch := range g.Latches {
		values[latch.Now.Node()] = scratch[i]
	}
}
