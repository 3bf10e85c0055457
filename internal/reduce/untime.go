package reduce

import (
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/word"
)

// A Precision is how closely a clock is followed. All but Exact add behaviour.
type Precision uint8

// The precisions.
const (
	Free    Precision = iota // it may expire at any moment
	Bounded                  // only which bounds it meets is carried from scan to scan
	Exact                    // it is a counter
)

// A Bound says that Plus - Minus <= Ms at the end of a scan. A nil clock counts as zero.
type Bound struct {
	Plus, Minus *ir.Var
	Ms          int64
}

// A Timing says how to take the clocks out of a model.
type Timing struct {
	// Least is the precision of every clock for which Clocks has no higher.
	Least  Precision
	Clocks map[*ir.Var]Precision
	Bounds []Bound
	// Skip lets a step stand for many idle scans. It needs every clock to be exact.
	Skip bool
}

// Of returns the precision of a clock.
func (t Timing) Of(clock *ir.Var) Precision { return max(t.Least, t.Clocks[clock]) }

// Untimed is a model without clocks, with the way back.
type Untimed struct {
	Problem
	// Readings pairs the clock readings of the timed model with what stands for them here.
	Readings []Reading

	// Gap is the input for the time since the scan before, or nil if nothing needs one.
	Gap *model.Input
	// Unit is the number of milliseconds that its counters count in.
	Unit int64
	// Copy returns what stands for a term of the timed model, or nil.
	Copy func(*model.Term) *model.Term

	timed map[*model.Input]bool // the inputs of the timed model
	skip  *model.Input
}

// A Reading is an Expired or Elapsed term, and what replaced it.
type Reading struct{ Timed, Untimed *model.Term }

// A counter is a clock that is not Free. Its terms count units of time.
type counter struct {
	clock       *model.Clock
	limit       int64 // where it saturates: no reading tells higher values apart
	before, now *model.Term
	next        *model.Term
}

type untimer struct {
	*model.Copier
	timing   Timing
	result   *Untimed
	readings []*model.Term
	unit     int64 // in milliseconds
	counters map[*ir.Var]*counter
	ordered  []*counter
}

// Untime takes the clocks out of a problem.
func Untime(p Problem, timing Timing) *Untimed {
	u, hits := UntimeAll(p.Model, []*model.Term{p.Hit}, timing)
	u.Hit = hits[0]
	return u
}

// UntimeAll is Untime for several terms. The result has no Hit.
func UntimeAll(m *model.Model, roots []*model.Term, timing Timing) (*Untimed, []*model.Term) {
	u := &untimer{Copier: model.NewCopier(m), timing: timing, counters: map[*ir.Var]*counter{}}
	u.result = &Untimed{Copy: u.Copied, timed: map[*model.Input]bool{}}
	// With a fixed gap a counter counts scans: that takes fewer bits, and any value of them can occur.
	if u.unit = m.Scan.Min; m.Scan.Varies() {
		u.unit = 1
	}
	for _, t := range m.Cone(append([]*model.Term{m.Assume}, roots...)...) {
		if t.Input != nil {
			u.result.timed[t.Input] = true
		}
		if t.Clock != nil {
			u.readings = append(u.readings, t)
		}
	}
	u.Replace, u.result.Unit = u.reading, u.unit
	var copies []*model.Term
	u.result.Model, copies = carry(u.Copier, m, roots)
	if timing.Skip {
		u.allowSkips()
	}
	for _, c := range u.ordered {
		if c.before.State != nil {
			c.before.State.Next = c.next
		}
	}
	u.trackBounds()
	return u.result, copies
}

func ceilDiv(a, b int64) int64 {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}

func (u *untimer) reading(t *model.Term) (result *model.Term) {
	if t.Clock == nil {
		return nil
	}
	m := u.To
	defer func() { u.result.Readings = append(u.result.Readings, Reading{t, result}) }()
	if u.timing.Of(t.Clock.Var) == Free {
		return arbitrary(m, t.Clock.Var.Name, t)
	}
	now := u.counter(t.Clock).now
	if t.Kind == model.Elapsed {
		return m.Min(m.Op(word.Mul, m.Convert(now, word.Int64), m.Const(word.Int64, u.unit)), u.Term(t.X))
	}
	return u.reached(now, t)
}

// reached returns whether a count of units is at or past a reading's limit.
func (u *untimer) reached(count, reading *model.Term) *model.Term {
	m, limit := u.To, u.Term(reading.X)
	if one := m.Const(word.Int64, 1); u.unit > 1 {
		// A count is at least one when it is read, so a lower limit can be taken as that.
		below := m.Op(word.Sub, m.Ite(m.Lt(limit, one), one, limit), one)
		limit = m.Op(word.Add, m.Op(word.Div, below, m.Const(word.Int64, u.unit)), one)
	}
	return m.Le(limit, m.Convert(count, word.Int64))
}

