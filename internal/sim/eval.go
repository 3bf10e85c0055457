package sim

import (
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/word"
)

func (m *Machine) eval(e ir.Expr) int64 {
	switch e := e.(type) {
	case *ir.Const:
		return e.Value
	case *ir.Ref:
		if id, inRange := m.locate(e); inRange {
			return m.load(id)
		}
	case *ir.Not:
		x := m.eval(e.X)
		return e.Sort().Wrap(^x)
	case *ir.Binary:
		return m.binary(e)
	case *ir.Select:
		if m.eval(e.Cond) != 0 {
			return m.eval(e.Then)
		}
		return m.eval(e.Else)
	case *ir.Convert:
		x := m.eval(e.X)
		if e.Within != nil && !e.Within.Fits(x, e.X.Sort()) {
			m.raise(ir.Overflow)
		}
		return e.To.Wrap(x)
	case *ir.Arbitrary:
		if m.tracer != nil {
			m.tracer.reads = append(m.tracer.reads, anything)
		}
	case *ir.Timed:
		return m.timed(e)
	}
	return 0
}

func (m *Machine) load(id int) int64 {
	if m.tracer != nil && m.tracer.last[id] != nil {
		m.tracer.reads = append(m.tracer.reads, m.tracer.last[id])
	}
	return m.values[id]
}

// locate returns the variable that r stands for now.
func (m *Machine) locate(r *ir.Ref) (id int, inRange bool) {
	id, inRange = r.Var.ID, true
	for _, index := range r.Index {
		at := m.eval(index.At)
		if at < index.Low || at >= index.Low+int64(index.Len) {
			m.raise(ir.IndexOutOfRange)
			inRange = false
		}
		id += int(at-index.Low) * index.Stride
	}
	return id, inRange
}

func (m *Machine) binary(e *ir.Binary) int64 {
	if e.Op <= word.Or && e.Sort() == word.Bool {
		return m.junction(e)
	}
	x, y, sort := m.eval(e.X), m.eval(e.Y), e.X.Sort()
	if e.Op.Divides() && y == 0 {
		m.raise(ir.DivisionByZero)
	}
	if e.Checked && word.Overflows(e.Op, sort, x, y) {
		m.raise(ir.Overflow)
	}
	return word.Apply(e.Op, sort, x, y)
}

// junction evaluates a Boolean AND or OR. Where one operand alone decides it, the other is no cause of it.
func (m *Machine) junction(e *ir.Binary) int64 {
	deciding := word.FromBool(e.Op == word.Or)
	start := m.tracer.mark()
	x := m.eval(e.X)
	if x == deciding && e.Lazy {
		if m.tracer == nil || !anyDoubtful(m.tracer.reads[start:]) {
			return x
		}
		// The other operand may decide it beyond doubt, so it is looked at without its faults.
		defer func(outer bool) { m.probing = outer }(m.probing)
		m.probing = true
	}
	middle := m.tracer.mark()
	y := m.eval(e.Y)
	switch x {
	case y:
		// Either operand would do, so one that is in doubt is not needed.
		if x == deciding && m.tracer != nil && anyDoubtful(m.tracer.reads[middle:]) {
			m.tracer.forget(middle, m.tracer.mark())
		} else if x == deciding && m.tracer != nil && anyDoubtful(m.tracer.reads[start:middle]) {
			m.tracer.forget(start, middle)
		}
		return x
	case deciding:
		m.tracer.forget(middle, m.tracer.mark())
	default:
		m.tracer.forget(start, middle)
	}
	return deciding
}

func (m *Machine) timed(e *ir.Timed) int64 {
	id, inRange := m.locate(e.Clock)
	limit, elapsed := m.eval(e.Limit), int64(0)
	if inRange {
		elapsed = m.load(id)
		m.idle.note(e.Reading, id, elapsed, limit)
	}
	if e.Reading == ir.Expired {
		return word.FromBool(elapsed >= limit)
	}
	return min(elapsed, limit)
}
