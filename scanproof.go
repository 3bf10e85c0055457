// Package scanproof proves or refutes requirements of PLC programs.
//
// [Load] reads a project, and the methods of [Project] do what the commands of
// the same names do. The manual under docs/ explains the options and the results.
package scanproof

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/hashicorp/go-hclog"

	"github.com/scanproof/scanproof/internal/check"
	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/internal/report"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/stimuli"
	"github.com/scanproof/scanproof/internal/verdict"
	"github.com/scanproof/scanproof/runners"
	"github.com/scanproof/scanproof/templates"
	"github.com/scanproof/scanproof/translate"
)

type (
	// A Report is the results of a check. It marshals to the JSON that the command prints.
	Report = report.Report
	// A Result is the verdict on one property, with its trace and notes.
	Result = report.Result
	// A Verdict says whether a property holds.
	Verdict = report.Verdict
	// An Inspection says how a program has been read.
	Inspection = report.Inspection
)

// The verdicts.
const (
	Proved   = report.Proved
	Violated = report.Violated
	Unknown  = report.Unknown
)

// IsInputError reports whether an error is due to the sources or the options,
// and not to a fault in scanproof.
func IsInputError(err error) bool {
	_, ok := errors.AsType[*diag.Error](err)
	return ok
}

// A Project is a translated program with its requirements. It is safe for concurrent use.
type Project struct {
	program      *ir.Program
	requirements *spec.Spec
}

// LoadOptions override or add to the project file. The zero value changes nothing.
type LoadOptions struct {
	Spec    string // the path of a project file
	Entry   string
	Scan    string // "20ms", or "10ms..30ms"
	Dialect string
	// Timers is "exact", "free", "zero", or the like of "shorten:5s/10".
	Timers string
	// Properties are added to the project's. Each is "name: property", or just the property.
	Properties []string
}

// Load reads source files, a scanproof.yaml, or folders.
func Load(paths []string, options LoadOptions) (*Project, error) {
	p, err := project.Load(paths, options.Spec, translate.IsSource)
	if err != nil {
		return nil, err
	}
	if options.Entry != "" {
		p.Entry = project.Flag("--entry", options.Entry)
	}
	if options.Dialect != "" {
		p.Dialect = project.Flag("--dialect", options.Dialect)
	}
	if options.Scan != "" {
		if err := p.SetScan(project.Flag("--scan", options.Scan)); err != nil {
			return nil, err
		}
	}
	if options.Timers != "" {
		if err := p.SetTimers(project.Flag("--timers", options.Timers)); err != nil {
			return nil, err
		}
	}
	for _, property := range options.Properties {
		p.AddProperty(property)
	}
	return translateProject(p)
}

func translateProject(p *project.Project) (*Project, error) {
	program, requirements, err := translate.Translate(p)
	if err != nil {
		return nil, err
	}
	return &Project{program, requirements}, nil
}

// Warnings returns what the translation warns of. A Report and an Inspection include these.
func (p *Project) Warnings() (list []string) {
	for _, w := range p.program.Warnings {
		list = append(list, w.String())
	}
	return list
}

// ModelOptions shape the model. The zero value gives the defaults.
type ModelOptions struct {
	// Only names the properties to take, and slices the model to them.
	Only []string
	// Unroll is the number of passes that are modelled of a loop whose bound is not constant.
	Unroll int
	// Cut names variables of which each value is taken as arbitrary.
	Cut []string
	// Abstraction is "full", "interpretation" or "none".
	Abstraction string
}

func (p *Project) prepare(options ModelOptions) (*check.Subject, error) {
	if options.Unroll < 0 {
		return nil, diag.Errorf(diag.Pos{}, "the limit for unrolling cannot be negative")
	}
	levels := map[string]model.Level{"": model.Recurrence, "full": model.Recurrence, "interpretation": model.Interpretation, "none": model.None}
	level, ok := levels[options.Abstraction]
	if !ok {
		return nil, diag.Errorf(diag.Pos{}, "unknown abstraction %q", options.Abstraction).WithHint("they are full, interpretation and none")
	}
	return check.Prepare(p.program, p.requirements, check.Shape{Only: options.Only, Unroll: options.Unroll, Cut: options.Cut, Level: level})
}

// prepareWhole also unrolls the loops as far as they need, which Check does under its own deadline.
func (p *Project) prepareWhole(ctx context.Context, options ModelOptions) (*check.Subject, error) {
	subject, err := p.prepare(options)
	if err != nil {
		return nil, err
	}
	helper, err := runners.New("", runners.Options{})
	if err != nil {
		return nil, err
	}
	return subject, subject.Deepen(ctx, helper)
}

// Checkers says how to run the external checkers. A path that is "" comes from the environment, or else from PATH.
type Checkers struct {
	NuSMV, Verifyta, TChecker, ABC string
	// Keep, if not "", is a folder in which their files stay.
	Keep string
}

func (c Checkers) options() runners.Options {
	return runners.Options{Keep: c.Keep, Paths: map[string]string{"nusmv": c.NuSMV, "uppaal": c.Verifyta, "tchecker": c.TChecker, "abc": c.ABC}}
}

