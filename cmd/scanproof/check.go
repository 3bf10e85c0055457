package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/scanproof/scanproof"
)

func (a *app) checkCommand() *cobra.Command {
	var options scanproof.CheckOptions
	format, timeout := textFormat, timeLimit(time.Minute)
	command := a.projectCommand(&cobra.Command{
		Use:   "check PATH...",
		Short: "Give a verdict for each property",
		Example: `  scanproof check fixtures/pump
  scanproof check motor.st -p 'never Forward AND Reverse'`,
	}, func(ctx context.Context, project *scanproof.Project) error {
		ctx, cancel := timeout.limit(ctx)
		defer cancel()
		progress := showProgress()
		options.Progress, options.Logger = progress.update, a.log
		report, err := project.Check(ctx, options)
		progress.stop()
		if err != nil {
			return err
		}
		if report.Count(scanproof.Violated) > 0 {
			a.code = exitViolated
		} else if report.Count(scanproof.Unknown) > 0 {
			a.code = exitUnknown
		}
		a.warn(report.Warnings...)
		return a.write(format.of(report))
	})
	a.modelFlags(command, &options.ModelOptions)
	checkerFlags(command, &options.Checkers)
	flags := command.Flags()
	flags.StringVar(&options.Engine, "engine", "auto", "auto, bmc, kind, pdr, nusmv, uppaal, tchecker or abc; several run side by side")
	flags.BoolVar(&options.CrossCheck, "cross-check", false, "wait for all the engines, and fail if they disagree")
	flags.IntVar(&options.Depth, "depth", 0, "search runs of at most so many `scans` (default: 200 for bmc and kind, else no limit)")
	flags.Var(&timeout, "timeout", "report what is decided after this long; 0 for no limit")
	flags.IntVar(&options.Jobs, "jobs", 0, "use so many `cores` (default: all)")
	flags.StringSliceVar(&options.Without, "without", nil, "turn off these `reductions`: fold, localise, timers, skip")
	flags.Var(&format, "format", "text or json")
	return command
}