func (u *untimer) counter(clock *model.Clock) *counter {
	if c := u.counters[clock.Var]; c != nil {
		return c
	}
	m, c := u.To, &counter{clock: clock, limit: 1}
	u.counters[clock.Var], u.ordered = c, append(u.ordered, c)
	for _, t := range u.readings {
		if t.Clock == clock {
			c.limit = max(c.limit, min(ceilDiv(t.X.Range.High, u.unit), word.Int64.Max()/u.unit))
		}
	}
	values := model.Interval{High: c.limit}
	sort := values.Fit(word.Int64)
	if u.timing.Of(clock.Var) == Exact {
		c.before = m.NewState(clock.Var.Name, clock.Var, sort, 0).Now
	} else {
		c.before = m.Input(&model.Input{Name: clock.Var.Name, Sort: sort, Range: values})
	}
	c.now = saturatingAdd(m, c.before, u.gap(), c.limit)
	u.Later(func() { c.next = m.Ite(u.Term(clock.Restart), m.Const(sort, 0), c.now) })
	return c
}

// saturatingAdd adds to a counter's value, up to a limit.
func saturatingAdd(m *model.Model, value, by *model.Term, most int64) *model.Term {
	limit := m.Const(value.Sort, most)
	if by.Is(1) {
		return m.Ite(m.Lt(value, limit), m.Op(word.Add, value, m.Const(value.Sort, 1)), limit)
	}
	wide := word.Sort{Bits: min(64, 1+max(value.Sort.Bits, by.Range.Fit(by.Sort).Bits))}
	sum := m.Op(word.Add, m.Convert(value, wide), m.Convert(by, wide))
	return m.Ite(m.Lt(sum, m.Convert(limit, wide)), m.Convert(sum, value.Sort), limit)
}

func (u *untimer) gap() *model.Term {
	scan := u.To.Scan
	if !scan.Varies() {
		return u.To.Const(word.Int64, 1)
	}
	if u.result.Gap == nil {
		values := model.Interval{Low: scan.Min, High: scan.Max}
		u.result.Gap = &model.Input{Name: "gap_ms", Sort: values.Fit(word.Int64), Range: values, Rest: scan.Min}
	}
	return u.To.Input(u.result.Gap)
}

// trackBounds is predicate abstraction. A Bounded clock takes any value in each
// scan that agrees with the bounds that it met at the end of the scan before.
func (u *untimer) trackBounds() {
	m, seen := u.To, map[Bound]bool{}
	for _, b := range slices.Concat(u.thresholdBounds(), u.timing.Bounds) {
		plus, minus := u.counters[b.Plus], u.counters[b.Minus]
		b.Ms = -ceilDiv(-b.Ms, u.unit)
		if plus == nil && b.Plus != nil || minus == nil && b.Minus != nil || seen[b] ||
			u.isExact(plus) && u.isExact(minus) || seen[Bound{b.Minus, b.Plus, -b.Ms - 1}] {
			continue
		}
		seen[b] = true
		met := m.NewState("bound", nil, word.Bool, word.FromBool(b.Ms >= 0))
		met.Next = u.meets(b, plus, minus, func(c *counter) *model.Term { return c.next })
		m.Assume = m.And(m.Assume, m.Eq(met.Now, u.meets(b, plus, minus, func(c *counter) *model.Term { return c.before })))
	}
}

func (u *untimer) isExact(c *counter) bool { return c == nil || c.before.State != nil }

// thresholdBounds returns the bounds that every Bounded clock has: at rest, and short of the least and the greatest of each limit.
func (u *untimer) thresholdBounds() (bounds []Bound) {
	for _, t := range u.readings {
		for _, limit := range []int64{1, t.X.Range.Low, t.X.Range.High} {
			if limit > 0 && limit < word.Int64.Max() {
				bounds = append(bounds, Bound{Plus: t.Clock.Var, Ms: limit - 1})
			}
		}
	}
	return bounds
}

// meets returns plus - minus <= b.Ms, which here counts units, as a comparison of two sums.
func (u *untimer) meets(b Bound, plus, minus *counter, value func(*counter) *model.Term) *model.Term {
	m := u.To
	sort := model.Interval{High: max(b.Ms, -b.Ms)}.Fit(word.Int64)
	for _, c := range []*counter{plus, minus} {
		if c != nil {
			sort.Bits = max(sort.Bits, c.before.Sort.Bits)
		}
	}
	sort.Bits++
	side := func(c *counter, offset int64) *model.Term {
		if c == nil {
			return m.Const(sort, max(offset, 0))
		}
		return m.Op(word.Add, m.Convert(value(c), sort), m.Const(sort, max(offset, 0)))
	}
	return m.Le(side(plus, -b.Ms), side(minus, b.Ms))
}
