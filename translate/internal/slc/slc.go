// Package slc reads the text that RSLogix 500 exports for SLC 500 and MicroLogix controllers.
package slc

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/translate/internal/ast"
	"github.com/scanproof/scanproof/translate/internal/rockwell"
)

// mainFile is the ladder file that the controller scans.
const mainFile = 2

// A controller is one export while it is translated. It is a rockwell.Host.
type controller struct {
	*export
	memory
	routines map[int]rockwell.Routine
	called   map[int]bool
	current  int // ladder file
}

// Parse reads one export. It takes the project's symbols, which name its addresses.
func Parse(files []*diag.File, p *project.Project) (unit *ast.Unit, err error) {
	defer diag.Catch(&err)
	if len(files) > 1 {
		return nil, diag.Errorf(files[1].At(0), "this is a second controller, after %s", files[0].Name).WithHint("check one at a time")
	}
	c := &controller{export: read(files[0]), routines: map[int]rockwell.Routine{}, called: map[int]bool{mainFile: true}}
	if c.ladders[mainFile] == nil {
		return nil, diag.Errorf(files[0].At(0), "there is no ladder file %d, which is the one that the controller scans", mainFile)
	}
	c.memory = newMemory(c.export, p.Symbols)
	p.Symbols = nil
	c.unit.Dialect, c.unit.Warnings = "slc", c.warnings

	numbers := slices.Sorted(maps.Keys(c.ladders))
	for _, n := range numbers {
		c.routines[n] = rockwell.NewRoutine("LAD " + strconv.Itoa(n))
	}
	for _, c.current = range numbers {
		words := c.ladders[c.current]
		rockwell.Translate(c, c.routines[c.current], func() []rockwell.Rung { return rungs(words) }, func() []ast.Expr { return c.mayWrite(words) })
	}
	at := ast.At{Pos: files[0].At(0)}
	main := &ast.POU{
		Kind: ast.Program, Name: at.Name(cmp.Or(c.name, "Main")),
		Body: []ast.Stmt{at.Perform(c.routines[mainFile].Scan)}, Prescan: []ast.Stmt{at.Perform(c.routines[mainFile].Prescan)},
	}
	if first := c.declared[firstPass]; first != nil {
		main.Body = append(main.Body, at.Assign(first.Name, at.Bool(false)))
	}
	// A file that nothing calls may be an interrupt or a fault routine, so what it writes can change.
	others := &ast.POU{Kind: ast.FunctionBlock, Name: at.Name("uncalled files")}
	for _, n := range numbers {
		if !c.called[n] {
			others.Body = append(others.Body, at.Perform(c.routines[n].Scan))
		}
	}
	c.unit.POUs = []*ast.POU{main, others}
	c.declareSymbols()
	return c.unit, nil
}

// mayWrite returns the variables that a refused ladder file can reach: those that it
// names and, through an indexed or indirect address, all that are used of that type of file.
func (c *controller) mayWrite(words []diag.Span) (list []ast.Expr) {
	reached := map[string]bool{}
	for _, text := range words {
		if operand := strings.ToUpper(text.Text()); operand[0] == '#' || strings.Contains(operand, "[") {
			reached[fileLetters.FindString(operand)] = true
		} else if a, ok := parseAddress(text); ok && a.supported() {
			list = append(list, c.variable(a))
		}
	}
	for _, a := range c.used {
		if reached[a.kind] {
			list = append(list, c.variable(a))
		}
	}
	return list
}

// Word implements rockwell.Host.
func (*controller) Word() string { return "INT" }

// IsCounter implements rockwell.Host.
func (c *controller) IsCounter(operand diag.Span) bool { return mustAddress(operand).kind == "C" }

// Warn implements rockwell.Host.
func (c *controller) Warn(w diag.Warning) { c.unit.Warnings = append(c.unit.Warnings, w) }

// Operand implements rockwell.Host.
func (c *controller) Operand(text diag.Span) ast.Expr {
	if n, ok := number(text.Text()); ok {
		return ast.At(text).Int(n)
	}
	a := mustAddress(text)
	if a.indexed {
		panic(diag.Errorf(text.Pos, "indexed addressing is not supported, other than in COP and FLL"))
	}
	return c.variable(a)
}
