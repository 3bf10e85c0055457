package plcopen

import (
	"regexp"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/translate/internal/ast"
	"github.com/scanproof/scanproof/translate/internal/st"
)

func (r *reader) configuration(e element) {
	config := &ast.Configuration{Name: at(e).Name(e.Attr("name"))}
	r.unit.Configs = append(r.unit.Configs, config)
	r.resource(e, config)
}

// resource reads the content of a resource, or of a configuration.
func (r *reader) resource(parent element, config *ast.Configuration) {
	for e := range parent.Children() {
		switch e.Name() {
		case "documentation":
		case "addData":
			r.extensions(e)
		case "resource":
			r.resource(e, config)
		case "globalVars":
			r.globalVars(e)
		case "task":
			only(e, "pouInstance*")
			t := task(e)
			config.Tasks = append(config.Tasks, t)
			for inner := range e.Children("pouInstance") {
				config.Instances = append(config.Instances, instance(inner, t))
			}
		case "pouInstance":
			config.Instances = append(config.Instances, instance(e, nil))
		case "accessVars":
			config.Writable = append(config.Writable, writable(e)...)
		case "configVars":
			only(e, "configVariable*")
			for inner := range e.Children("configVariable") {
				config.Overrides = append(config.Overrides, override(inner))
			}
		default:
			panic(unknown(e))
		}
	}
}

// isoDuration matches the xsd:duration that CODESYS writes for an interval.
var isoDuration = regexp.MustCompile(`^PT((?:[0-9.]+[HMS])+)$`)

func task(e element) *ast.Task {
	onlyAttrs(e, "name", "interval", "single", "priority")
	t := &ast.Task{Name: nameOf(e, "name")}
	if match := isoDuration.FindStringSubmatch(e.Attr("interval")); match != nil {
		t.Interval = diag.Must(st.ParseValue(excerpt(e, "T#"+match[1])))
	} else if e.Attr("interval") != "" {
		t.Interval = attrValue(e, "interval")
	}
	if e.Attr("single") != "" {
		t.Single = attrValue(e, "single")
	}
	switch kind := extension(e, "TaskSettings").Attr("KindOfTask"); kind {
	case "", "Cyclic":
	case "Freewheeling":
		t.Interval = nil
	default:
		t.Interval, t.Single = nil, unsupported(e, "a task of the kind "+kind)
	}
	return t
}

func instance(e element, t *ast.Task) *ast.Instance {
	only(e)
	onlyAttrs(e, "name", "typeName", "type")
	in := &ast.Instance{Name: nameOf(e, "name"), Task: t}
	switch {
	case e.Attr("typeName") != "":
		in.Type = nameOf(e, "typeName")
	case e.Attr("type") != "":
		in.Type = nameOf(e, "type")
	default:
		// A program in CODESYS is its own instance.
		in.Type = in.Name
	}
	return in
}

func writable(list element) (paths []ast.Expr) {
	only(list, "accessVariable*")
	for e := range list.Children("accessVariable") {
		if choice(e, "direction", "readOnly", "readWrite") != "readOnly" {
			paths = append(paths, attrValue(e, "instancePathAndName"))
		}
	}
	return paths
}

func override(e element) *ast.Override {
	only(e, "type", "initialValue")
	o := &ast.Override{Address: address(e), Init: initialValue(e)}
	for name := range strings.SplitSeq(e.Attr("instancePathAndName"), ".") {
		if !identifier.MatchString(name) {
			panic(errorAt(e, "%q is not a path of names", e.Attr("instancePathAndName")))
		}
		o.Path = append(o.Path, at(e).Name(name))
	}
	return o
}
