package plcopen

import (
	"github.com/scanproof/scanproof/translate/internal/ast"
)

var sections = map[string]ast.Section{
	"localVars": ast.Local, "inputVars": ast.Input, "outputVars": ast.Output, "inOutVars": ast.InOut,
	"tempVars": ast.Temp, "externalVars": ast.External,
}

func variables(list element, section ast.Section) (decls []*ast.VarDecl) {
	only(list, "variable*")
	// Only a cold start is checked, so retention makes no difference.
	onlyAttrs(list, "name", "constant", "retain", "nonretain", "persistent", "nonpersistent")
	// CODESYS repeats a list that mixes kinds here, and only this copy says which are constant.
	if mixed := extension(list, "MixedAttrsVarList"); mixed.Child(list.Name()).Exists() {
		for part := range mixed.Children() {
			decls = append(decls, variables(part, section)...)
		}
		return decls
	}
	for e := range list.Children("variable") {
		decl := &ast.VarDecl{Name: nameOf(e, "name"), Section: section, Constant: flag(list, "constant"), Lazy: true}
		only(e, "type", "initialValue")
		onlyAttrs(e, "name", "address")
		decl.Type, decl.Init, decl.Address = typeIn(need(e, "type")), initialValue(e), address(e)
		for attribute := range extension(e, "Attributes").Children() {
			if name := attribute.Attr("Name"); same(name, "noinit") || same(name, "no_init") || same(name, "no-init") || same(name, "no_copy") {
				decl.Type = unsupported(attribute, "the attribute "+name)
			}
		}
		decls = append(decls, decl)
	}
	return decls
}

func address(e element) *ast.Address {
	if e.Attr("address") == "" {
		return nil
	}
	a, ok := attrValue(e, "address").(*ast.Address)
	if !ok {
		panic(errorAt(e, "%q is not an address", e.Attr("address")))
	}
	return a
}
