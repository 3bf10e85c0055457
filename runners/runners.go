// Package runners puts every checker behind one interface.
package runners

import (
	"context"
	"runtime"
	"slices"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/verdict"
	"github.com/scanproof/scanproof/runners/internal/builtin"
)

// A Runner is a checker.
type Runner interface {
	// Run reports one answer for each goal, from any goroutine. When ctx ends it
	// reports the rest as unknown. An error means that the answers cannot be used.
	// No goal is of kind Reachable: that is asked as the invariant that denies it.
	Run(ctx context.Context, system *model.System, goals []model.Goal, report func(goal int, answer verdict.Answer)) error
}

// Options tune a runner. The zero value gives the defaults.
type Options struct {
	// Depth limits a search, in scans.
	Depth int
	// Jobs is the number of cores to use.
	Jobs int
	// Without turns reductions of the built-in checker off.
	Without verdict.Reductions
}

var builtinEngines = []string{string(builtin.Auto), string(builtin.BMC), string(builtin.Induction), string(builtin.PDR)}

// defaultDepth ends the engines that would otherwise only stop when the time is up.
const defaultDepth = 200

// New returns the runner of a name; "" is the built-in portfolio.
func New(name string, options Options) (Runner, error) {
	if options.Jobs <= 0 {
		options.Jobs = runtime.GOMAXPROCS(0)
	}
	engine := builtin.Engine(strings.ToLower(name))
	if name == "" {
		engine = builtin.Auto
	}
	if !slices.Contains(builtinEngines, string(engine)) {
		return nil, diag.Errorf(diag.Pos{}, "unknown engine %q", name).
			WithHint("the engines are %s", strings.Join(builtinEngines, ", "))
	}
	if options.Depth == 0 && (engine == builtin.BMC || engine == builtin.Induction) {
		options.Depth = defaultDepth
	}
	return builtinRunner{Engine: engine, Depth: options.Depth, Jobs: options.Jobs, Without: options.Without}, nil
}

type builtinRunner builtin.Options

func (r builtinRunner) Run(ctx context.Context, system *model.System, goals []model.Goal, report func(int, verdict.Answer)) error {
	var hits []*model.Term
	var indexes []int
	for i, goal := range goals {
		if goal.Kind == spec.Invariant {
			hits, indexes = append(hits, goal.Hit), append(indexes, i)
		} else {
			report(i, verdict.Answer{Engine: string(r.Engine), Reason: "the built-in checker does not decide this form of property"})
		}
	}
	return builtin.Run(ctx, system.Model, hits, builtin.Options(r), func(i int, a verdict.Answer) { report(indexes[i], a) })
}
