// Package ladder is the one lowering of power flow, which all ladder formats share.
//
// A front end adds a rung's elements in the order in which they run. The power
// that leaves an element is computed once, at that moment, whatever is written later.
package ladder

import (
	"slices"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// Power is the power at a point of a rung.
type Power struct {
	// Expr is a *ast.Wire or a *ast.Bool, and so can be used any number of times.
	Expr ast.Expr
	from []int
}

// A Builder makes one rung.
type Builder struct{ rung *ast.Rung }

// New begins a rung. Text is the rung in one line, for reports; it may be "".
func New(span diag.Span, number int, text string) *Builder {
	return &Builder{&ast.Rung{Node: ast.Node{Span: span}, Number: number, Text: text}}
}

// Rung returns the rung.
func (b *Builder) Rung() *ast.Rung { return b.rung }

// Rail returns the power of the left rail.
func (b *Builder) Rail() Power { return Power{ast.At(b.rung.Span).Bool(true), []int{ir.Rail}} }

// Emit adds statements that are no element.
func (b *Builder) Emit(list ...ast.Stmt) { b.rung.Body = append(b.rung.Body, list...) }

// Sample evaluates an expression of any type now, and returns it in a form that can be used any number of times.
func (b *Builder) Sample(x ast.Expr) ast.Expr {
	switch x.(type) {
	case *ast.Wire, *ast.Bool:
		return x
	}
	wire := &ast.Wire{Node: ast.Node{Span: x.Where()}}
	b.Emit(&ast.Let{Node: wire.Node, Wire: wire, Value: x})
	return wire
}

// Join returns the power where parallel branches meet. There must be at least one.
func (b *Builder) Join(branches ...Power) Power {
	joined := Power{Expr: branches[0].Expr}
	for i, branch := range branches {
		if i > 0 {
			joined.Expr = ast.At(b.rung.Span).Op(joined.Expr, ast.Or, branch.Expr)
		}
		joined.from = append(joined.from, branch.from...)
	}
	slices.Sort(joined.from)
	return Power{b.Sample(joined.Expr), slices.Compact(joined.from)}
}

// Element draws an element that receives in, and passes on the BOOL out. Whatever it does has been emitted before.
func (b *Builder) Element(shape ir.Shape, label string, in Power, out ast.Expr) Power {
	power := Power{b.Sample(out), []int{len(b.rung.Elements)}}
	b.rung.Elements = append(b.rung.Elements, ast.Element{Shape: shape, Label: label, From: in.from, Power: power.Expr})
	return power
}

// Contact passes power on if test holds. Without power the test is not evaluated, and so cannot fault.
// The shape is only how it is drawn: the caller negates the test, or detects its edge.
func (b *Builder) Contact(span diag.Span, shape ir.Shape, label string, in Power, test ast.Expr) Power {
	if rail, ok := in.Expr.(*ast.Bool); ok && rail.Value {
		// Still an AND, so that the test has to be BOOL.
		return b.Element(shape, label, in, ast.At(span).Op(test, ast.AndThen, in.Expr))
	}
	return b.Element(shape, label, in, ast.At(span).Op(in.Expr, ast.AndThen, test))
}

// Coil stores the power in a variable as its shape says: a Coil, NegatedCoil, SetCoil or ResetCoil.
// It passes on the power that it receives, whatever it stores.
func (b *Builder) Coil(span diag.Span, shape ir.Shape, label string, in Power, target ast.Expr) Power {
	switch at := ast.At(span); shape {
	case ir.NegatedCoil:
		b.Emit(at.Assign(target, at.Not(in.Expr)))
	case ir.SetCoil, ir.ResetCoil:
		b.Emit(at.If(in.Expr, at.Assign(target, at.Bool(shape == ir.SetCoil))))
	default:
		b.Emit(at.Assign(target, in.Expr))
	}
	return b.Element(shape, label, in, in.Expr)
}

// Action is a box that runs statements while it has power, and passes that on.
func (b *Builder) Action(span diag.Span, label string, in Power, body ...ast.Stmt) Power {
	b.Emit(ast.At(span).If(in.Expr, body...))
	return b.Element(ir.Box, label, in, in.Expr)
}
