package templates

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/reduce"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/word"
)

// smvView is what smv.tmpl is given.
type smvView struct {
	Entry, Scan, Dialect string
	Notes                []string
	Sections             []smvSection
	HasVariables         bool
	Defines              []definition
	Constraints          []definition
	Specs                []smvSpec
}

type smvSection struct {
	Title     string
	Variables []smvVariable
}

type smvVariable struct{ Name, Type, Comment, Init, Next, Source string }

type definition struct{ Name, Value, Comment string }

type smvSpec struct {
	definition
	Keyword string
}

// smvReserved has NuSMV's keywords, and those that nuXmv adds.
const smvReserved = `A E F G H O S T U V X Y Z ABF ABG AF AG AX BU EBF EBG EF EG EX ASSIGN COMPASSION COMPID COMPUTE
	COMPWFF CONSTANTS CONSTARRAY CONSTRAINT CTLSPEC CTLWFF DEFINE FAIRNESS FALSE FROZENVAR FUN IN INIT INVAR INVARSPEC ISA
	ITYPE IVAR JUSTICE LTLSPEC LTLWFF MAX MDEFINE MIN MODULE NAME NEXTWFF PSLSPEC READ SIMPWFF SPEC TRANS TRUE VAR WRITE
	Word abs array bool boolean case count esac extend in init max min mod next of process resize self signed sizeof
	swconst toint typeof union unsigned uwconst word word1 xnor xor main running
	integer Integer real Real clock Clock time continuous floor pi exp ln pow sin cos tan asin acos atan sqrt noncontinuous
	PRED PREDICATES MIRROR URGENT PARSYNTH VALID SAT MONOPOS MONONEG`

// An smvWriter writes the recurrence form.
//
// A term is "settled" if the state after a scan determines it: an input, a variable's
// new value, or a function of those. Such a term can be a plain DEFINE, and a property
// can read it. Any other depends on the state before, and is only written within a step.
type smvWriter struct {
	Request
	*reduce.Untimed
	names *namer
	view  smvView

	cone    []*model.Term
	labels  map[*model.Term]model.Label
	named   map[*model.Term]string // inputs, states at the start of a step, and DEFINEs
	holders map[*model.Term]string // the VAR that holds a term once the step is over
	settled map[*model.Term]bool
	kept    []*model.Term // held in a VAR only for a property's sake
	scanned string
}

func writeSMV(r Request) ([]byte, error) {
	w := newSMVWriter(r)
	w.nameVariables()
	for _, goal := range r.Goals {
		for _, root := range r.System.Roots(goal) {
			w.keep(w.Copy(root), goal.Name)
		}
	}
	w.nameDefines()
	w.writeVariables()
	w.writeDefines()
	w.writeConstraints()
	specNames := newNamer(smvReserved, false)
	for _, goal := range r.Goals {
		w.view.Specs = append(w.view.Specs, w.spec(goal, specNames.name(goal.Name)))
	}
	return render("smv.tmpl", w.view)
}

func newSMVWriter(r Request) *smvWriter {
	p := r.System.Program
	w := &smvWriter{
		Request: r, names: newNamer(smvReserved, true), labels: map[*model.Term]model.Label{},
		named: map[*model.Term]string{}, holders: map[*model.Term]string{}, settled: map[*model.Term]bool{},
		view: smvView{Entry: diag.Printable(p.Name), Scan: p.Scan.String(), Dialect: p.Dialect},
	}
	for _, note := range r.Notes {
		w.view.Notes = append(w.view.Notes, diag.Printable(note))
	}
	roots := r.System.Finals(r.Shown)
	for _, goal := range r.Goals {
		roots = append(roots, r.System.Roots(goal)...)
	}
	w.Untimed, roots = reduce.UntimeAll(r.System.Model, roots, reduce.Timing{Least: reduce.Exact})
	w.cone = w.Cone(append(roots, w.Assume)...)
	for _, t := range r.System.Terms() {
		if label, ok := r.System.Labels[t]; ok && w.Copy(t) != nil && w.labels[w.Copy(t)].Var == nil {
			w.labels[w.Copy(t)] = label
		}
	}
	return w
}

// declarationOrder sorts inputs and states as the program declares them, with scanproof's own last.
func declarationOrder(t *model.Term) int {
	if v := variableOf(t); v != nil {
		return v.ID
	}
	return 1 << 30
}

func variableOf(t *model.Term) *ir.Var {
	if t.Input != nil {
		return t.Input.Var
	}
	return t.State.Var
}

