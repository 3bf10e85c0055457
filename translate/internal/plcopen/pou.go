package plcopen

import (
	"slices"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/translate/internal/ast"
	"github.com/scanproof/scanproof/translate/internal/st"
)

// A source is a POU with the XML that it is read from.
type source struct {
	*reader
	xml     element
	pou     *ast.POU
	members []element // its actions, methods and properties
	rungs   int
}

var pouKinds = map[string]ast.POUKind{"program": ast.Program, "functionBlock": ast.FunctionBlock, "function": ast.Function}

func (r *reader) pou(e element) {
	only(e, "interface", "actions", "transitions", "body*")
	kind, ok := pouKinds[e.Attr("pouType")]
	if !ok {
		panic(errorAt(e, "pouType is %q, and has to be program, functionBlock or function", e.Attr("pouType")))
	}
	s := &source{reader: r, xml: e, pou: &ast.POU{Kind: kind, Name: nameOf(e, "name")}}
	for list := range e.Child("interface").Children() {
		section, isSection := sections[list.Name()]
		switch name := list.Name(); {
		case isSection:
			s.pou.Vars = append(s.pou.Vars, variables(list, section)...)
		case name == "globalVars":
			r.globalVars(list)
		case name == "returnType" && kind == ast.Function:
			s.pou.Result = typeIn(list)
		case name != "documentation" && name != "addData":
			panic(unknown(list))
		}
	}
	s.declareMembers()
	r.sources, r.unit.POUs, r.pous[s.pou.Name.Key()] = append(r.sources, s), append(r.unit.POUs, s.pou), s.pou
}

func declared(pou *ast.POU, name string) *ast.VarDecl {
	if pou != nil {
		if i := slices.IndexFunc(pou.Vars, func(v *ast.VarDecl) bool { return same(v.Name.Name, name) }); i >= 0 {
			return pou.Vars[i]
		}
	}
	return nil
}

func (s *source) readBody() {
	err := diag.Try(func() {
		need(s.xml, "body")
		for body := range s.xml.Children("body") {
			s.pou.Body = append(s.pou.Body, s.body(body)...)
		}
		s.refuseMemberCalls()
	})
	if err != nil {
		s.pou.Body = s.refused(err, s.xml)
	}
}

func (s *source) body(body element) []ast.Stmt {
	for e := range extensions(body) {
		if e.Name() == "CFC" {
			panic(errorAt(e, "a CFC body is not supported"))
		}
		panic(unknown(e))
	}
	switch e := content(body); e.Name() {
	case "ST":
		return diag.Must(st.ParseBody(s.unqualified(code(e))))
	case "IL":
		return diag.Must(st.ParseILWith(s.unqualified(code(e)), s.pou.Vars))
	case "LD", "FBD":
		return s.diagram(e)
	case "SFC":
		panic(errorAt(e, "an SFC body is not supported"))
	default:
		panic(unknown(e))
	}
}

// unqualified blanks out the "List." before a global, unless the POU's own names would then hide it.
func (s *source) unqualified(span diag.Span) diag.Span {
	if len(s.lists) == 0 {
		return span
	}
	text := wordPattern.ReplaceAllStringFunc(span.Text(), func(path string) string {
		list, rest, _ := strings.Cut(path, ".")
		name, _, _ := strings.Cut(rest, ".")
		if key := strings.ToUpper(list); !s.lists[key] || s.globals[key] || !s.globals[strings.ToUpper(name)] ||
			declared(s.pou, list) != nil || declared(s.pou, name) != nil || same(name, s.pou.Name.Name) {
			return path
		}
		return strings.Repeat(" ", len(list)+1) + rest
	})
	if text == span.Text() {
		return span
	}
	return diag.Excerpt(span.File.Name, span.Line(), text).All()
}
