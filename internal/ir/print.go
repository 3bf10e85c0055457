package ir

import (
	"fmt"
	"strings"
)

// String returns the variables and statements, for debugging and tests.
func (p *Program) String() string {
	pr := printer{labels: map[*Block]int{}}
	for _, v := range p.Vars[FaultKinds:] {
		storage := [...]string{Static: "var", Scratch: "scratch", Clock: "clock"}[v.Storage]
		if v.Free() {
			storage = "free"
		}
		pr.line("%s %s: %s = %s", storage, v.Name, v.Type.Name, v.Type.Format(v.Init))
	}
	pr.statements(p.Body)
	return pr.String()
}

type printer struct {
	strings.Builder
	depth  int
	labels map[*Block]int
}

func (p *printer) line(format string, args ...any) {
	p.WriteString(strings.Repeat("  ", p.depth))
	fmt.Fprintf(&p.Builder, format+"\n", args...)
}

func (p *printer) nested(head string, body []Stmt) {
	p.line("%s", head)
	p.depth++
	p.statements(body)
	p.depth--
}

func (p *printer) statements(body []Stmt) {
	for _, s := range body {
		switch s := s.(type) {
		case *Assign:
			p.line("%s := %s", Format(s.To), Format(s.Value))
		case *If:
			p.nested("if "+Format(s.Cond), s.Then)
			if len(s.Else) > 0 {
				p.nested("else", s.Else)
			}
		case *Block:
			p.labels[s] = len(p.labels) + 1
			p.nested(fmt.Sprintf("block %d", p.labels[s]), s.Body)
		case *Loop:
			p.nested("while "+Format(s.Cond), s.Body)
		case *Exit:
			p.line("exit %d", p.labels[s.From])
		case *Probe:
			p.nested("probe", s.Body)
		}
	}
}

// Format returns an expression as text.
func Format(e Expr) string {
	switch e := e.(type) {
	case *Const:
		return e.Of.Format(e.Value)
	case *Ref:
		text := e.Var.Name
		for _, index := range e.Index {
			text += fmt.Sprintf("{%s from %d}", Format(index.At), index.Low)
		}
		return text
	case *Arbitrary:
		return "any"
	case *Not:
		return "not " + Format(e.X)
	case *Binary:
		return fmt.Sprintf("(%s %s %s)", Format(e.X), e.Op, Format(e.Y))
	case *Select:
		return fmt.Sprintf("(%s ? %s : %s)", Format(e.Cond), Format(e.Then), Format(e.Else))
	case *Convert:
		return fmt.Sprintf("%s(%s)", e.To, Format(e.X))
	case *Timed:
		name := [...]string{Expired: "expired", Elapsed: "elapsed"}[e.Reading]
		return fmt.Sprintf("%s(%s, %s)", name, Format(e.Clock), Format(e.Limit))
	}
	return fmt.Sprintf("%T", e)
}
