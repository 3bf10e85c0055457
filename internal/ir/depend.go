package ir

// Dependences is the static data and control dependence of a program, without
// regard to the order of its statements.
type Dependences struct {
	writers [][]*node // by variable ID
	nodes   int
	first   *node
}

// A node is a statement with what decides its effect.
type node struct {
	id       int
	stmt     Stmt
	reads    []int
	controls []*node
}

// Depend analyses the given code of p.
func Depend(p *Program, code ...[]Stmt) *Dependences {
	a := analysis{p: p, deps: &Dependences{writers: make([][]*node, len(p.Vars))}, blocks: map[*Block]int{}}
	for _, body := range code {
		a.visit(body)
	}
	return a.deps
}

type analysis struct {
	p      *Program
	deps   *Dependences
	stack  []*node        // the enclosing statements
	blocks map[*Block]int // depth in stack
}

func (a *analysis) visit(body []Stmt) {
	for _, s := range body {
		n := &node{id: a.deps.nodes, stmt: s}
		if a.deps.nodes++; n.id == 0 {
			a.deps.first = n
		}
		if len(a.stack) > 0 {
			n.controls = append(n.controls, a.stack[len(a.stack)-1])
		}
		Reads(s, func(id int) { n.reads = append(n.reads, id) })
		a.p.Writes(s, func(id int) { a.deps.writers[id] = append(a.deps.writers[id], n) })
		switch s := s.(type) {
		case *Block:
			a.blocks[s] = len(a.stack)
		case *Exit:
			// Whatever decides the exit decides whether the rest of the block runs.
			block := a.stack[a.blocks[s.From]]
			block.controls = append(block.controls, n)
		}
		first, second := children(s)
		a.stack = append(a.stack, n)
		a.visit(first)
		a.visit(second)
		a.stack = a.stack[:len(a.stack)-1]
	}
}

// A Slice is the part of a program that can affect some variables.
type Slice struct {
	Vars  []bool // by ID
	Stmts []Stmt
}

// Slice returns what can affect the given variables. It does not look past
// those for which stop, if not nil, is true.
func (d *Dependences) Slice(roots []*Var, stop func(id int) bool) Slice {
	return d.slice(nil, roots, stop)
}

// Steering returns the IDs of the variables that a loop writes and that can
// affect whether it ends. If these repeat their values, it never does.
func (p *Program) Steering(loop *Loop) (ids []int) {
	// An exit to a block outside the analysed code counts as one from its first statement.
	d := Depend(p, []Stmt{loop})
	for id, needed := range d.slice([]*node{d.first}, nil, nil).Vars {
		if needed && len(d.writers[id]) > 0 {
			ids = append(ids, id)
		}
	}
	return ids
}

func (d *Dependences) slice(work []*node, roots []*Var, stop func(id int) bool) Slice {
	slice := Slice{Vars: make([]bool, len(d.writers))}
	seen := make([]bool, d.nodes)
	need := func(id int) {
		if !slice.Vars[id] && (stop == nil || !stop(id)) {
			work = append(work, d.writers[id]...)
		}
		slice.Vars[id] = true
	}
	for _, v := range roots {
		need(v.ID)
	}
	for len(work) > 0 {
		n := work[len(work)-1]
		work = work[:len(work)-1]
		if seen[n.id] {
			continue
		}
		seen[n.id] = true
		slice.Stmts = append(slice.Stmts, n.stmt)
		work = append(work, n.controls...)
		for _, id := range n.reads {
			need(id)
		}
	}
	return slice
}
