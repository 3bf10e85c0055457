package engine

import (
	"cmp"
	"slices"

	"github.com/scanproof/scanproof/internal/circuit"
)

// generalise drops literals from a cube that is blocked at a level, for as long as it stays so.
func (p *pdr) generalise(c cube, at, depth int) cube {
	order := slices.Clone(c)
	slices.SortStableFunc(order, func(a, b uint32) int { return cmp.Compare(p.activity[a/2], p.activity[b/2]) })
	var needed []uint32
	for _, l := range order {
		i, present := slices.BinarySearch(c, l)
		if !present {
			continue
		}
		if smaller, ok := p.down(slices.Delete(slices.Clone(c), i, i+1), needed, at, depth); ok {
			c = smaller
		} else {
			needed = append(needed, l)
		}
	}
	return c
}

// down returns a blocked cube with no more literals than c and all the needed ones, if it finds one.
// A state that gets in the way is itself blocked where it can be (Hassan, Bradley and Somenzi 2013).
func (p *pdr) down(c cube, needed []uint32, at, depth int) (cube, bool) {
	const maxObstacles = 3
	for obstacles := 0; !c.initial(); {
		if !p.entered(c, at) {
			return p.core(c), true
		}
		if depth > 0 {
			break
		}
		shared := slices.DeleteFunc(slices.Clone(c), func(l uint32) bool { return !p.Value(p.step.now(l)) })
		if obstacles++; obstacles <= maxObstacles && at > 1 {
			if obstacle, _ := p.predecessor(c); !obstacle.initial() && !p.entered(obstacle, at-1) {
				p.learn(p.generalise(p.core(obstacle), at-1, depth+1), at-1)
				continue
			}
		}
		if slices.ContainsFunc(needed, func(l uint32) bool { return slices.Contains(c, l) && !slices.Contains(shared, l) }) {
			break
		}
		c, obstacles = shared, 0
	}
	return nil, false
}

// predecessor widens the solver's step into c.
func (p *pdr) predecessor(c cube) (cube, []bool) {
	roots := make([]circuit.Lit, len(c))
	for i, l := range c {
		roots[i] = p.lifter.Latches[l/2].Next
	}
	return p.lift(roots)
}

// lift widens the state of the solver's model to a cube in which the same inputs
// give the roots and the assumption the same values. Inputs that do not matter are false.
func (p *pdr) lift(roots []circuit.Lit) (cube, []bool) {
	l := p.lifter
	for i, latch := range l.Latches {
		l.value[latch.Now.Node()] = p.Value(p.step.lit(p.cnf.Latches[i].Now))
	}
	for i, in := range l.Inputs {
		l.value[in.Node()] = p.Value(p.step.lit(p.cnf.Inputs[i]))
	}
	l.justify(roots)
	p.Spend(len(l.Nodes) / 8)
	var states cube
	for i, latch := range l.Latches {
		if n := latch.Now.Node(); l.needed[n] && l.value[n] {
			states = append(states, uint32(2*i))
		} else if l.needed[n] {
			states = append(states, uint32(2*i+1))
		}
	}
	inputs := make([]bool, len(l.Inputs))
	for i, in := range l.Inputs {
		inputs[i] = l.needed[in.Node()] && l.value[in.Node()]
	}
	return states, inputs
}

// A lifter finds which leaves a value rests on: both operands of a true gate, but only one of a false.
type lifter struct {
	*circuit.Circuit
	value, needed []bool
	cost          []int32 // roughly, the number of latches that the node rests on
}

func newLifter(c *circuit.Circuit) *lifter {
	l := &lifter{c, make([]bool, len(c.Nodes)), make([]bool, len(c.Nodes)), make([]int32, len(c.Nodes))}
	for _, latch := range c.Latches {
		l.cost[latch.Now.Node()] = 1
	}
	return l
}

func (l *lifter) holds(lit circuit.Lit) bool { return l.value[lit.Node()] != lit.Inverted() }

func (l *lifter) justify(roots []circuit.Lit) {
	const maxCost = 1 << 24
	for n, gate := range l.Nodes {
		if gate.IsLeaf() {
			continue
		}
		a, b := gate.A.Node(), gate.B.Node()
		if l.value[n] = l.holds(gate.A) && l.holds(gate.B); l.value[n] {
			l.cost[n] = min(l.cost[a]+l.cost[b], maxCost)
		} else {
			l.cost[n] = l.cost[l.culprit(gate, false)]
		}
	}
	clear(l.needed)
	l.needed[l.Assume.Node()] = true
	for _, root := range roots {
		l.needed[root.Node()] = true
	}
	for n := len(l.Nodes) - 1; n > 0; n-- {
		switch gate := l.Nodes[n]; {
		case !l.needed[n] || gate.IsLeaf():
		case l.value[n]:
			l.needed[gate.A.Node()], l.needed[gate.B.Node()] = true, true
		default:
			l.needed[l.culprit(gate, true)] = true
		}
	}
}

// culprit returns the cheaper false operand of a false gate. With reuse, one that is needed already is free.
func (l *lifter) culprit(gate circuit.Gate, reuse bool) int {
	a, b := gate.A.Node(), gate.B.Node()
	switch {
	case l.holds(gate.A):
		return b
	case l.holds(gate.B), reuse && l.needed[a]:
		return a
	case reuse && l.needed[b], l.cost[b] < l.cost[a]:
		return b
	}
	return a
}
