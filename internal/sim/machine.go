// Package sim is the interpreter. It defines what a Program means: every trace
// is replayed here before it is shown, and the model is tested against it.
package sim

import (
	"slices"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
)

// A Plan is what all runs of one program share. It is safe for concurrent use.
type Plan struct {
	program *ir.Program
	initial []int64
	scratch []int
	clocks  []int
	read    []bool          // by ID: some statement reads it
	exits   map[*ir.If]bool // those with an Exit inside
}

// NewPlan prepares a program for running.
func NewPlan(p *ir.Program) *Plan {
	plan := &Plan{program: p, read: make([]bool, len(p.Vars)), exits: map[*ir.If]bool{}}
	for _, v := range p.Vars {
		plan.initial = append(plan.initial, v.Init)
		switch v.Storage {
		case ir.Scratch:
			plan.scratch = append(plan.scratch, v.ID)
		case ir.Clock:
			plan.clocks = append(plan.clocks, v.ID)
		case ir.Static:
		}
	}
	markReads(p.Body, plan.read)
	plan.findExits(p.Body)
	return plan
}

func markReads(code []ir.Stmt, read []bool) {
	for s := range ir.Statements(code) {
		ir.Reads(s, func(id int) { read[id] = true })
	}
}

func (p *Plan) findExits(body []ir.Stmt) (found bool) {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Exit:
			found = true
		case *ir.If:
			if then, otherwise := p.findExits(s.Then), p.findExits(s.Else); then || otherwise {
				p.exits[s], found = true, true
			}
		case *ir.Block:
			p.findExits(s.Body)
		case *ir.Loop:
			found = p.findExits(s.Body) || found
		}
	}
	return found
}

// A Machine is one run of a program, from a cold start.
type Machine struct {
	*Plan
	monitors []ir.Stmt
	values   []int64
	scans    int64
	idle     idleWatch
	tracer   *tracer // nil unless causes are wanted

	// Within a scan:
	site     *ir.Site
	probing  bool
	passes   int
	steering map[*ir.Loop][]int
	err      error
}

// Start begins a run in which the given monitors follow the program in each scan.
func (p *Plan) Start(monitors []ir.Stmt) *Machine {
	m := &Machine{Plan: p, monitors: monitors, values: slices.Clone(p.initial), steering: map[*ir.Loop][]int{}}
	m.idle.live = slices.Clone(p.read)
	markReads(monitors, m.idle.live)
	return m
}

// Get returns a variable's value.
func (m *Machine) Get(v *ir.Var) int64 { return m.values[v.ID] }

// Scans returns the number of scans so far.
func (m *Machine) Scans() int64 { return m.scans }

// An Input is a value for a free variable.
type Input struct {
	Var   *ir.Var
	Value int64
}

// A Step is Repeat scans with the same inputs, each Gap milliseconds after the one before.
type Step struct {
	Inputs []Input
	Gap    int64
	Repeat int64
}

func (m *Machine) apply(inputs []Input) {
	for _, in := range inputs {
		if m.values[in.Var.ID] = in.Value; m.tracer != nil {
			m.tracer.last[in.Var.ID] = nil
		}
	}
}

// Scan runs one scan of a step. It fails if a loop neither ends nor is seen to be endless.
func (m *Machine) Scan(step Step) error {
	m.apply(step.Inputs)
	for _, id := range m.scratch {
		if m.values[id] = m.initial[id]; m.tracer != nil {
			m.tracer.last[id] = nil
		}
	}
	for _, id := range m.clocks {
		m.values[id] += step.Gap
	}
	m.scans++
	m.passes, m.idle.waits = 0, m.idle.waits[:0]
	m.run(m.program.Body)
	m.run(m.monitors)
	return m.err
}

// MaxPasses is the number of loop passes in one scan after which the interpreter gives up.
const MaxPasses = 1 << 22

