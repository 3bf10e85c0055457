// Package builtin is the checker that needs nothing installed. It gives each goal
// to PDR on a small abstraction, and races other strategies against that if it is not quick.
package builtin

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/reduce"
	"github.com/scanproof/scanproof/internal/verdict"
)

// An Engine selects the strategies.
type Engine string

// The engines.
const (
	Auto      Engine = "auto"
	BMC       Engine = "bmc"
	Induction Engine = "kind"
	PDR       Engine = "pdr"
	random    Engine = "sim"
)

// Options tune a run.
type Options struct {
	Engine  Engine
	Depth   int // zero for no limit
	Jobs    int
	Without verdict.Reductions
}

// maxVariables keeps all unrollings together to about a gigabyte.
const maxVariables = 4_000_000

type checker struct {
	Options
	scheduler
	fail context.CancelCauseFunc
}

// A search is the work on one goal, which several strategies share.
type search struct {
	*checker
	problem reduce.Problem
	ctx     context.Context
	cancel  context.CancelFunc
	report  func(verdict.Answer)

	mutex   sync.Mutex
	decided bool
	bound   int
}

// Run decides whether each hit can become true, and reports each once, from any goroutine.
// It returns an error only for a fault of its own.
func Run(ctx context.Context, m *model.Model, hits []*model.Term, options Options, report func(i int, a verdict.Answer)) error {
	if !options.Without.Folding {
		m, hits = reduce.Thresholds(m, hits)
		m, hits = reduce.Fold(m, hits)
	}
	c := &checker{Options: options}
	c.free = options.Jobs
	c.variables.Store(maxVariables)
	work, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	c.fail = fail

	askers := map[*model.Term][]int{}
	for i, hit := range hits {
		askers[hit] = append(askers[hit], i)
	}
	var searches []*search
	for i, hit := range hits {
		if askers[hit][0] != i {
			continue
		}
		s := &search{checker: c, problem: reduce.Problem{Model: m, Hit: hit}, report: func(a verdict.Answer) {
			for _, asker := range askers[hit] {
				report(asker, a)
			}
		}}
		s.ctx, s.cancel = context.WithCancel(work)
		searches = append(searches, s)
		s.start()
	}
	c.running.Wait()
	if work.Err() != nil && ctx.Err() == nil {
		return context.Cause(work)
	}
	for _, s := range searches {
		s.giveUp()
	}
	return nil
}

// A strategy returns an answer, which is Unknown if it has given up.
type strategy func(t *task) (verdict.Answer, error)

// start spawns the first strategy. Its rivals join when that has used a quantum, or gives up.
func (s *search) start() {
	first, rivals := s.strategies()
	join := func() {
		for _, rival := range rivals {
			s.spawn(s.ctx, func(t *task) { s.pursue(t, rival) })
		}
	}
	s.spawn(s.ctx, func(t *task) {
		t.yielded = join
		s.pursue(t, first)
		if t.yielded == nil {
			s.hurry(s.ctx)
		} else if s.ctx.Err() == nil {
			join()
		}
	})
}

func (s *search) pursue(t *task, run strategy) {
	defer func() {
		if r := recover(); r != nil {
			s.fail(fmt.Errorf("%v\n%s", r, debug.Stack()))
		}
	}()
	answer, err := run(t)
	if err != nil {
		s.fail(err)
	}
	if err != nil || answer.Status == verdict.Unknown || !s.claim() {
		return
	}
	s.cancel()
	s.report(answer)
}

// claim reports whether the caller is the first to decide the goal.
func (s *search) claim() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	first := !s.decided
	s.decided = true
	return first
}

func (s *search) cleared(scans int) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.bound = max(s.bound, scans)
}

func (s *search) giveUp() {
	defer s.cancel()
	if !s.claim() {
		return
	}
	answer := verdict.Answer{Engine: string(s.Engine), Bound: s.bound}
	switch {
	case s.ctx.Err() != nil:
		answer.Reason = verdict.Stopped(s.ctx)
	case s.Depth > 0 && s.bound >= s.Depth:
		answer.Reason = fmt.Sprintf("the search ended at its depth of %d scans, without a proof", s.Depth)
	default:
		answer.Reason = "the search reached its limit on memory, without a proof"
	}
	s.report(answer)
}
