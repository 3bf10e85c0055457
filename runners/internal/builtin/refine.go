package builtin

import (
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/reduce"
	"github.com/scanproof/scanproof/runners/internal/witness"
)

// A refiner follows ever more of the clocks that made an abstract run unreal.
type refiner struct {
	timing reduce.Timing
	rounds int
}

const (
	shortTimer = 16 // scans; such a clock is cheaper exact than bounded
	maxRounds  = 8  // after which a clock that still misleads is made exact
	maxBounds  = 48 // new ones in a round
)

// concretise returns a run of the timed problem for a run of the untimed one.
// If it finds none it refines the timing, and reports whether that changed anything.
func (r *refiner) concretise(
	timed reduce.Problem, untimed *reduce.Untimed, steps []model.Step, spend func(int) bool,
) (trace model.Trace, refined bool) {
	var readings []*model.Term
	for _, reading := range untimed.Readings {
		readings = append(readings, reading.Timed)
	}
	inexact := func(t *model.Term) bool { return r.timing.Of(t.Clock.Var) != reduce.Exact }
	if !slices.ContainsFunc(readings, inexact) {
		return untimed.Timed(steps), false
	}
	legs := witness.Legs(untimed, steps, spend)
	w := watcher{player: witness.NewPlayer(timed, spend), readings: readings, expired: map[*model.Term]bool{}}
	if trace = w.player.Stretch(legs, w.observe); trace != nil {
		return trace, false
	}
	for _, leg := range legs {
		for _, t := range leg.Expired {
			w.expired[t] = true
		}
	}
	// The suspects are the timers that ran out in either run, and elapsed times, which are arbitrary in one.
	suspects := slices.DeleteFunc(slices.Clone(readings), func(t *model.Term) bool { return t.Kind == model.Expired && !w.expired[t] })
	if !slices.ContainsFunc(suspects, inexact) {
		suspects = readings
	}
	r.refine(suspects, w.bounds(suspects), timed.Scan)
	return nil, true
}

func (r *refiner) refine(suspects []*model.Term, bounds []reduce.Bound, scan ir.Scan) {
	if r.rounds++; r.timing.Clocks == nil {
		r.timing.Clocks = map[*ir.Var]reduce.Precision{}
	}
	progress := false
	for _, t := range suspects {
		if r.timing.Of(t.Clock.Var) == reduce.Free {
			r.timing.Clocks[t.Clock.Var], progress = reduce.Bounded, true
		}
	}
	for known := len(r.timing.Bounds); len(bounds) > 0 && len(r.timing.Bounds) < known+maxBounds; bounds = bounds[1:] {
		if !slices.Contains(r.timing.Bounds, bounds[0]) {
			r.timing.Bounds, progress = append(r.timing.Bounds, bounds[0]), true
		}
	}
	longest := map[*ir.Var]int64{}
	for _, t := range suspects {
		longest[t.Clock.Var] = max(longest[t.Clock.Var], t.X.Range.High)
	}
	for clock, ms := range longest {
		if !progress || r.rounds > maxRounds || ms <= shortTimer*scan.Min {
			r.timing.Clocks[clock] = reduce.Exact
		}
	}
}

// A watcher notes the clocks of an exact run, each time that one starts or stops.
type watcher struct {
	player    *witness.Player
	readings  []*model.Term
	expired   map[*model.Term]bool
	last      []int64
	snapshots [][]int64 // by reading
}

func (w *watcher) observe() {
	const maxSnapshots = 256
	now := make([]int64, len(w.readings))
	for i, t := range w.readings {
		now[i] = w.player.Elapsed(t.Clock)
		if t.Kind == model.Expired && w.player.Value(t) != 0 {
			w.expired[t] = true
		}
	}
	sameRunning := slices.EqualFunc(now, w.last, func(a, b int64) bool { return (a == 0) == (b == 0) })
	if !sameRunning && w.last != nil && len(w.snapshots) < maxSnapshots {
		w.snapshots = append(w.snapshots, w.last, now)
	}
	w.last = now
}

// bounds proposes that the suspects keep the differences, and meet the values, that they were seen to.
func (w *watcher) bounds(suspects []*model.Term) (bounds []reduce.Bound) {
	equal := func(a, b *ir.Var, ms int64) {
		bounds = append(bounds, reduce.Bound{Plus: a, Minus: b, Ms: ms}, reduce.Bound{Plus: b, Minus: a, Ms: -ms})
	}
	var indexes []int
	for i, t := range w.readings {
		if slices.Contains(suspects, t) {
			indexes = append(indexes, i)
		}
	}
	for _, values := range append(w.snapshots, w.last) {
		for k, i := range indexes {
			for _, j := range indexes[:k] {
				switch a, b := w.readings[i].Clock.Var, w.readings[j].Clock.Var; {
				case a == b || len(values) == 0:
				case values[i] != 0 && values[j] != 0:
					equal(a, b, values[i]-values[j])
				case values[i] != 0:
					equal(a, nil, values[i])
				case values[j] != 0:
					equal(b, nil, values[j])
				}
			}
		}
	}
	return bounds
}
