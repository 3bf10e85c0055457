package scanproof

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/internal/report"
	"github.com/scanproof/scanproof/runners"
)

// A Diagnosis says which checkers work.
type Diagnosis = report.Diagnosis

const probeSource = `PROGRAM Probe
VAR_INPUT Start : BOOL; END_VAR VAR Delay : TON; END_VAR
Delay(IN := Start, PT := T#30ms);
END_PROGRAM`

// Doctor runs a tiny program, with one property that holds and one that does not, through each checker that is installed.
func Doctor(ctx context.Context, checkers Checkers) (*Diagnosis, error) {
	p := &project.Project{Sources: []*diag.File{diag.NewFile("probe.st", probeSource)}}
	p.AddProperty("always Delay.Q -> Start")
	p.AddProperty("never Delay.Q")
	probe, err := translateProject(p)
	if err != nil {
		return nil, err
	}
	diagnosis := &Diagnosis{Schema: report.Schema}
	for _, found := range append([]runners.Installation{{Engine: "auto"}}, runners.Installations(checkers.options())...) {
		health := report.Health{Engine: found.Engine, Path: found.Path, Status: report.Working}
		if found.Missing != nil {
			health.Status, health.Advice = report.Missing, strings.ReplaceAll(found.Missing.Error(), "\n", ": ")
		} else if health.Advice = probe.try(ctx, found.Engine, checkers); health.Advice != "" {
			health.Status = report.Broken
		}
		diagnosis.Checkers = append(diagnosis.Checkers, health)
	}
	return diagnosis, ctx.Err()
}

// try returns what is wrong with an engine's answers on the probe, or "".
func (p *Project) try(ctx context.Context, engine string, checkers Checkers) string {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Second)
	defer cancel()
	r, err := p.Check(ctx, CheckOptions{Engine: engine, Checkers: checkers})
	if err != nil {
		return err.Error()
	}
	for i, want := range []Verdict{Proved, Violated} {
		switch got := r.Results[i]; got.Verdict {
		case want:
		case Unknown:
			return got.Reason
		default:
			return fmt.Sprintf("it wrongly calls %q %s", got.Property, got.Verdict)
		}
	}
	return ""
}