func (w *smvWriter) leaves(kind model.Kind) []*model.Term {
	leaves := slices.DeleteFunc(slices.Clone(w.cone), func(t *model.Term) bool { return t.Kind != kind })
	slices.SortStableFunc(leaves, func(a, b *model.Term) int { return cmp.Compare(declarationOrder(a), declarationOrder(b)) })
	return leaves
}

func (w *smvWriter) nameVariables() {
	for _, t := range w.leaves(model.InputValue) {
		w.named[t] = w.names.name(t.Input.Name)
		w.holders[t] = w.named[t]
	}
	for _, t := range w.leaves(model.StateValue) {
		name := t.State.Name
		if v := t.State.Var; v.Storage == ir.Clock && v.Library {
			name += ".elapsed"
		}
		if w.named[t] = w.names.name(name); w.holders[t.State.Next] == "" && t.State.Next.Kind != model.Const {
			w.holders[t.State.Next] = w.named[t]
		}
	}
	w.settle()
}

func (w *smvWriter) settle() {
	for _, t := range w.cone {
		settled := t.State == nil
		t.Operands(func(operand *model.Term) { settled = settled && w.settled[operand] })
		w.settled[t] = settled || w.holders[t] != ""
	}
}

// final returns the term for a variable's value at the end of a scan, or nil if the model does not hold it.
func (w *smvWriter) final(v *ir.Var) *model.Term { return w.Copy(w.System.Final[v.ID]) }

// keep settles a Boolean term, by giving a VAR to those parts of it that depend
// on the scan before: to the program's own variables, where it can.
func (w *smvWriter) keep(t *model.Term, goal string) {
	if w.settled[t] {
		return
	}
	label := w.labels[t]
	isOwn := label.Var != nil && !label.Var.Hidden && w.final(label.Var) == t
	opaque := isOwn || t.State != nil
	t.Operands(func(operand *model.Term) {
		opaque = opaque || !w.settled[operand] && (operand.Sort != word.Bool || operand.State != nil)
	})
	if w.settled[t] = true; !opaque {
		t.Operands(func(operand *model.Term) { w.keep(operand, goal) })
		return
	}
	name := goal + ".seen"
	if label.Var != nil && w.final(label.Var) == t {
		name = label.Var.Name
	}
	w.holders[t], w.kept = w.names.name(name), append(w.kept, t)
}

// nameDefines names the shown variables, what the program names on the way, and
// whatever is used twice or lies deep, so that the text is linear in the model.
func (w *smvWriter) nameDefines() {
	const maxDepth = 8
	w.settle()
	if len(w.Goals) > 0 {
		w.scanned = w.names.name("scanned")
	}
	declared := map[string]bool{}
	for t := range w.named {
		if v := variableOf(t); v != nil {
			declared[v.Name] = true
		}
	}
	var aliases []definition
	var aliased []*model.Term
	for _, v := range append(slices.Clone(w.Shown), w.watched()...) {
		t := w.final(v)
		if t == nil || declared[v.Name] || w.holders[t] != "" && w.labels[t].Var == v {
			continue
		}
		declared[v.Name] = true
		if name := w.names.name(v.Name); w.named[t] == "" && w.holders[t] == "" && t.Kind != model.Const {
			w.named[t] = name
		} else {
			aliases, aliased = append(aliases, definition{Name: name, Comment: w.lastWrite(v)}), append(aliased, t)
		}
	}
	uses, depths := w.countUses(), map[*model.Term]int{}
	for _, t := range w.cone {
		if t.X == nil || w.named[t] != "" || w.holders[t] != "" {
			continue
		}
		t.Operands(func(operand *model.Term) { depths[t] = max(depths[t], depths[operand]+1) })
		label := w.labels[t]
		switch isSimple := t.Kind == model.Not && depths[t] == 1; {
		case label.Var != nil && !label.Var.Hidden && !isSimple:
			w.named[t] = w.names.name(fmt.Sprintf("%s_at_%d", label.Var.Name, lineOf(label)))
		case uses[t] > 1 && !isSimple || depths[t] >= maxDepth:
			w.named[t] = w.names.name("t")
		default:
			continue
		}
		depths[t] = 0
	}
	for i, t := range aliased {
		aliases[i].Value = w.expr(t, !w.settled[t]).text
	}
	w.view.Defines = aliases
}

func lineOf(label model.Label) int {
	if label.Site == nil {
		return 0
	}
	return label.Site.Line()
}

// watched returns the user's variables that the model holds anyway, so that a slice has their names too.
func (w *smvWriter) watched() []*ir.Var {
	if w.Shown != nil {
		return nil
	}
	inCone := map[*model.Term]bool{}
	for _, t := range w.cone {
		inCone[t] = t.Kind != model.Const
	}
	return slices.DeleteFunc(w.System.Declared(), func(v *ir.Var) bool { return !inCone[w.final(v)] })
}

