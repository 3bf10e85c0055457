package templates

import (
	"fmt"
	"slices"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/spec"
)

func (w *smvWriter) spec(goal model.Goal, name string) smvSpec {
	s := smvSpec{definition: definition{Name: name, Comment: diag.Printable(goal.Name + ": " + goal.Text)}, Keyword: "CTLSPEC"}
	var hit phrase
	if goal.Hit != nil {
		hit = w.expr(w.Copy(goal.Hit), false)
	}
	switch goal.Kind {
	case spec.Invariant:
		s.Keyword, s.Value = "INVARSPEC", w.scanned+" -> "+negate(hit).text
		if w.Copy(goal.Hit) == w.False {
			s.Value = "TRUE"
			s.Comment += " (this folds to TRUE)"
		}
	case spec.Reachable:
		s.Value = fmt.Sprintf("EF (%s & %s)", w.scanned, hit.operand())
	case spec.AlwaysReachable:
		s.Value = fmt.Sprintf("AG EF (%s & %s)", w.scanned, hit.operand())
	case spec.Response:
		s.Keyword, s.Value = "LTLSPEC", "G F "+negate(hit).operand()
	case spec.LTL:
		s.Keyword, s.Value = "LTLSPEC", "X "+w.formula(goal.Formula)
	case spec.CTL:
		s.Value = w.fromColdStart(goal.Formula)
	}
	return s
}

// fromColdStart reads a path quantifier at the top as one over runs: E is then some first scan, and A every one.
func (w *smvWriter) fromColdStart(f *spec.Formula) string {
	quantified := func(f *spec.Formula) bool { return f.Flag == nil && (f.Operator[0] == 'A' || f.Operator[0] == 'E') }
	var overRuns func(*spec.Formula) bool
	overRuns = func(f *spec.Formula) bool {
		return quantified(f) || f.Flag == nil && !slices.ContainsFunc(f.Operands, func(g *spec.Formula) bool { return !overRuns(g) })
	}
	switch {
	case quantified(f):
		return fmt.Sprintf("(%cX %s)", f.Operator[0], w.formula(f))
	case overRuns(f):
		return w.connect(f, w.fromColdStart)
	}
	return "(AX " + w.formula(f) + ")"
}

func (w *smvWriter) formula(f *spec.Formula) string {
	if f.Flag != nil {
		return "(" + w.expr(w.final(f.Flag), false).text + ")"
	}
	return w.connect(f, w.formula)
}

// connect writes the top operator of a formula. A past operator must not see the state before the first scan.
func (w *smvWriter) connect(f *spec.Formula, operand func(*spec.Formula) string) string {
	x, y := operand(f.Operands[0]), ""
	if len(f.Operands) > 1 {
		y = operand(f.Operands[1])
	}
	switch f.Operator {
	case spec.AllUntil, spec.ExistsUntil:
		return fmt.Sprintf("%c [ %s U %s ]", f.Operator[0], x, y)
	case "Y", "O":
		x = fmt.Sprintf("(%s & %s)", w.scanned, x)
	case "Z", "H":
		x = fmt.Sprintf("(%s -> %s)", w.scanned, x)
	case "S":
		y = fmt.Sprintf("(%s & %s)", w.scanned, y)
	case "T":
		y = fmt.Sprintf("(%s -> %s)", w.scanned, y)
	default:
	}
	if y == "" {
		return fmt.Sprintf("(%s %s)", f.Operator, x)
	}
	return fmt.Sprintf("(%s %s %s)", x, f.Operator, y)
}
