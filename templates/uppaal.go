package templates

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/spec"
)

// automatonView is what uppaal.tmpl and tchecker.tmpl are given.
type automatonView struct {
	heading
	Process   string
	Clocks    []variableView
	Groups    []groupView
	Locations []locationView
	Edges     []edgeView
	Queries   []queryView
}

type groupView struct {
	Title     string
	Variables []variableView
}

type variableView struct {
	Name, Type, Init, Comment string
	Low, High, Start          int64
}

type point struct{ X, Y int }

type locationView struct {
	point
	ID, Name, Invariant, Comment string
	Committed, Goal              bool
}

type edgeView struct {
	From, To               locationView
	Select, Guard, Updates string
	Comments               []string
	Label                  point // of the first line of text
	Nails                  []point
}

type queryView struct{ Formula, Comment string }

func (a *automaton) view(r Request, s spelling) automatonView {
	view := automatonView{heading: r.heading(), Process: Process}
	for _, clock := range a.clocks {
		view.Clocks = append(view.Clocks, variableView{Name: clock.name, Comment: clock.comment})
	}
	for _, v := range a.variables {
		if len(view.Groups) == 0 || view.Groups[len(view.Groups)-1].Title != v.group {
			view.Groups = append(view.Groups, groupView{Title: v.group})
		}
		typ, init := fmt.Sprintf("int[%s, %d]", bare(s.number(num(v.bounds.Low))), v.bounds.High), num(v.init)
		if init.truth = v.truth; v.truth {
			typ = "bool"
		}
		group := &view.Groups[len(view.Groups)-1]
		group.Variables = append(group.Variables, variableView{v.name, typ, bare(s.number(init)), v.comment, v.bounds.Low, v.bounds.High, v.init})
	}
	for i, l := range a.locations {
		lv := locationView{ID: fmt.Sprint("id", i), Name: l.name, Comment: l.comment, Committed: i > 0 && l.name != excluded, Goal: l.label}
		if l.invariant != nil {
			lv.Invariant = s.condition(l.invariant).text
		}
		view.Locations = append(view.Locations, lv)
	}
	return view
}

func bare(p phrase) string { return strings.Trim(p.text, "()") }

func verb(goal model.Goal) string {
	if goal.Kind == spec.Reachable {
		return "reaches"
	}
	return "violates"
}

func writeUppaal(s spelling) func(Request, *Export) error {
	return func(r Request, out *Export) error {
		a := buildAutomaton(r, out)
		view := a.view(r, s)
		for _, e := range a.edges {
			var ev edgeView
			if !e.choices.IsPoint() {
				ev.Select = fmt.Sprintf("%s : int[%d, %d]", selected, e.choices.Low, e.choices.High)
			}
			if e.guard != nil {
				ev.Guard = s.condition(e.guard).text
			}
			for i, u := range e.updates {
				if i > 0 {
					ev.Updates += ",\n"
				}
				if u.comment != "" {
					ev.Updates += "// " + u.comment + "\n"
				}
				ev.Updates += u.to + " = " + s.value(u.value).text
			}
			view.Edges = append(view.Edges, ev)
		}
		a.layOut(&view)
		for _, q := range a.queries {
			view.Queries = append(view.Queries, queryView{a.formula(q), diag.Printable(q.goal.Name + ": " + q.goal.Text)})
		}
		return render(r, "uppaal.tmpl", view, out)
	}
}

func (a *automaton) formula(q query) string {
	switch q.goal.Kind {
	case spec.Invariant:
		return fmt.Sprintf("A[] not %s.%s", Process, q.location.name)
	case spec.Reachable:
		return fmt.Sprintf("E<> %s.%s", Process, q.location.name)
	default:
		end := Process + "." + Scanned
		answered := fmt.Sprintf("(%s && %s)", end, natural.value(not(q.pending)).operand())
		if slices.ContainsFunc(a.locations, func(l *location) bool { return l.name == excluded }) {
			answered = fmt.Sprintf("(%s || %s.%s)", answered, Process, excluded)
		}
		return fmt.Sprintf("(%s && %s) --> %s", end, natural.value(q.pending).operand(), answered)
	}
}

