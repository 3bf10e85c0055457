package plcopen

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/translate/internal/ast"
	"github.com/scanproof/scanproof/translate/internal/st"
)

// wordPattern matches an address, or names joined by dots.
var wordPattern = regexp.MustCompile(`%[A-Za-z]+[0-9.]*[0-9]|[\pL\pN_.]+`)

// mentions returns the names and addresses in the bodies inside an element, in upper case.
func mentions(owner element) map[string]bool {
	found := map[string]bool{}
	add := func(text string) {
		for _, word := range wordPattern.FindAllString(strings.ToUpper(text), -1) {
			if word[0] == '%' {
				found[word] = true
				continue
			}
			for name := range strings.SplitSeq(word, ".") {
				found[name] = true
			}
		}
	}
	for body := range descendants(owner) {
		if body.Name() != "body" {
			continue
		}
		for e := range descendants(body) {
			for _, value := range e.Attrs() {
				add(value)
			}
			// The text of an element runs its children's together, so each level is read.
			add(e.Text().Text())
		}
	}
	return found
}

// refused stands for code that cannot be read. It may write all that it names.
func (r *reader) refused(err *diag.Error, e element) []ast.Stmt {
	here := at(e)
	refusal := &ast.Refused{Node: here.Node(), Err: err}
	body := []ast.Stmt{refusal}
	for _, word := range slices.Sorted(maps.Keys(mentions(e))) {
		if identifier.MatchString(word) {
			refusal.MayWrite = append(refusal.MayWrite, here.Name(word))
		} else if strings.HasPrefix(word, "%") {
			if address, err := st.ParseValue(excerpt(e, word)); err == nil {
				refusal.MayWrite = append(refusal.MayWrite, address)
			}
		}
		// These calls are never reached. They say that it may also write what those write.
		if r.pous[word] != nil || r.globals[word] {
			body = append(body, here.Call(word))
		}
	}
	return body
}

func describe(member element) string {
	return "the " + strings.ToLower(member.Name()) + " " + member.Attr("name")
}

// declareMembers makes each action, method and property a variable that is refused where it is used.
func (s *source) declareMembers() {
	s.members = slices.Collect(s.xml.Child("actions").Children("action"))
	for e := range extensions(s.xml) {
		if e.Name() == "Method" || e.Name() == "Property" || holds(e, "body") {
			s.members = append(s.members, e)
		}
	}
	for _, e := range s.members {
		if name := e.Attr("name"); declared(s.pou, name) == nil {
			s.refuse(e, name, describe(e), !runsUncalled(e))
		}
	}
	if base := extension(s.xml.Child("interface"), "Inheritance").Child("Extends"); base.Exists() {
		s.refuse(base, "EXTENDS.", "inheritance", false)
	}
}

func (s *source) refuse(e element, name, what string, lazy bool) {
	s.pou.Vars = append(s.pou.Vars, &ast.VarDecl{Name: at(e).Name(name), Type: unsupported(e, what), Lazy: lazy, Hidden: true})
}

// runsUncalled reports whether the runtime itself calls a method when it starts.
func runsUncalled(method element) bool {
	for e := range descendants(method) {
		if strings.HasPrefix(strings.ToLower(e.Attr("Name")), "call_") {
			return true
		}
	}
	return same(method.Attr("name"), "FB_init")
}

// refuseMemberCalls stops a call of an action or method from being taken for one of a function of that name.
func (s *source) refuseMemberCalls() {
	ast.Visitor{Expr: func(x ast.Expr) {
		name, ok := x.(*ast.Ident)
		for _, e := range s.members {
			if ok && same(name.Name, e.Attr("name")) {
				panic(diag.Errorf(name.Pos(), "%s is not supported", describe(e)))
			}
		}
	}}.Body(s.pou.Body)
}

// addMembers adds a POU for each action or method that something may run, so that its writes count.
func (r *reader) addMembers() {
	if !slices.ContainsFunc(r.sources, func(s *source) bool { return len(s.members) > 0 }) {
		return
	}
	named := map[string]bool{}
	for _, s := range r.sources {
		maps.Copy(named, mentions(s.xml))
	}
	for _, s := range r.sources {
		for _, e := range s.members {
			if named[strings.ToUpper(e.Attr("name"))] || runsUncalled(e) {
				r.unit.POUs = append(r.unit.POUs, &ast.POU{
					Kind: ast.FunctionBlock, Name: at(e).Name(s.pou.Name.Name + "." + e.Attr("name")), Vars: s.pou.Vars,
					Body: r.refused(errorAt(e, "%s is not supported", describe(e)), e),
				})
			}
		}
	}
}