// run executes statements, and returns the block that an Exit among them is leaving.
func (m *Machine) run(body []ir.Stmt) (leaving *ir.Block) {
	for _, s := range body {
		switch s := s.(type) {
		case *ir.Assign:
			m.assign(s)
		case *ir.If:
			leaving = m.branch(s)
		case *ir.Block:
			outer := m.tracer.governing()
			if leaving = m.run(s.Body); leaving == s {
				leaving = nil
			}
			m.tracer.govern(outer)
		case *ir.Loop:
			outer := m.tracer.governing()
			leaving = m.loop(s)
			m.tracer.govern(outer)
		case *ir.Exit:
			leaving = s.From
		case *ir.Probe:
			outer := m.probing
			m.probing = true
			m.run(s.Body)
			m.probing = outer
		}
		if leaving != nil {
			return leaving
		}
	}
	return nil
}

func (m *Machine) assign(s *ir.Assign) {
	m.site = s.Site
	id, inRange := m.locate(s.To)
	m.idle.storing = inRange && m.idle.live[id]
	value := m.eval(s.Value)
	if inRange {
		m.values[id] = value
	}
	if m.tracer != nil {
		if inRange {
			m.tracer.last[id] = m.record(m.program.Vars[id], value)
		}
		m.tracer.reads = m.tracer.reads[:0]
	}
}

// test evaluates a condition, and makes it govern what follows.
func (m *Machine) test(site *ir.Site, cond ir.Expr) bool {
	m.site = site
	value := m.eval(cond)
	if m.tracer != nil {
		m.tracer.control = m.record(nil, value)
		m.tracer.reads = m.tracer.reads[:0]
	}
	return value != 0
}

func (m *Machine) branch(s *ir.If) *ir.Block {
	outer, body := m.tracer.governing(), s.Else
	if m.test(s.Site, s.Cond) {
		body = s.Then
	}
	leaving := m.run(body)
	// A condition that could have left the block also governs the rest of it.
	if m.tracer != nil && !m.exits[s] {
		m.tracer.govern(outer)
	}
	return leaving
}

// loop finds an endless loop by Brent's method: it compares the steering
// variables with their values at the last power of two.
func (m *Machine) loop(s *ir.Loop) *ir.Block {
	const firstCheck = 64
	var steering []int
	var saved []int64
	for pass := 1; m.err == nil && m.test(s.Site, s.Cond); pass++ {
		if pass > firstCheck && slices.EqualFunc(steering, saved, func(id int, v int64) bool { return m.values[id] == v }) {
			m.site = s.Site
			m.raise(ir.EndlessLoop)
			break
		}
		if pass >= firstCheck && pass&(pass-1) == 0 {
			steering, saved = m.steeringOf(s), saved[:0]
			for _, id := range steering {
				saved = append(saved, m.values[id])
			}
		}
		if m.passes++; m.passes > MaxPasses {
			m.err = diag.Errorf(s.Site.Pos, "this loop is still running after %d passes in scan %d", MaxPasses, m.scans)
		}
		if leaving := m.run(s.Body); leaving != nil {
			return leaving
		}
	}
	return nil
}

func (m *Machine) steeringOf(s *ir.Loop) []int {
	ids, known := m.steering[s]
	if !known {
		ids = m.program.Steering(s)
		m.steering[s] = ids
	}
	return ids
}

func (m *Machine) raise(fault ir.Fault) {
	flag := m.program.Faults[fault]
	if m.probing || m.values[flag.ID] != 0 {
		return
	}
	if m.values[flag.ID] = 1; m.tracer != nil {
		m.tracer.last[flag.ID] = m.record(flag, 1)
	}
}

// State returns what decides the future of the run: the static variables that
// are not free, and the clocks, which are taken no further than horizon.
func (m *Machine) State(horizon int64) []int64 {
	state := make([]int64, len(m.values))
	for id, v := range m.program.Vars {
		if v.Storage == ir.Clock {
			state[id] = min(m.values[id], horizon)
		} else if v.Storage == ir.Static && !v.Free() && m.idle.live[id] {
			state[id] = m.values[id]
		}
	}
	return state
}

// Clone returns a run that goes on from here on its own, without tracing.
func (m *Machine) Clone() *Machine {
	return &Machine{
		Plan: m.Plan, monitors: m.monitors, values: slices.Clone(m.values), scans: m.scans,
		idle: idleWatch{live: m.idle.live}, steering: m.steering,
	}
}
