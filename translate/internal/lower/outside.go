package lower

import (
	"slices"

	"github.com/scanproof/scanproof/translate/internal/ast"
)

// markOutsideWrites finds what the code that the entry does not run may write.
// That code need not be translatable, so this goes by syntax, and errs towards "may".
func (l *lowerer) markOutsideWrites() {
	var work []*ast.POU
	for _, pou := range l.unit.POUs {
		if !l.reached[pou] {
			work = append(work, pou)
		}
	}
	for _, in := range l.instances[:l.configured] {
		if !slices.Contains(l.entry, in) {
			work = append(work, in.pou)
			l.markArguments(nil, []*ast.POU{in.pou}, in.args)
			l.markConfiguredAddresses(in)
		}
	}
	for seen := map[*ast.POU]bool{}; len(work) > 0; work = work[1:] {
		if pou := work[0]; !seen[pou] && !pou.Standard {
			seen[pou] = true
			work = append(work, l.uses(pou)...)
			l.markWritesOf(pou)
		}
	}
}

func (l *lowerer) markConfiguredAddresses(in *instance) {
	for _, config := range l.unit.Configs {
		for _, override := range config.Overrides {
			mine := slices.ContainsFunc(override.Path, func(name *ast.Ident) bool { return name.Key() == in.name.Key() })
			if mine && override.Address != nil {
				l.markWrite(nil, override.Address)
			}
		}
	}
}

func (l *lowerer) markWritesOf(pou *ast.POU) {
	ast.Visitor{
		Stmt: func(s ast.Stmt) {
			switch s := s.(type) {
			case *ast.Assign:
				l.markWrite(pou, s.To)
			case *ast.For:
				l.markWrite(pou, s.Counter)
			}
		},
		Expr: func(e ast.Expr) {
			call, ok := e.(*ast.Call)
			if !ok {
				return
			}
			callees := l.callees(pou, call)
			if name, ok := call.Callee.(*ast.Ident); ok && len(callees) == 0 && isPure(name) {
				callees = []*ast.POU{{}}
			}
			l.markWrite(pou, call.Callee)
			l.markArguments(pou, callees, call.Args)
		},
	}.Body(pou.Body)
}

// isPure reports whether a name is that of a standard function, which writes no input.
func isPure(name *ast.Ident) bool {
	key := name.Key()
	_, standard := standardFunctions[key]
	return standard || conversionName.MatchString(key) || slices.Contains(foreignFunctions, key) && key != "ADR" && key != "REF"
}

// markArguments marks those that are not known to be inputs.
func (l *lowerer) markArguments(pou *ast.POU, callees []*ast.POU, args []ast.Arg) {
	for i, arg := range args {
		written := arg.Output || len(callees) != 1
		if !written {
			inputs := 0
			for _, decl := range callees[0].Vars {
				matches := arg.Name == nil || arg.Name.Key() == decl.Name.Key()
				written = written || decl.Section == ast.InOut && matches
				if decl.Section == ast.Input {
					inputs++
				}
			}
			written = written || arg.Name == nil && i >= inputs && callees[0].Name != nil
		}
		if written {
			l.markWrite(pou, arg.Value)
		}
	}
}

func (l *lowerer) markWrite(pou *ast.POU, target ast.Expr) {
	root, members := staticPath(target)
	p, ok := l.sharedStorage(pou, root)
	if !ok {
		return
	}
	for _, name := range members {
		if !attempt(func() { p = l.member(p, name) }) {
			break
		}
	}
	if !p.constant {
		l.mark(p, writtenOutside)
	}
}

// sharedStorage returns the allocated storage that root names in pou, unless that is pou's own.
func (l *lowerer) sharedStorage(pou *ast.POU, root ast.Expr) (p place, ok bool) {
	switch root := root.(type) {
	case *ast.Address:
		p, ok = l.addresses[root.Key()]
	case *ast.Ident:
		decl := l.variablesOf(pou)[root.Key()]
		if decl == nil || decl.Section == ast.External {
			decl = l.globals[root.Key()]
		}
		switch in := l.instanceNamed(root.Key()); {
		case decl != nil && isLocated(decl):
			return l.sharedStorage(pou, decl.Address)
		case decl != nil:
			p, ok = l.statics[decl]
		case in != nil:
			p, ok = in.self, in.self.typ != nil
		}
	}
	return p, ok
}