func (w *smvWriter) lastWrite(v *ir.Var) string {
	if stores := w.System.Stores[v.ID]; len(stores) > 0 {
		return quoteSite(stores[len(stores)-1].Site)
	}
	return origin(v.Pos)
}

func (w *smvWriter) countUses() map[*model.Term]int {
	uses := map[*model.Term]int{}
	for _, t := range w.cone {
		t.Operands(func(operand *model.Term) { uses[operand]++ })
		if t.Kind == model.Binary && t.Op >= word.Div && t.Op <= word.Shr {
			uses[t.Y]++ // once more in its guard
		}
	}
	return uses
}

func (w *smvWriter) writeVariables() {
	inputs, own := smvSection{Title: "inputs, free in every scan"}, smvSection{Title: "R-variables"}
	observers := smvSection{Title: "for the properties only"}
	for _, t := range w.leaves(model.InputValue) {
		inputs.Variables = append(inputs.Variables, smvVariable{
			Name: w.named[t], Type: smvType(t.Sort), Comment: describe(t.Input.Var), Init: smvConst(t.Sort, t.Input.Rest),
		})
	}
	for _, t := range w.leaves(model.StateValue) {
		s, section := t.State, &own
		v := smvVariable{Name: w.named[t], Type: smvType(t.Sort), Comment: describe(s.Var), Init: smvConst(t.Sort, s.Init)}
		if v.Next, v.Source = w.expr(s.Next, true).text, w.lastWrite(s.Var); w.holders[s.Next] == v.Name {
			v.Next = w.spell(s.Next, true).text
		}
		if s.Var.Storage == ir.Clock {
			v.Comment = "time since it started, in units of " + ir.FormatDuration(w.Unit)
		}
		if s.Var.Hidden && !s.Var.Library {
			section = &observers
		}
		section.Variables = append(section.Variables, v)
	}
	for _, t := range w.kept {
		observers.Variables = append(observers.Variables, smvVariable{
			Name: w.holders[t], Type: "boolean", Init: "FALSE", Next: w.spell(t, true).text, Source: quoteSite(w.labels[t].Site),
			Comment: "kept, as it depends on the scan before",
		})
	}
	if w.scanned != "" {
		observers.Variables = append(observers.Variables, smvVariable{
			Name: w.scanned, Type: "boolean", Init: "FALSE", Next: "TRUE", Comment: "no property is judged before the first scan",
		})
	}
	w.view.Sections = []smvSection{inputs, own, observers}
	w.view.HasVariables = len(inputs.Variables)+len(own.Variables)+len(observers.Variables) > 0
}

func describe(v *ir.Var) string {
	if v == nil || !v.Pos.IsValid() {
		return ""
	}
	return diag.Printable(v.Type.Name) + ", " + origin(v.Pos)
}

func (w *smvWriter) writeDefines() {
	var defines []definition
	for _, t := range w.cone {
		if name := w.named[t]; name != "" && t.X != nil {
			defines = append(defines, definition{name, w.spell(t, !w.settled[t]).text, quoteSite(w.labels[t].Site)})
		}
	}
	w.view.Defines = append(defines, w.view.Defines...)
}

func (w *smvWriter) writeConstraints() {
	for _, t := range w.leaves(model.InputValue) {
		if t.Range != model.Full(t.Sort) {
			next := "next(" + w.named[t] + ")"
			w.view.Constraints = append(w.view.Constraints, definition{
				Comment: "the range of " + w.named[t],
				Value:   fmt.Sprintf("%s <= %s & %[2]s <= %s", smvConst(t.Sort, t.Range.Low), next, smvConst(t.Sort, t.Range.High)),
			})
		}
	}
	if w.Assume != w.True {
		w.view.Constraints = append(w.view.Constraints, definition{Comment: "the assumptions", Value: w.expr(w.Assume, true).text})
	}
}

func (w *smvWriter) spec(goal model.Goal, name string) smvSpec {
	s := smvSpec{definition: definition{Name: name, Comment: diag.Printable(goal.Name + ": " + goal.Text)}, Keyword: "CTLSPEC"}
	var hit phrase
	if goal.Hit != nil {
		hit = w.expr(w.Copy(goal.Hit), false)
	}
	switch goal.Kind {
	case spec.Invariant:
		s.Keyword, s.Value = "INVARSPEC", w.scanned+" -> "+negate(hit).text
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