// CheckOptions say how to check. The zero value gives the defaults.
type CheckOptions struct {
	ModelOptions
	Checkers Checkers
	// Engine is auto, bmc, kind, pdr, nusmv, uppaal, tchecker or abc, or several with commas between.
	Engine string
	// CrossCheck makes several engines all finish. It is an error if they disagree.
	CrossCheck bool
	// Depth limits a search, in scans.
	Depth int
	// Jobs is the number of cores to use.
	Jobs int
	// Without names reductions of the built-in checker to turn off: fold, localise, timers and skip.
	Without []string
	// Progress, if not nil, is told of each verdict.
	Progress func(decided, total int)
	Logger   hclog.Logger
}

// Check gives each property a verdict. When ctx ends, those that are not decided yet are unknown.
func (p *Project) Check(ctx context.Context, options CheckOptions) (*Report, error) {
	if options.Depth < 0 || options.Jobs < 0 {
		return nil, diag.Errorf(diag.Pos{}, "the depth and the number of jobs cannot be negative")
	}
	without, err := reductions(options.Without)
	if err != nil {
		return nil, err
	}
	run := check.Options{Progress: options.Progress, Log: options.Logger}
	if run.Log == nil {
		run.Log = hclog.NewNullLogger()
	}
	tuning := options.Checkers.options()
	tuning.Jobs, tuning.Without = options.Jobs, without
	if run.Helper, err = runners.New("", tuning); err != nil {
		return nil, err
	}
	tuning.Depth, tuning.CrossCheck = options.Depth, options.CrossCheck
	if run.Runner, err = runners.New(options.Engine, tuning); err != nil {
		return nil, err
	}
	subject, err := p.prepare(options.ModelOptions)
	if err != nil {
		return nil, err
	}
	return check.Check(ctx, subject, run)
}

func reductions(names []string) (set verdict.Reductions, err error) {
	known := []string{"fold", "localise", "timers", "skip"}
	switches := []*bool{&set.Folding, &set.Localisation, &set.TimerAbstraction, &set.Skipping}
	for _, name := range names {
		i := slices.Index(known, name)
		if i < 0 {
			return set, diag.Errorf(diag.Pos{}, "unknown reduction %q", name).WithHint("they are %s", strings.Join(known, ", "))
		}
		*switches[i] = true
	}
	return set, nil
}

// ExportOptions say what to export.
type ExportOptions struct {
	ModelOptions
	// Format is smv, uppaal, uppaal-plain, tchecker, aiger or dimacs.
	Format string
	// Depth is the number of scans that dimacs unrolls.
	Depth int
	// Template, if not "", is the path of a template that replaces the embedded one.
	Template string
	// Warn, if not nil, is told of each property that the format cannot state.
	Warn func(warning string)
}

// Export writes a model that stands alone, with its properties.
func (p *Project) Export(ctx context.Context, w io.Writer, options ExportOptions) error {
	subject, err := p.prepareWhole(ctx, options.ModelOptions)
	if err != nil {
		return err
	}
	request := templates.Request{
		System: subject.System, Goals: subject.Goals(), Shown: subject.Shown(), Notes: subject.Departures(), Depth: options.Depth,
	}
	if options.Template != "" {
		if request.Template, err = diag.ReadFile(options.Template); err != nil {
			return err
		}
	}
	export, err := templates.Render(options.Format, request)
	if err != nil {
		return err
	}
	for _, warning := range export.Warnings {
		if options.Warn != nil {
			options.Warn(warning)
		}
	}
	_, err = w.Write(export.Text)
	return err
}

// InspectOptions say what to inspect. The zero value gives the defaults.
type InspectOptions struct {
	ModelOptions
	// States has NuSMV count the states: of the program alone or, with Only, of the slice with its monitors.
	States   bool
	Checkers Checkers
}

// Inspect lists the free inputs, outputs, R-variables, timers and approximations.
func (p *Project) Inspect(ctx context.Context, options InspectOptions) (*Inspection, error) {
	subject, err := p.prepareWhole(ctx, options.ModelOptions)
	if err != nil {
		return nil, err
	}
	inspection := subject.Inspect()
	if options.States {
		request := templates.Request{System: subject.System, Shown: subject.Shown()}
		if len(options.Only) > 0 {
			request.Goals = subject.Goals()
		}
		count, err := runners.CountStates(ctx, request, options.Checkers.options())
		if err != nil {
			return nil, err
		}
		inspection.States = &count
	}
	return inspection, nil
}

// SimulateOptions say what to simulate.
type SimulateOptions struct {
	// Inputs is the path of a CSV file of inputs.
	Inputs string
	// Watch names the variables to write; by default, the outputs.
	Watch []string
}

// Simulate runs the program, and writes a row of CSV after each row of inputs.
func (p *Project) Simulate(ctx context.Context, w io.Writer, options SimulateOptions) error {
	file, err := diag.ReadFile(options.Inputs)
	if err != nil {
		return err
	}
	steps, err := stimuli.Read(file, p.program)
	if err != nil {
		return err
	}
	return stimuli.Run(ctx, w, p.program, steps, options.Watch)
}
