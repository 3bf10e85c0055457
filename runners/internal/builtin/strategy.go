package builtin

import (
	"errors"
	"math"

	"github.com/scanproof/scanproof/internal/circuit"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/reduce"
	"github.com/scanproof/scanproof/internal/verdict"
	"github.com/scanproof/scanproof/runners/internal/engine"
	"github.com/scanproof/scanproof/runners/internal/witness"
)

var engines = map[Engine]engine.Engine{BMC: engine.BMC, Induction: engine.Induction, PDR: engine.PDR, random: engine.Random}

const (
	firstSize = 200 // terms in the first localisation
	wholeCone = math.MaxInt
)

func (s *search) strategies() (first strategy, rivals []strategy) {
	exact := reduce.Timing{Least: reduce.Exact}
	abstract, skipping, size := reduce.Timing{}, exact, firstSize
	skipping.Skip = !s.Without.Skipping
	if s.Without.TimerAbstraction {
		abstract = exact
	}
	if s.Without.Localisation {
		size = wholeCone
	}
	switch s.Engine {
	case BMC:
		return s.refining(BMC, wholeCone, skipping), nil
	case Induction:
		return s.refining(Induction, wholeCone, abstract), nil
	case PDR:
		return s.refining(PDR, size, abstract), nil
	default:
		return s.refining(PDR, size, abstract), []strategy{
			s.refining(BMC, wholeCone, skipping),
			s.refining(Induction, wholeCone, abstract),
			s.ifTimed(s.refining(PDR, wholeCone, exact)),
			s.refining(random, wholeCone, exact),
		}
	}
}

// ifTimed leaves out a strategy that differs from the first only in its clocks, where there are none.
func (s *search) ifTimed(run strategy) strategy {
	return func(t *task) (verdict.Answer, error) {
		for _, term := range s.problem.Cone(s.problem.Hit, s.problem.Assume) {
			if term.Clock != nil {
				return run(t)
			}
		}
		return verdict.Answer{}, nil
	}
}

var errBadTrace = errors.New("a trace of the built-in checker does not replay on its model")

// refining returns the strategy that runs an engine on an abstraction, and makes
// that more exact for as long as what the engine finds there is not real.
func (s *search) refining(name Engine, size int, timing reduce.Timing) strategy {
	return func(t *task) (verdict.Answer, error) {
		r := refiner{timing: timing}
		var player *witness.Player
		for {
			local, whole := reduce.Localise(s.problem, size)
			untimed := reduce.Untime(local, r.timing)
			status, steps, err := s.solve(t, name, untimed)
			if status != engine.Reached {
				if status == engine.Unreachable {
					return verdict.Answer{Status: verdict.Holds, Engine: string(name)}, nil
				}
				return verdict.Answer{}, err
			}
			trace, refined := r.concretise(local, untimed, steps, t.spend)
			if trace != nil {
				if player == nil {
					player = witness.NewPlayer(s.problem, t.spend)
				}
				if trace = player.Play(trace); trace != nil {
					trace = s.hasten(t, local, player, player.Shrink(trace))
					return verdict.Answer{Status: verdict.Fails, Engine: string(name), Trace: trace}, nil
				}
			}
			switch {
			case !t.spend(0):
				return verdict.Answer{}, nil
			case !whole && (!refined || r.rounds > 1):
				size *= 2
			case refined:
			case r.timing.Skip && local.Scan.Varies():
				// A skip cannot see a timer so short that the choice of gap matters to it.
				r.timing.Skip = false
			default:
				return verdict.Answer{}, errBadTrace
			}
		}
	}
}

func (s *search) solve(t *task, name Engine, untimed *reduce.Untimed) (engine.Status, []model.Step, error) {
	defer t.release()
	return solve(name, untimed, engine.Control{Spend: t.spend, Cleared: s.cleared, Reserve: t.reserve, Depth: s.Depth})
}

func solve(name Engine, untimed *reduce.Untimed, control engine.Control) (engine.Status, []model.Step, error) {
	c := circuit.Blast(untimed.Model, untimed.Hit)
	control.Spend(untimed.Size() + len(c.Nodes))
	result, err := engines[name](c, control)
	steps := make([]model.Step, len(result.Steps))
	for i, bits := range result.Steps {
		steps[i] = c.Decode(bits)
		steps[i].Gap, steps[i].Repeat = untimed.Scan.Min, 1
	}
	return result.Status, steps, err
}

// hasten looks briefly for a run that does without the longest wait of the given
// one. An engine counts steps, and to it an hour's wait is as short as any.
func (s *search) hasten(t *task, local reduce.Problem, player *witness.Player, trace model.Trace) model.Trace {
	const worthwhile = 20 // scans
	for {
		var longest, wait int64
		for _, step := range trace {
			if step.Repeat >= max(longest, worthwhile) {
				longest, wait = step.Repeat, step.Repeat*step.Gap
			}
		}
		holding := false
		hurried := reduce.Hold(local, func(reading *model.Term) bool {
			long := wait > 0 && reading.X.Range.Low >= wait/2
			holding = holding || long
			return long
		})
		if !holding {
			return trace
		}
		budget := quantum / 2
		spend := func(work int) bool {
			budget -= work
			return t.spend(work) && budget > 0
		}
		untimed := reduce.Untime(hurried, reduce.Timing{})
		status, steps, _ := solve(PDR, untimed, engine.Control{Spend: spend, Cleared: func(int) {}})
		if status != engine.Reached {
			return trace
		}
		shorter := player.Play(witness.NewPlayer(hurried, spend).Stretch(witness.Legs(untimed, steps, spend), nil))
		if shorter == nil || shorter.Scans() >= trace.Scans() {
			return trace
		}
		trace = player.Shrink(shorter)
	}
}
