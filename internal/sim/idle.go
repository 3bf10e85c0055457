package sim

import (
	"context"

	"github.com/scanproof/scanproof/internal/ir"
)

// idleWatch finds scans in which nothing changes but the time.
type idleWatch struct {
	live    []bool // by ID: its value can affect a later statement
	before  []int64
	waits   []wait
	storing bool // the value being computed goes to a live variable
}

// A wait is a reading of a clock that stays the same for less than ms.
type wait struct {
	clock int
	ms    int64
}

func (w *idleWatch) note(reading ir.Reading, clock int, elapsed, limit int64) {
	switch {
	case elapsed >= limit:
	case reading == ir.Expired:
		w.waits = append(w.waits, wait{clock, limit - elapsed})
	case w.storing:
		w.waits = append(w.waits, wait{clock, 1})
	}
}

// Run runs the scans of a step, and calls each, which may be nil, after those
// that it executes. It stops early when that returns false.
//
// It skips scans that would only repeat the one before. The last of those is
// always executed, so that unread values such as ET are up to date.
func (m *Machine) Run(ctx context.Context, step Step, each func() bool) error {
	for end := m.scans + step.Repeat; m.scans < end; {
		if err := ctx.Err(); err != nil {
			return err
		}
		const leastSkip = 3
		watching := end-m.scans > leastSkip
		if watching {
			m.idle.before = append(m.idle.before[:0], m.values...)
		}
		if err := m.Scan(step); err != nil {
			return err
		}
		if each != nil && !each() {
			return nil
		}
		if watching {
			m.skip(step, m.repeats(step, end-m.scans)-1)
		}
	}
	return nil
}

// repeats returns how many of the next scans, up to most, would run as the last one did.
func (m *Machine) repeats(step Step, most int64) int64 {
	for _, w := range m.idle.waits {
		if restarted := m.values[w.clock] == 0; !restarted {
			most = min(most, (w.ms-1)/step.Gap)
		}
	}
	if most <= 1 {
		return 0
	}
	// The next scan would start by applying the inputs, and so by undoing any write to them.
	for _, in := range step.Inputs {
		m.idle.before[in.Var.ID] = m.values[in.Var.ID]
	}
	for id, now := range m.values {
		if now == m.idle.before[id] || !m.idle.live[id] {
			continue
		}
		if storage := m.program.Vars[id].Storage; storage == ir.Static || storage == ir.Clock && now == 0 {
			return 0
		}
	}
	return most
}

func (m *Machine) skip(step Step, scans int64) {
	if scans <= 0 {
		return
	}
	m.scans += scans
	for _, id := range m.clocks {
		if m.values[id] != 0 {
			m.values[id] += scans * step.Gap
		}
	}
}
