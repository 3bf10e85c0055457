package translate_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/project"
	"github.com/scanproof/scanproof/internal/testkit"
	"github.com/scanproof/scanproof/translate"
	"github.com/scanproof/scanproof/translate/internal/gates"
)

func gatesCase(source string) testkit.Case {
	return testkit.Case{File: "test.gates", Source: source, Scan: "100ms"}
}

func TestGatesRun(t *testing.T) {
	for _, c := range []struct{ source, inputs, want string }{
		{"q <& a !b 1", "a,b|0,0|1,0|1,1", "0|1|0"},
		{"// a remark\r\n\r\n2 <| a b\r\nq <& !2 // another", "a,b|0,0|1,0|0,1", "1|0|0"},
		{"q <@ a", "a|1|1|0|1", "1|0|0|1"},
		{"q </ 0.2s a", "a|1|1|1|0", "0|0|1|0"},
		{`q <\ 200ms a`, "a|1|0|0|0", "1|1|1|0"},
		{"q <# a b", "a,b|1,0|0,0|1,1|0,0", "1|1|0|0"},
		{"q <& 2\n2 <& a", "a|1|0|0", "0|1|0"},
		{"2? <& a\nlk1* <& 2?\nas1_14 <& lk1*\nq <& as1_14", "a|1|0", "1|0"},
	} {
		got := gatesCase(c.source).Simulate(t, c.inputs, "q")
		if got = strings.NewReplacer("TRUE", "1", "FALSE", "0").Replace(got); got != c.want {
			t.Errorf("%s: got %s, want %s", c.source, got, c.want)
		}
	}
}

func TestGatesFilesMakeOneProgram(t *testing.T) {
	files := []*diag.File{diag.NewFile("a/p2.gates", "2 <& !link\nq <& 2"), diag.NewFile("b/p1.gates", "2 <& a\nlink <& 2")}
	unit, err := gates.Parse(files, nil)
	if err != nil {
		t.Fatal(err)
	}
	if pou := unit.POUs[0]; pou.Body[0].Pos().File != files[1] || len(pou.Vars) != 5 {
		t.Errorf("got %d wires with %s first, want 5 with p1.gates first", len(pou.Vars), pou.Body[0].Pos())
	}
	program, _, err := translate.Translate(&project.Project{Sources: files})
	if err != nil {
		t.Fatal(err)
	}
	if testkit.Find(t, program, "a").Source != ir.Input || !testkit.Find(t, program, "link").Output {
		t.Error("want a as an input and link as an output")
	}
	if _, err := gates.Parse(append(files, diag.NewFile("p3.gates", "r <& 2")), nil); err == nil {
		t.Error("a numbered wire was read from another file")
	}
}

func TestGatesRefusals(t *testing.T) {
	for source, want := range map[string]string{
		"«":                   "no gates",
		"«q":                  "expected a wire, an operator",
		"q «<? a":             `operator "<?" is not supported`,
		"q «<&":               "wrong number of operands",
		"q «<# a":             "wrong number of operands",
		"q «</ 3s":            "wrong number of operands",
		"q </ «30 a":          "not a delay",
		"q </ «-3s a":         "not a delay",
		"q <& a !«7":          "no gate in this file writes it",
		"«1 <& a":             "cannot be the number",
		"«!q <& a":            "not the name",
		"q <& a !«":           "not the name",
		"q <& a «A":           "differs only in case",
		"q <& a «//#ASSERT q": "assertion",
	} {
		_, _, err := gatesCase(strings.Replace(source, "«", "", 1)).Translate()
		bad, ok := errors.AsType[*diag.Error](err)
		if !ok || !strings.Contains(bad.Message, want) || bad.Pos.Offset != strings.Index(source, "«") {
			t.Errorf("%s:\ngot %v\nwant %q at the mark", source, err, want)
		}
	}
}

func FuzzGates(f *testing.F) {
	f.Add("2 <& a !b\n3 <@ 2\n4 </ 30s q\n5 <\\ 1s 4\n6 <| 5 b\nq <# 3 6")
	f.Fuzz(func(t *testing.T, source string) {
		_, _, err := gatesCase(source).Translate()
		if _, ok := errors.AsType[*diag.Error](err); err != nil && !ok {
			t.Errorf("got %v, want an error with a position", err)
		}
	})
}
