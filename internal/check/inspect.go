package check

import (
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/report"
	"github.com/scanproof/scanproof/internal/spec"
)

// Inspect says how the program has been read. If the subject is sliced, its R-variables and timers are the slice's.
func (s *Subject) Inspect() *report.Inspection {
	p := s.Program
	in := &report.Inspection{
		Schema: report.Schema, Entry: p.Name, Scan: p.Scan.String(), Dialect: p.Dialect,
		Inputs: []string{}, Freed: map[string]string{}, Outputs: []string{}, RVariables: []string{}, Timers: []string{},
		Properties: propertyNames(s.Properties), Approximations: s.Departures(), Warnings: s.Warnings(),
	}
	for _, v := range p.Vars {
		switch {
		case v.Source == ir.Setting:
			in.Settings = append(in.Settings, report.StartingValue(v))
		case v.Free():
			if in.Inputs = append(in.Inputs, v.Name); v.Source != ir.Input {
				in.Freed[v.Name] = v.Source.String()
			}
		}
		if v.Output {
			in.Outputs = append(in.Outputs, v.Name)
		}
		if v.Storage == ir.Clock && v.Library && len(s.Only) == 0 {
			in.Timers = append(in.Timers, v.Name)
		}
	}
	roots := s.System.Finals(s.Shown())
	for _, goal := range s.Goals() {
		roots = append(roots, s.System.Roots(goal)...)
	}
	states, clocks := s.System.Recurrent(roots)
	for _, state := range states {
		if isMonitor := state.Var.Hidden && !state.Var.Library; !isMonitor {
			in.RVariables = append(in.RVariables, state.Name)
		}
	}
	for _, clock := range clocks {
		if clock.Var.Library && len(s.Only) > 0 {
			in.Timers = append(in.Timers, clock.Var.Name)
		}
	}
	if len(s.Only) > 0 || len(s.Cut) > 0 {
		in.Slice = s.slice()
	}
	return in
}

// slice lists the lines and rungs that the properties and the assumptions depend on, in the order in which they run.
func (s *Subject) slice() []report.Statement {
	var roots []*ir.Var
	for _, p := range slices.Concat(s.Assumptions, s.Properties) {
		roots = append(roots, p.Flags()...)
	}
	isCut := func(id int) bool { return slices.Contains(s.cut, s.Program.Vars[id]) }
	needed := map[ir.Stmt]bool{}
	for _, stmt := range ir.Depend(s.Program, s.Program.Body, spec.Monitors(s.Assumptions, s.Properties)).Slice(roots, isCut).Stmts {
		needed[stmt] = true
	}
	type key struct {
		rung *ir.Rung
		line string
	}
	lines, seen := []report.Statement{}, map[key]bool{}
	for stmt := range ir.Statements(s.Program.Body) {
		if site := ir.SiteOf(stmt); site != nil && needed[stmt] {
			k := key{rung: site.Rung}
			if site.Rung == nil {
				k.line = site.FileLine()
			}
			if !seen[k] {
				seen[k], lines = true, append(lines, report.StatementAt(site))
			}
		}
	}
	return lines
}
