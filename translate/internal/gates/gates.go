// Package gates reads gate listings, which have one line for each gate of a logic diagram.
package gates

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/translate/internal/ast"
)

// Parse reads all the files of a project as one program.
func Parse(files []*diag.File, _ *project.Project) (_ *ast.Unit, err error) {
	defer diag.Catch(&err)
	files = slices.SortedStableFunc(slices.Values(files), func(a, b *diag.File) int {
		return cmp.Or(cmp.Compare(filepath.Base(a.Name), filepath.Base(b.Name)), cmp.Compare(a.Name, b.Name))
	})
	start := files[0].At(0)
	l := &listing{pou: &ast.POU{Kind: ast.Program, Name: ast.At{Pos: start}.Name("Listing")}, wires: map[string]*ast.VarDecl{}}
	for _, file := range files {
		l.page++
		l.addFile(file)
	}
	if len(l.pou.Body) == 0 {
		return nil, diag.Errorf(start, "this listing has no gates")
	}
	return &ast.Unit{POUs: []*ast.POU{l.pou}}, nil
}

// A listing is the program that is being built. The names that it makes up hold a ":", which no wire's can.
type listing struct {
	pou   *ast.POU
	wires map[string]*ast.VarDecl
	page  int // counts the files
}

func (l *listing) addFile(file *diag.File) {
	known := len(l.pou.Vars)
	for _, g := range readGates(file) {
		l.add(g)
	}
	for _, decl := range l.pou.Vars[known:] {
		if decl.Hidden && decl.Section == ast.Input {
			panic(diag.Errorf(decl.Name.Pos(), "wire %s is read, but no gate in this file writes it", decl.Name.Span.Text()).
				WithHint("a numbered wire is local to its file; give it a name to share it"))
		}
	}
}

func (l *listing) add(g gate) {
	output := l.wire(g.output)
	if output.Section = ast.Output; output.Hidden {
		output.Section = ast.Local
	}
	var inputs []ast.Expr
	for _, text := range g.inputs {
		inputs = append(inputs, l.operand(text))
	}
	value := inputs[0]
	if g.block != "" {
		value = l.call(g, inputs)
	} else if len(inputs) > 1 {
		value = g.at.Call(string(g.op), inputs...)
	}
	l.pou.Body = append(l.pou.Body, g.at.Assign(ast.At(g.output).Name(output.Name.Name), value))
}

// call runs the gate's own instance of its block, and returns the output.
func (l *listing) call(g gate, inputs []ast.Expr) ast.Expr {
	name := g.at.Name(fmt.Sprintf("%s:%d:%d", g.block, l.page, g.output.Line()))
	// A timer stays in view, since a trace has to show what is being waited for.
	l.pou.Vars = append(l.pou.Vars, &ast.VarDecl{Name: name, Type: g.at.Name(g.block), Hidden: !g.timed})
	call := g.at.Call(name.Name)
	for i, pin := range g.pins {
		call.Args = append(call.Args, ast.Arg{Name: g.at.Name(pin), Value: inputs[i]})
	}
	if g.timed {
		call.Args = append(call.Args, ast.Arg{Name: g.at.Name("PT"), Value: g.delay})
	}
	l.pou.Body = append(l.pou.Body, call)
	return g.at.Member(name, g.kind.output)
}

func (l *listing) operand(text diag.Span) (value ast.Expr) {
	bare := text
	negated := strings.HasPrefix(text.Text(), "!")
	if negated {
		bare.Offset++
	}
	if name := bare.Text(); name == "0" || name == "1" {
		value = ast.At(bare).Bool(name == "1")
	} else {
		value = ast.At(bare).Name(l.wire(bare).Name.Name)
	}
	if negated {
		return ast.At(text).Not(value)
	}
	return value
}

// The template of a block marks its names with "*" and its numbers with "?". Here they are part of the spelling.
var (
	named    = regexp.MustCompile(`^[\pL_][\pL\pM\pN_]*\*?$`)
	numbered = regexp.MustCompile(`^[0-9]+\??$`)
)

// wire returns the declaration of a wire. It is an input until a gate writes it.
func (l *listing) wire(text diag.Span) *ast.VarDecl {
	at, name := ast.At(text), text.Text()
	local := numbered.MatchString(name)
	switch number := strings.TrimLeft(name, "0"); {
	case local && (number == "" || number == "1"):
		panic(diag.Errorf(text.Pos, "%s cannot be the number of a wire", name).WithHint("0 and 1 are constants; number wires from 2"))
	case local:
		name = fmt.Sprintf("wire:%d:%s", l.page, number)
	case !named.MatchString(name):
		panic(diag.Errorf(text.Pos, "%q is not the name or number of a wire", name))
	}
	id := at.Name(name)
	decl := l.wires[id.Key()]
	if decl == nil {
		decl = &ast.VarDecl{Name: id, Section: ast.Input, Type: at.Name("BOOL"), Hidden: local}
		l.wires[id.Key()], l.pou.Vars = decl, append(l.pou.Vars, decl)
	}
	if decl.Name.Name != name {
		panic(diag.Errorf(text.Pos, "%s differs only in case from %s of %s", name, decl.Name.Name, decl.Name.Pos().FileLine()).
			WithHint("properties ignore case; spell one wire one way, and two wires differently"))
	}
	return decl
}
