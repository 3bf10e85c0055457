// Package templates writes a model as text for another tool.
//
// Go code gives each thing a legal name and spells each expression. An embedded
// text/template, with the functions of sprig, lays the file out.
package templates

import (
	"bytes"
	"embed"
	"io"
	"maps"
	"slices"
	"strings"
	"text/template"

	"github.com/Masterminds/sprig/v3"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
)

//go:embed *.tmpl
var files embed.FS

// A Request says what to write.
type Request struct {
	System *model.System
	Goals  []model.Goal
	// Shown lists the variables that the model holds besides what the goals need.
	Shown []*ir.Var
	// Notes are written as comments at the top.
	Notes []string
}

var formats = map[string]func(Request) ([]byte, error){
	"smv": writeSMV,
}

// Write writes a model in a format. The same request always gives the same bytes.
func Write(w io.Writer, format string, request Request) error {
	write := formats[strings.ToLower(format)]
	if write == nil {
		return diag.Errorf(diag.Pos{}, "unknown format %q", format).
			WithHint("the formats are %s", strings.Join(slices.Sorted(maps.Keys(formats)), ", "))
	}
	text, err := write(request)
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

func render[View any](name string, view View) ([]byte, error) {
	t, err := template.New(name).Funcs(sprig.HermeticTxtFuncMap()).ParseFS(files, name)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = t.Execute(&text, view)
	return text.Bytes(), err
}
