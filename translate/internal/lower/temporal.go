package lower

import (
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// simplify rewrites an ltl or ctl property that says the same as a plainer form.
func simplify(p ast.Property) ast.Property {
	if p.Form != ast.LTL && p.Form != ast.CTL {
		return p
	}
	if goal := under(p.Cond, "EF"); isPlain(goal) {
		return ast.Property{Form: ast.Reachable, Cond: goal}
	}
	body := under(p.Cond, "G", "AG")
	if isPlain(body) {
		return ast.Property{Form: ast.Always, Cond: body}
	}
	if goal := under(body, "EF"); isPlain(goal) {
		return ast.Property{Form: ast.AlwaysReachable, Cond: goal}
	}
	if implication := asBinary(body, ast.Implies); implication != nil && isPlain(implication.X) {
		if response := under(implication.Y, "F", "AF"); isPlain(response) {
			return ast.Property{Form: ast.Eventually, Trigger: implication.X, Cond: response}
		}
	}
	return p
}

// under returns the operand of e if it applies one of the given operators, and otherwise nil.
func under(e ast.Expr, ops ...string) ast.Expr {
	if t, ok := ast.Unparen(e).(*ast.Temporal); ok {
		for _, op := range ops {
			if t.Op == op {
				return t.Operands[0]
			}
		}
	}
	return nil
}

// isPlain reports whether e is an expression with no temporal operator.
func isPlain(e ast.Expr) bool {
	plain := e != nil
	ast.Visitor{Expr: func(e ast.Expr) {
		if _, temporal := e.(*ast.Temporal); temporal {
			plain = false
		}
	}}.Exprs(e)
	return plain
}

var connectives = map[ast.Operator]spec.Operator{
	ast.And: spec.And, ast.Or: spec.Or, ast.Xor: spec.Xor, ast.Implies: spec.Implies, ast.Iff: spec.Iff,
}

// formula gives each largest plain part of e a flag.
func (l *lowerer) formula(m *spec.Monitor, e ast.Expr) *spec.Formula {
	f := &spec.Formula{}
	var operands []ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.Temporal:
		f.Operator, operands = spec.Operator(e.Op), e.Operands
	case *ast.Unary:
		if e.Op == ast.Not {
			f.Operator, operands = spec.Not, []ast.Expr{e.X}
		}
	case *ast.Binary:
		f.Operator, operands = connectives[e.Op], []ast.Expr{e.X, e.Y}
	}
	if f.Operator == "" || isPlain(e) {
		return &spec.Formula{Flag: m.Flag("atom", l.condition(e))}
	}
	for _, operand := range operands {
		f.Operands = append(f.Operands, l.formula(m, operand))
	}
	return f
}
