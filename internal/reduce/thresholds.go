package reduce

import (
	"fmt"

	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/word"
)

// Thresholds turns each comparison of an elapsed time, such as Timer.ET >= T#2s,
// into an expiry of its clock. It changes no behaviour. Where the time has no
// other use, no state then changes while the timer runs, and idle scans can be skipped.
func Thresholds(m *model.Model, roots []*model.Term) (*model.Model, []*model.Term) {
	if len(timedTerms(m, roots)) == 0 {
		return m, roots
	}
	return carry(ThresholdCopier(m, roots), m, roots)
}

// ThresholdCopier returns the copier that does the work of Thresholds.
func ThresholdCopier(m *model.Model, roots []*model.Term) *model.Copier {
	r := thresholds{model.NewCopier(m), timedTerms(m, roots), map[[2]*model.Term]*model.Term{}}
	r.Replace = r.comparison
	return r.Copier
}

// timedTerms finds those that may hold an elapsed time as it was read.
func timedTerms(m *model.Model, roots []*model.Term) map[*model.Term]bool {
	cone, timed := m.Cone(append([]*model.Term{m.Assume}, roots...)...), map[*model.Term]bool{}
	for before := -1; before < len(timed); {
		before = len(timed)
		for _, t := range cone {
			if t.Kind == model.Elapsed || t.Kind == model.Ite && (timed[t.Y] || timed[t.Z]) || t.State != nil && timed[t.State.Next] {
				timed[t] = true
			}
		}
	}
	return timed
}

type thresholds struct {
	*model.Copier
	timed map[*model.Term]bool
	known map[[2]*model.Term]*model.Term
}

func (r thresholds) comparison(t *model.Term) *model.Term {
	if t.Kind != model.Binary || t.Op != word.Lt && t.Op != word.Eq || r.timed[t.X] == r.timed[t.Y] {
		return nil
	}
	m, time, other := r.To, t.X, t.Y
	if r.timed[other] {
		time, other = other, time
	}
	limit := r.Term(other)
	above := func() *model.Term {
		return m.And(m.Lt(limit, m.Const(word.Int64, word.Int64.Max())), r.atLeast(time, m.Op(word.Add, limit, m.Const(word.Int64, 1))))
	}
	switch {
	case t.Op == word.Eq:
		return m.And(r.atLeast(time, limit), m.Not(above()))
	case time == t.X:
		return m.Not(r.atLeast(time, limit))
	}
	return above()
}

// atLeast returns time >= limit, for a term of the old model and one of the new.
func (r thresholds) atLeast(time, limit *model.Term) *model.Term {
	key := [2]*model.Term{time, limit}
	if known := r.known[key]; known != nil {
		return known
	}
	m := r.To
	switch {
	case time.Kind == model.Elapsed:
		if reaches := m.Le(limit, r.Term(time.X)); reaches == m.False {
			r.known[key] = reaches
		} else {
			r.known[key] = m.And(reaches, m.Expired(r.Clock(time.Clock), limit))
		}
	case time.Kind == model.Ite && r.timed[time]:
		r.known[key] = m.Ite(r.Term(time.X), r.atLeast(time.Y, limit), r.atLeast(time.Z, limit))
	case time.State != nil && r.timed[time] && limit.Kind == model.Const:
		name := fmt.Sprintf("%s >= %d", time.State.Name, limit.Value)
		s := m.NewState(name, nil, word.Bool, word.FromBool(time.State.Init >= limit.Value))
		r.Later(func() { s.Next = r.atLeast(time.State.Next, limit) })
		r.known[key] = s.Now
	default:
		r.known[key] = m.Le(limit, r.Term(time))
	}
	return r.known[key]
}
