package lower

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// located gives all declarations of one address the same variable.
func (l *lowerer) located(decl *ast.VarDecl, name string) place {
	first, shared := l.addresses[decl.Address.Key()]
	if !shared {
		p := l.variable(decl, name, ir.Static)
		l.bindAddress(decl.Address, p)
		return p
	}
	p := first
	p.typ = l.resolve(decl.Type)
	sameWidth := p.typ.numeric() && first.typ.numeric() && p.typ.scalar.Sort.Bits == first.typ.scalar.Sort.Bits
	if !sameWidth && !sameLayout(p.typ, first.typ) {
		panic(errorAt(decl.Address, "%s is a %s here, and a %s elsewhere", decl.Address.Key(), p.typ.name, first.typ.name))
	}
	if decl.Init != nil {
		l.setStart(p, decl.Init)
	}
	if p.typ.scalar != nil {
		l.program.Aliases[name] = l.program.Vars[p.id]
	}
	return p
}

// bindAddress puts p at an address. An array or structure takes the following
// addresses too, one for each scalar, and nothing else may then name those.
func (l *lowerer) bindAddress(a *ast.Address, p place) {
	if p.typ.scalar != nil {
		if width := p.typ.scalar.Sort.Bits; width != a.Bits() && (width == 1 || a.Bits() == 1) {
			panic(errorAt(a, "%s does not fit the address %s", p.typ.name, a.Key()))
		}
		l.program.Aliases[a.Key()] = l.program.Vars[p.id]
	}
	key := a.Key()
	for i := range p.typ.size() {
		if _, taken := l.addresses[key]; taken {
			panic(errorAt(a, "%s is both a part of an array or structure and a variable of its own", key).
				WithHint("use one of the two names throughout"))
		}
		if l.addresses[key] = p; i > 0 {
			l.addresses[key] = place{typ: &typ{name: "part of " + p.typ.name}}
		}
		key = nextAddress(key)
	}
}

func nextAddress(key string) string {
	if inByte, last := strings.CutSuffix(key, ".7"); last && key[2] == 'X' {
		return increment(inByte) + ".0"
	}
	return increment(key)
}

// increment adds one to the number at the end of text.
func increment(text string) string {
	head := strings.TrimRight(text, "0123456789")
	n, _ := strconv.Atoi(text[len(head):])
	return head + strconv.Itoa(n+1)
}

// direct returns the variable at an address that code names. Name may be "".
func (l *lowerer) direct(a *ast.Address, name string) place {
	if a.Open() {
		panic(errorAt(a, "%s stands for no address", a.Span.Text()))
	}
	if p, ok := l.addresses[a.Key()]; ok && p.typ.scalar != nil {
		return p
	}
	return l.located(&ast.VarDecl{
		Name:    &ast.Ident{Node: a.Node, Name: a.Key()},
		Type:    &ast.Ident{Node: a.Node, Name: bitsType(a.Bits()).name},
		Address: a,
	}, cmp.Or(name, a.Key()))
}