// layOut puts the scan on one column, with room for each edge's text. A second
// edge between neighbours bends to the left, a jump takes a lane further left, and the goals stand to the right.
func (a *automaton) layOut(view *automatonView) {
	const line, gap, lane, side = 17, 68, 34, 340
	heights := make([]int, len(a.locations))
	for i, e := range a.edges {
		ev := view.Edges[i]
		heights[e.from.index] = max(heights[e.from.index], line*(strings.Count(ev.Updates, "\n")+min(len(ev.Guard+ev.Select), 2)))
	}
	y := 0
	for i, l := range a.locations {
		if view.Locations[i].Y = y; l.label || l.name == excluded {
			view.Locations[i].X = side
		}
		y += gap + heights[i]
	}
	straight, jumps := map[*location]bool{}, 0
	for i, e := range a.edges {
		ev := &view.Edges[i]
		ev.From, ev.To = view.Locations[e.from.index], view.Locations[e.to.index]
		ev.Label = point{8, ev.From.Y + line}
		between := view.Locations[min(e.from.index+1, e.to.index):e.to.index]
		adjacent := e.to.index > e.from.index && !slices.ContainsFunc(between, func(l locationView) bool { return l.X == 0 })
		switch {
		case ev.To.X != 0:
			ev.Label, ev.Nails = point{lane + 8, ev.To.Y - line - 2}, []point{{lane, ev.From.Y + lane}, {lane, ev.To.Y}}
		case ev.From.X != 0:
			ev.Nails = []point{{2 * side, ev.From.Y}, {2 * side, ev.To.Y}}
		case adjacent && !straight[e.from]:
			straight[e.from] = true
		case adjacent:
			ev.Label.X, ev.Nails = 8-side, []point{{-side, ev.From.Y}, {-side, ev.To.Y}}
		default:
			jumps++
			x := -2*side - lane*(jumps%8)
			ev.Label.X, ev.Nails = x+8, []point{{x, ev.From.Y}, {x, ev.To.Y}}
		}
	}
}

func writeTChecker(r Request, out *Export) error {
	a := buildAutomaton(r, out)
	view := a.view(r, tchecker)
	for _, e := range a.edges {
		// TChecker has no select, so each value is an edge.
		for value := e.choices.Low; value <= e.choices.High; value++ {
			ev := edgeView{From: view.Locations[e.from.index], To: view.Locations[e.to.index]}
			if e.guard != nil {
				ev.Guard = tchecker.condition(e.guard.selecting(value)).text
			}
			var updates []string
			for _, u := range e.updates {
				if updates = append(updates, u.to+" = "+tchecker.value(u.value.selecting(value)).text); u.comment != "" {
					ev.Comments = append(ev.Comments, u.to+": "+u.comment)
				}
			}
			ev.Updates = strings.Join(updates, "; ")
			view.Edges = append(view.Edges, ev)
		}
	}
	for _, q := range a.queries {
		verdict := map[spec.Kind]string{spec.Invariant: "false", spec.Reachable: "true"}[q.goal.Kind]
		view.Queries = append(view.Queries, queryView{
			fmt.Sprintf("tck-reach -a reach -l %s prints REACHABLE %s", q.location.name, verdict), diag.Printable(q.goal.Name + ": " + q.goal.Text),
		})
	}
	return render(r, "tchecker.tmpl", view, out)
}

// selecting returns f with a value for the selected number.
func (f *formula) selecting(value int64) *formula {
	if f.name == selected {
		return num(value)
	}
	g := *f
	g.args = slices.Clone(f.args)
	for i, arg := range g.args {
		g.args[i] = arg.selecting(value)
	}
	return &g
}
