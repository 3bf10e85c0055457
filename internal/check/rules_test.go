package check_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanproof/scanproof/internal/check"
	"github.com/scanproof/scanproof/internal/diag"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/report"
	"github.com/scanproof/scanproof/internal/sim"
	"github.com/scanproof/scanproof/internal/spec"
	"github.com/scanproof/scanproof/internal/testkit"
	"github.com/scanproof/scanproof/internal/verdict"
)

func program(vars, body string) string {
	return "\nPROGRAM P\n" + vars + "\n" + body + "\nEND_PROGRAM\n"
}

// summary is the verdict, with the length of the trace if there is one.
func summary(r report.Result) string {
	switch {
	case r.Trace != nil:
		return fmt.Sprint(r.Verdict, " ", r.Trace.Scans)
	case r.Vacuous:
		return "vacuous"
	}
	return string(r.Verdict)
}

func expect(t *testing.T, c testkit.Case, verdicts map[string]string) {
	t.Helper()
	for property, want := range verdicts {
		c.Properties = []string{property}
		if got := (setup{}).results(t, c)[0]; summary(got) != want && (got.Vacuous || string(got.Verdict) != want) {
			t.Errorf("%s: got %s (%s), want %s", property, summary(got), got.Reason, want)
		}
	}
}

var delay = testkit.Case{Source: program("VAR_INPUT a, b : BOOL; END_VAR VAR_OUTPUT q, off : BOOL; END_VAR VAR t : TON; END_VAR",
	"t(IN := a, PT := T#1h); q := t.Q; off := a AND NOT a;")}

func TestPropertyForms(t *testing.T) {
	expect(t, delay, map[string]string{
		"always Q -> A":                    "proved",
		"always a -> b -> a":               "proved",
		"always (a -> b) -> a":             "violated 1",
		"always a OR b -> b":               "violated 1",
		"never q":                          "violated 360001",
		"reachable q":                      "proved 360001",
		"reachable q AND NOT a":            "violated",
		"always a OR NOT prev(q) OR NOT q": "proved",
		"always NOT prev(TRUE) -> NOT fell(a) AND rose(a) = a": "proved",
		"always q -> once(rose(a))":                            "proved",
		"always q = held(a, T#1h)":                             "proved",
		"always a = held(a, T#0s)":                             "proved",
		"always q -> held(a, T#1h10ms)":                        "violated 360001",
		"always t.ET >= T#30m -> held(a, T#30m)":               "proved",
		"reachable t.ET = T#30m":                               "proved 180001",
		"whenever a then q OR NOT a within T#1h":               "proved",
		"whenever a then q OR NOT a within T#59m":              "violated 354002",
		"always T#1h - t.ET < T#1m -> held(a, T#59m)":          "proved",
		"whenever a then a within T#0s":                        "proved",
		"whenever a then b within T#0s":                        "violated 2",
		"ltl G (q -> a)":                                       "proved",
		"ctl EF b":                                             "proved 1",
		"always off -> b":                                      "vacuous",
		"never b AND off":                                      "vacuous",
		"whenever q AND NOT a then b within T#1s":              "vacuous",
	})
}

func TestScanRange(t *testing.T) {
	c := delay
	c.Scan = "10ms..30ms"
	expect(t, c, map[string]string{
		"whenever a then q OR NOT a within T#1h29ms": "proved",
		"whenever a then q OR NOT a within T#1h28ms": "violated",
	})
}

// The monitors are checked here against the definitions, read straight off the history of a run.
func TestMonitorsAgainstTheirDefinitions(t *testing.T) {
	c := delay
	c.Scan = "10ms..30ms"
	c.Properties = []string{"never prev(a)", "never rose(a)", "never fell(a)", "never once(b)", "never held(a, T#45ms)", "whenever a then b within T#45ms"}
	p, requirements := c.Load(t)
	testkit.Check(t, 300, func(t *rapid.T) {
		m := sim.NewPlan(p).Start(spec.Monitors(requirements.Properties))
		a, b, times := []bool{false}, []bool{false}, []int64{0}
		for n := 1; n <= 12; n++ {
			gap, bits := rapid.Int64Range(10, 30).Draw(t, "gap"), rapid.SampledFrom([]int64{0, 1, 1, 1, 2, 3}).Draw(t, "inputs")
			a, b, times = append(a, bits&1 != 0), append(b, bits&2 != 0), append(times, times[n-1]+gap)
			inputs := []sim.Input{{Var: testkit.Find(t, p, "a"), Value: bits & 1}, {Var: testkit.Find(t, p, "b"), Value: bits >> 1}}
			if err := m.Scan(sim.Step{Inputs: inputs, Gap: gap}); err != nil {
				t.Fatal(err)
			}
			held, late := false, false
			for k := 1; k <= n; k++ {
				held = held || times[n]-times[k] >= 45 && !slices.Contains(a[k:], false)
				late = late || times[n]-times[k] > 45 && a[k] && !slices.Contains(b[k:n], true)
			}
			for i, want := range []bool{a[n-1], a[n] && !a[n-1], !a[n] && a[n-1], slices.Contains(b, true), held, late} {
				if property := requirements.Properties[i]; (m.Get(property.Hit) != 0) != want {
					t.Fatalf("scan %d: %s is hit: want %v", n, property.Text, want)
				}
			}
		}
	})
}

func summaries(t *testing.T, s setup, c testkit.Case) string {
	t.Helper()
	var list []string
	for _, r := range s.results(t, c) {
		list = append(list, strings.Join(append([]string{r.Name + " " + summary(r)}, r.Notes...), ", "))
	}
	return strings.Join(list, "; ")
}

func TestAssertions(t *testing.T) {
	got := summaries(t, setup{}, testkit.Case{Source: `
		FUNCTION_BLOCK B VAR_INPUT n : INT; END_VAR
		//#ASSERT 10 / n < 5 : small
		END_FUNCTION_BLOCK` + program("VAR x : BOOL; one, two : B; END_VAR", `x := TRUE;
		//#ASSERT x : at_this_point
		x := FALSE; one(n := 9); two(n := 1); IF x THEN
		//#ASSERT FALSE
		END_IF`)})
	if want := "at_this_point proved; small violated 1; assert_P_10 vacuous"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestFaultsAreCheckedUnasked(t *testing.T) {
	c := testkit.Case{
		Source: program("VAR_INPUT n : INT(1..3); END_VAR VAR r : ARRAY[0..2] OF INT; END_VAR", "r[n] := 6 / n;"), Properties: []string{"always r[1] <= 6"},
	}
	const note = ", index_out_of_range is not proved absent; the model goes on after it, and a real CPU may not"
	if got, want := summaries(t, setup{}, c), "p1 proved"+note+"; division_by_zero proved"+note+"; index_out_of_range violated 1"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	if got := summaries(t, setup{Shape: check.Shape{Only: []string{"P1"}}}, c); got != "p1 proved"+note {
		t.Errorf("with --only, got %s", got)
	}
	if _, err := (setup{}).check(t, delay); err == nil || !strings.Contains(err.Error(), "nothing to check") {
		t.Errorf("with no property and no fault, got %v", err)
	}
}

func TestLoopsPastTheLimit(t *testing.T) {
	const vars = "VAR_INPUT n : INT; END_VAR VAR i, k : INT; END_VAR"
	for _, test := range []struct{ body, assume, want string }{
		{"k := 0; FOR i := 1 TO n DO k := k + 1; END_FOR", "n <= 100", "proved proved"},
		{"k := 0; FOR i := 1 TO n DO k := k + 1; END_FOR", "n <= 290", "unknown unknown"},
		{"k := 0; FOR i := 1 TO 1000 DO IF i > n THEN EXIT; END_IF k := i; END_FOR", "TRUE", "violated"},
		{"k := n MOD 2; FOR i := 1 TO n DO END_FOR", "TRUE", "proved violated"},
		{"k := 1; WHILE n = 1234 DO i := i + 1; END_WHILE", "TRUE", "proved violated"},
		{"k := 1; i := n; WHILE i <> 0 DO i := i - 2; END_WHILE", "TRUE", "proved violated"},
	} {
		var got []string
		c := testkit.Case{Source: program(vars, test.body), Assume: []string{test.assume}, Properties: []string{"always k <= 295"}}
		for _, r := range (setup{}).results(t, c) {
			got = append(got, string(r.Verdict))
		}
		if strings.Join(got, " ") != test.want {
			t.Errorf("%s with %s: got %v, want %s", test.body, test.assume, got, test.want)
		}
	}
}

func TestAssumptions(t *testing.T) {
	c := testkit.Case{
		Source:     program("VAR_INPUT a : BOOL; x : INT; END_VAR VAR n : INT; END_VAR", "n := MIN(n + 1, 9);"),
		Properties: []string{"always a -> x < 7"},
	}
	for assumption, want := range map[string]string{
		"x < 7":                 "p1 proved",
		"a = (n > 3) AND x = 0": "p1 proved",
		"x >= prev(x) - 2 AND x <= prev(x) + 2 AND x >= 0 AND x < 999": "p1 violated 4",
		"x >= prev(x) AND x < 7": "p1 proved",
		"x < 3 AND x > 3":        "leave no run",
		"n < 4":                  "dead end: after this run no inputs meet them all in scan 4",
		"x > prev(x) AND x < 7":  "dead end",
	} {
		c.Assume = []string{assumption}
		r, err := setup{}.check(t, c)
		if err != nil && !strings.Contains(err.Error(), want) || err == nil && summaries(t, setup{}, c) != want {
			t.Errorf("%s: got %+v, %v; want %s", assumption, r, err, want)
		}
	}
}

func TestWhatTheOutsideMayChange(t *testing.T) {
	c := testkit.Case{Source: `
		TYPE Band : STRUCT top : INT := 9; go : BOOL; END_STRUCT END_TYPE
		VAR_GLOBAL shared, mine : BOOL; panel : Band; END_VAR
		FUNCTION_BLOCK Other VAR x : REAL; END_VAR shared := x > 1.0; panel.go := TRUE; END_FUNCTION_BLOCK` + program(`
		VAR_INPUT in : INT := 5; END_VAR VAR_IN_OUT both : BOOL; END_VAR VAR_OUTPUT out, idle : BOOL; END_VAR VAR CONSTANT k : INT := 0; END_VAR
		VAR wire AT %IX0.0 : BOOL; button : BOOL := FALSE; enable : BOOL := TRUE; zero : INT; command, latch, wiped, unused : BOOL;
			limit_ : INT := 80; table : ARRAY[0..1] OF BOOL := [TRUE]; band : Band; t : TON := (PT := T#1s); END_VAR`, `
		t(IN := wire); wiped := FALSE; mine := shared; shared := FALSE; both := out; latch := latch AND button;
		IF command THEN command := FALSE; END_IF
		out := in + k + zero + limit_ + band.top + panel.top > 0 AND enable AND table[1] AND band.go AND panel.go AND idle AND wiped;`),
		Properties: []string{"always limit_ > in OR in >= 80", "never wiped"}}
	p, requirements := c.Load(t)
	subject, err := check.Prepare(p, requirements, check.Shape{})
	if err != nil {
		t.Fatal(err)
	}
	in := subject.Inspect()
	var settings []string
	for _, s := range in.Settings {
		settings = append(settings, s.Name)
	}
	for _, list := range [][2]string{
		{strings.Join(in.Inputs, " "), "in button enable zero command band.go both wire shared panel.go"},
		{strings.Join(settings, " "), "limit_ table[0] table[1] band.top panel.top"},
		{in.Freed["command"] + "; " + in.Freed["shared"], "only ever set back to its starting value; written outside the entry"},
		{summaries(t, setup{}, c), "p1 proved, relies on settings that are taken as fixed: limit_ = 80; p2 proved"},
	} {
		if list[0] != list[1] {
			t.Errorf("got  %s\nwant %s", list[0], list[1])
		}
	}
	for _, name := range []string{"latch", "idle"} {
		if !slices.ContainsFunc(in.Warnings, func(w string) bool {
			return strings.Contains(w, name+" is read, but never") && strings.Contains(w, "inputs:")
		}) {
			t.Errorf("there is no warning for %s in %q", name, in.Warnings)
		}
	}
	c.Properties = []string{"never unused"}
	if _, _, err := c.Translate(); err == nil || !strings.Contains(err.Error(), "neither reads nor writes unused") {
		t.Errorf("for a property of an unused variable, got %v", err)
	}
}

func TestInputsKeepToTheirTypes(t *testing.T) {
	expect(t, testkit.Case{Source: "TYPE Gear : (Low := 1, High := 4); Mode : (A, B, C); END_TYPE\n" +
		program("VAR_INPUT g : Gear; m : Mode; n : INT(3..5); END_VAR VAR s : INT(0..4); END_VAR", "s := n;")}, map[string]string{
		"always g = Low OR g = High":     "proved",
		"always m = A OR m = B OR m = C": "proved",
		"always n >= 3 AND n <= 5":       "proved",
		"always overflow = (n = 5)":      "proved",
	})
}

func TestTraceTakesTheShortWay(t *testing.T) {
	expect(t, testkit.Case{Source: program("VAR_INPUT a, b : BOOL; END_VAR VAR t : TON; c : CTU; q : BOOL; END_VAR",
		"t(IN := a, PT := T#1h); c(CU := b, PV := 4); q := t.Q OR c.Q;")}, map[string]string{"never q": "violated 7"})
}

func TestDeepCounter(t *testing.T) {
	for condition, want := range map[string]string{"a": "violated 32768", "edge.Q": "violated"} {
		body := "edge(CLK := a); IF " + condition + " THEN n := n + 1; END_IF"
		expect(t, testkit.Case{Source: program("VAR_INPUT a : BOOL; END_VAR VAR n : INT; edge : R_TRIG; END_VAR", body)},
			map[string]string{"never overflow": want})
	}
}

// liar claims that every goal fails in one scan with no inputs.
type liar struct{}

func (liar) Run(_ context.Context, s *model.System, goals []model.Goal, report func(int, verdict.Answer)) error {
	for i := range goals {
		report(i, verdict.Answer{Status: verdict.Fails, Engine: "liar", Trace: model.Trace{{Gap: s.Scan.Min, Repeat: 1}}})
	}
	return nil
}

func TestFalseTraceIsAnInternalError(t *testing.T) {
	c := delay
	c.Properties = []string{"never q"}
	r, err := setup{runner: liar{}}.check(t, c)
	if _, isInput := errors.AsType[*diag.Error](err); err == nil || isInput {
		t.Errorf("got %+v, %v", r, err)
	}
}

// In each of these something outside can set q, so "never q" must not be proved.
func TestNothingIsFrozenByMistake(t *testing.T) {
	const other = "FUNCTION_BLOCK Other %s END_FUNCTION_BLOCK"
	for _, test := range []struct{ before, vars, body string }{
		{"", "w : WORD; a : BOOL;", "q := w.0; w.8 := a;"},
		{"", "w : WORD; a : BOOL;", "IF w.0 THEN q := TRUE; w.0 := FALSE; END_IF w.1 := a;"},
		{"TYPE C : STRUCT go : BOOL; END_STRUCT END_TYPE VAR_GLOBAL CONSTANT none : C; END_VAR", "c : C;", "IF c.go THEN q := TRUE; c := none; END_IF"},
		{fmt.Sprintf(other, "%MW11 := 9;"), "r AT %MW10 : ARRAY[0..1] OF INT := [1, 2];", "q := r[1] = 9;"},
		{fmt.Sprintf(other, "VAR r AT %QW10 : ARRAY[0..1] OF INT; END_VAR r[1] := 9;"), "x AT %QW11 : INT;", "q := x = 9;"},
		{fmt.Sprintf(other, "VAR y AT %QW0 : INT := 9; END_VAR"), "x AT %QW0 : INT;", "q := x = 9;"},
		{"VAR_GLOBAL g : INT := 5; END_VAR " + fmt.Sprintf(other, "GVL.g := 9;"), "", "q := g = 9;"},
		{"VAR_GLOBAL g : INT := 5; p : REF_TO INT := REF(g); END_VAR " + fmt.Sprintf(other, "p^ := 9;"), "", "q := g = 9;"},
		{"", "g : INT := 5; END_VAR VAR_ACCESS panel : g : INT READ_WRITE;", "q := g = 9;"},
	} {
		expect(t, testkit.Case{Source: test.before + program("VAR q : BOOL; "+test.vars+" END_VAR", test.body)}, map[string]string{"never q": "violated 1"})
	}
}

func TestVariablePreset(t *testing.T) {
	expect(t, testkit.Case{Source: program("VAR_INPUT a : BOOL; pt : TIME; END_VAR VAR t : TON; END_VAR", "t(IN := a, PT := LIMIT(T#1s, pt, T#10m));")},
		map[string]string{
			"whenever a then t.Q OR NOT a within T#10m": "proved",
			"whenever a then t.Q OR NOT a within T#9m":  "violated",
			"always t.Q -> held(a, T#1s)":               "proved",
		})
}

// An SLC's status file is arbitrary wherever it is read.
func TestArbitraryResults(t *testing.T) {
	expect(t, testkit.Case{File: "test.slc", Source: `
		SOR XIC S:4/0 BST OTE B3:0/0 NXB OTL B3:0/1 BND EOR
		SOR BST XIC B3:0/0 NXB XIC I:1/0 BND OTE O:2/0 EOR
		SOR XIC B3:0/0 XIC I:1/1 JMP 1 EOR SOR OTE O:2/1 EOR SOR LBL 1 EOR`}, map[string]string{
		`always "B3:0/0" -> "O:2/0"`:                       "proved",
		`reachable "B3:0/0" > "B3:0/1"`:                    "violated",
		`never "O:2/0"`:                                    "violated 1", // The input alone will do.
		`never "O:2/1" AND NOT "I:1/1"`:                    "violated 1",
		`never "B3:0/0"`:                                   "unknown",
		`always "B3:0/1"`:                                  "unknown",
		`reachable "O:2/1" AND "I:1/1" AND NOT prev(TRUE)`: "unknown",
	})
}
