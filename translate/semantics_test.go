package translate_test

import (
	"cmp"
	"strings"
	"testing"

	"github.com/scanproof/scanproof/internal/testkit"
)

// A run is a program with rows of inputs and the rows that it must give. A "|" ends a row,
// and the first row of each names the variables.
type run struct {
	name                   string
	before, vars, body     string
	dialect, scan          string
	inputs, outputs, warns string
}

func (r run) test(t *testing.T) {
	source := r.before
	if r.body != "" {
		source += "\nPROGRAM P\n" + r.vars + "\n" + r.body + "\nEND_PROGRAM\n"
	}
	c := testkit.Case{Source: source, Dialect: r.dialect, Scan: r.scan}
	header, want, _ := strings.Cut(r.outputs, "|")
	if got := c.Simulate(t, cmp.Or(r.inputs, "repeat|1"), header); got != want {
		t.Errorf("%s\n got %s\nwant %s", header, got, want)
	}
	program, _ := c.Load(t)
	var warnings string
	for _, w := range program.Warnings {
		warnings += w.String()
	}
	if !strings.Contains(warnings, r.warns) || r.warns == "" && warnings != "" {
		t.Errorf("got warnings %q, want %q", warnings, r.warns)
	}
}

func runAll(t *testing.T, runs []run) {
	for _, r := range runs {
		t.Run(r.name, r.test)
	}
}

func TestTimers(t *testing.T) {
	const vars = "VAR_INPUT a, c : BOOL; pt : TIME; END_VAR VAR on : TON; off : TOF; p : TP; END_VAR"
	runAll(t, []run{
		{name: "TON starts timing in its first call", vars: vars, body: "on(IN := a, PT := T#20ms);",
			inputs: "a|1|1|1|1|0", outputs: "on.Q on.ET|0 0|0 10|1 20|1 20|0 0"},
		{name: "a zero preset takes one call", vars: vars, body: "on(IN := a); off(IN := a); p(IN := a);",
			inputs: "a|1|1|0|0", outputs: "on.Q off.Q p.Q|0 1 1|1 1 0|0 1 0|0 0 0"},
		{name: "the preset is live until expiry", vars: vars, body: "on(IN := TRUE, PT := pt);",
			inputs: "pt|100|100|100|15|100", outputs: "on.Q on.ET|0 0|0 10|0 20|1 15|1 15"},
		{name: "a timer that is not called catches up", vars: vars, body: "IF c THEN on(IN := TRUE, PT := T#50ms); END_IF;",
			inputs: "c,repeat|1,1|0,9|1,1", outputs: "on.Q|0|0|1"},
		{name: "time stands still within a scan", vars: vars, body: "on(IN := TRUE, PT := T#20ms); on(); on();",
			inputs: "repeat|1|1|1", outputs: "on.Q on.ET|0 0|0 10|1 20"},
		{name: "Q changes only in a call", vars: vars + " VAR x, y : BOOL; END_VAR", body: "x := on.Q; on(IN := TRUE, PT := T#10ms); y := on.Q;",
			inputs: "repeat|1|1|1", outputs: "x y|0 0|0 1|1 1"},
		{name: "TP is not retriggered, and holds ET", vars: vars, body: "p(IN := a, PT := T#30ms);",
			inputs: "a|1|0|1|1|1|0|1", outputs: "p.Q p.ET|1 0|1 10|1 20|0 30|0 30|0 0|1 0"},
		{name: "TOF is off at power-up", vars: vars, body: "off(IN := a, PT := T#20ms);",
			inputs: "a|0|1|0|0|1|0|0|0|0", outputs: "off.Q off.ET|0 0|1 0|1 0|1 10|1 0|1 0|1 10|0 20|0 20"},
		{name: "ET stops at a long preset", vars: vars, body: "on(IN := TRUE, PT := T#40d);",
			inputs: "repeat|345600000|1|999999999", outputs: "on.Q on.ET|0 3455999990|1 3456000000|1 3456000000"},
		{name: "gaps vary", vars: vars, body: "on(IN := TRUE, PT := T#45ms);", scan: "10ms..30ms",
			inputs: "ms|30|30|14|10", outputs: "on.Q on.ET|0 0|0 30|0 44|1 45"},
		{name: "a preset with a fraction", vars: vars, body: "on(IN := TRUE, PT := T#16.6667ms);", scan: "1ms",
			inputs: "repeat|17|1", outputs: "on.Q|0|1", warns: "acts as T#17ms"},
	})
}

func TestEdgesAndCounters(t *testing.T) {
	const vars = "VAR_INPUT a, b, c : BOOL; n : INT; END_VAR " +
		"VAR r : R_TRIG; f : F_TRIG; up : CTU; down : CTD_DINT; both : CTUD; s : SR; z : RS; END_VAR"
	runAll(t, []run{
		{name: "F_TRIG fires in the first scan", vars: vars, body: "r(CLK := a); f(CLK := a);",
			inputs: "a|0|0|1|1|0", outputs: "r.Q f.Q|0 1|0 0|1 0|0 0|0 1"},
		{name: "CTU stops at PV", vars: vars, body: "up(CU := a, R := b, PV := n);",
			inputs: "a,b,n|1,0,1|0,0,1|1,0,1|0,0,2|1,0,2|1,1,2", outputs: "up.CV up.Q|1 1|1 1|1 1|1 0|2 1|0 0"},
		{name: "CTD counts rising edges, and LD wins", vars: vars, body: "down(CD := a, LD := b, PV := 1);",
			inputs: "a,b|1,1|0,0|1,0|0,0|1,0", outputs: "down.CV down.Q|1 0|1 0|0 1|0 1|0 1"},
		{name: "CTUD ignores two edges at once", vars: vars, body: "both(CU := a, CD := b, LD := c, PV := 2);",
			inputs: "a,b,c|1,0,0|0,0,0|1,1,0|0,0,1|0,1,0", outputs: "both.CV both.QU|1 0|1 0|1 0|2 1|1 0"},
		{name: "SR and RS", vars: vars, body: "s(S1 := a, R := b); z(S := a, R1 := b);",
			inputs: "a,b|1,0|0,0|1,1|0,1", outputs: "s.Q1 z.Q1|1 1|1 1|1 0|0 0"},
		{name: "edge inputs", vars: "VAR_INPUT a : BOOL R_EDGE; END_VAR VAR n : INT; END_VAR", body: "IF a THEN n := n + 1; END_IF",
			inputs: "a|1|1|0|1", outputs: "n|1|1|1|2"},
	})
}

func TestArithmetic(t *testing.T) {
	const vars = "VAR_INPUT i, j : INT; w : WORD; END_VAR VAR a, b : BOOL; s : SINT; x, y : INT; d : DINT; l : ULINT; v : WORD; t : TIME; END_VAR"
	const sums = "a := i + 1 > 1000; b := w + 1 = 0; d := i + j;"
	runAll(t, []run{
		{name: "iec computes at the declared width", vars: vars, body: sums, inputs: "i,j,w|32767,1,65535", outputs: "a b d overflow|0 1 -32768 1"},
		{name: "openplc promotes", dialect: "openplc", vars: vars, body: sums, inputs: "i,j,w|32767,1,65535", outputs: "a b d overflow|1 0 32768 0"},
		{name: "openplc wraps what it stores", dialect: "openplc", vars: vars, body: "x := i + 1; v := NOT w;",
			inputs: "i|1|32767", outputs: "x v overflow|2 65535 0|-32768 65535 1"},
		{name: "folding wraps as execution does", vars: vars, body: "s := 127 + 1; x := INT#32767 + INT#1;", outputs: "s x overflow|-128 -32768 1"},
		{name: "a minus binds before a power", vars: vars, body: "x := -i ** 2; y := 2 ** 3 ** 2;", inputs: "i|3", outputs: "x y|9 64", warns: "(-x) ** y"},
		{name: "XOR binds before OR", vars: vars, body: "a := TRUE OR TRUE XOR TRUE; b := TRUE XOR TRUE AND FALSE;", outputs: "a b|1 1"},
		{name: "division truncates", vars: vars, body: "x := i / j; y := i MOD j;",
			inputs: "i,j|-7,3|7,-3|7,0|-32768,-1", outputs: "x y division_by_zero overflow|-2 -1 0 0|-2 1 0 0|0 0 1 0|-32768 0 0 1"},
		{name: "literals are exact", vars: vars, body: "l := 18446744073709551615 - 2; x := 0010; v := 2#1111_0000 OR 8#7; t := T#1d2h3m4.5s + 3 * T#0.5ms - T#500us;",
			outputs: "l x v t|18446744073709551613 10 247 93784501"},
		{name: "mixed signs compare by value", vars: vars, body: "a := i < w; d := i + w;", inputs: "i,w|-1,65535", outputs: "a d|1 65534"},
		{name: "bits and shifts", vars: vars, body: "v := ROR(w, 4) AND NOT 16#0003; v.0 := w.15; v.%B1 := SHR(v.%B1, i); a := v.8;",
			inputs: "w,i|33059,3|33059,8", outputs: "v a|1809 1|17 0"},
		{name: "selection", vars: vars, body: "x := LIMIT(MN := 0, MX := 10, IN := i); y := MUX(j, 7, MAX(i, j, 4), ABS(i)); a := GT(i, j, 0); s := SEL(a, 1, 2);",
			inputs: "i,j|12,1|-3,2|0,3", outputs: "x y s index_out_of_range|10 12 2 0|0 3 1 0|0 0 1 1"},
		{name: "conversions", vars: vars, body: "x := WORD_TO_INT(w); s := INT_TO_SINT(i); a := INT_TO_BOOL(i); v := INT_TO_BCD(j); y := WORD_BCD_TO_INT(v);",
			inputs: "w,i,j|65535,2,1234|0,200,0", outputs: "x s a v y overflow|-1 2 1 4660 1234 0|0 -56 1 0 0 1"},
		{name: "TIME converts in seconds", vars: vars, body: "t := INT_TO_TIME(i); d := TIME_TO_DINT(T#2500ms);", inputs: "i|3", outputs: "t d|3000 2", warns: "counts seconds"},
		{name: "a mask with the sign bit", vars: vars, body: "a := (i AND 16#8000) = 16#8000; x := i OR 16#8000;", inputs: "i|1|-2", outputs: "a x|0 -32767|1 -2"},
		{name: "AND skips a fault", vars: vars, body: "a := j <> 0 AND i / j > 1;", outputs: "a division_by_zero|0 0"},
	})
}

func TestStatements(t *testing.T) {
	const vars = "VAR_INPUT n : INT; END_VAR VAR i, k, last, sum : INT; s : SINT; r : ARRAY[1..3] OF INT := [10, 20, 30]; END_VAR"
	runAll(t, []run{
		{name: "FOR bounds are inclusive", vars: vars, body: "sum := 0; FOR i := 1 TO n DO sum := sum + 1; END_FOR", inputs: "n|0|1|3", outputs: "sum i|0 1|1 2|3 4"},
		{name: "FOR tests before the first pass", vars: vars, body: "FOR i := -1 TO 0 BY -1 DO sum := 1; END_FOR", outputs: "sum|0"},
		{name: "FOR wraps at its type's limit", vars: vars, body: "FOR s := 120 TO 127 DO sum := sum + 1; END_FOR", outputs: "endless_loop overflow|1 1"},
		{name: "FOR reads its end and step afresh", vars: vars, body: "last := 10; k := 1; FOR i := 1 TO last BY k DO last := last - 1; k := 2; sum := sum + i; END_FOR", outputs: "sum|16"},
		{name: "EXIT leaves one loop", vars: vars, outputs: "sum|8",
			body: "FOR i := 1 TO 3 DO IF i = 2 THEN CONTINUE; END_IF k := 0; REPEAT k := k + 1; IF k > 2 THEN EXIT; END_IF sum := sum + i; UNTIL FALSE END_REPEAT END_FOR"},
		{name: "a loop that cycles is endless", vars: vars, body: "i := n; WHILE i <> 0 DO i := i - 2; END_WHILE", inputs: "n|600|601", outputs: "endless_loop|0|1"},
		{name: "the model goes on after a bad index", vars: vars, body: "r[n] := 5; sum := r[n];", inputs: "n|4|3", outputs: "sum r[3] index_out_of_range|0 30 1|5 5 0"},
		{name: "CASE", vars: vars, body: "k := 0; CASE n OF 1, 3: k := 1; 2: INT#4..INT#6, -1: k := 2; 5: k := 3; ELSE k := 4; END_CASE",
			inputs: "n|3|2|5|-1|7", outputs: "k|1|0|2|2|4"},
	})
}

func TestDeclarations(t *testing.T) {
	const functions = `
		FUNCTION Next : INT VAR_IN_OUT n : INT; END_VAR VAR_OUTPUT odd : BOOL; END_VAR VAR t : INT := 1; END_VAR
			t := t + 1; n := n + t - 1; Next := n; odd := n.0; END_FUNCTION
		FUNCTION Total : DINT VAR_IN_OUT v : ARRAY[*] OF INT; END_VAR VAR i : DINT; END_VAR
			FOR i := LOWER_BOUND(v, 1) TO UPPER_BOUND(v, 1) DO Total := Total + v[i]; END_FOR END_FUNCTION
		FUNCTION_BLOCK Add3 VAR_INPUT x : INT := 3; END_VAR VAR_OUTPUT sum : INT; END_VAR VAR_TEMP t : INT; END_VAR
			t := t + x; sum := sum + t; END_FUNCTION_BLOCK`
	runAll(t, []run{
		{name: "calls go from left to right", before: functions, vars: "VAR n, x : INT; even : BOOL; END_VAR",
			body: "x := n * 100 + Next(n) * 10 + Next(n := n, NOT odd => even);", inputs: "repeat|1|1", outputs: "x even|12 1|234 1"},
		{name: "arrays of any length", before: functions, vars: "VAR r : ARRAY[-1..2] OF INT := [2(5), 1]; d : DINT; END_VAR", body: "d := Total(r);", outputs: "d|11"},
		{name: "blocks in an array, with EN", before: functions, vars: "VAR_INPUT k : INT; END_VAR VAR b : ARRAY[0..1] OF Add3; ok : BOOL; END_VAR",
			body: "b[k MOD 2](EN := k < 2, ENO => ok);", inputs: "k|0|1|1|2", outputs: "b[0].sum b[1].sum ok|3 0 1|3 3 1|3 6 1|3 6 0"},
		{name: "types, pragmas and spare semicolons",
			before: `{attribute 'qualified_only'} TYPE Mode : (Off, On := 5, Auto) := On; Lamp : (Off, Lit);
				Point : STRUCT x : INT := 1; y : INT (2..9); END_STRUCT; Line : ARRAY[1..Size] OF Point; END_TYPE;
				VAR_GLOBAL CONSTANT Size : INT := 1 + 1; END_VAR`,
			vars:   "VAR PERSISTENT m : Mode; l : Lamp := Lit; a : Line := [(x := 7)]; b : Line; g : ARRAY[1..2, 1..2] OF INT := [1, 2, 3]; END_VAR",
			body:   "(* (* nested *) *) {* remark *} IF m = Mode#On THEN m := Mode.Auto; ELSE m := Off; l := Off; END_IF; b := a; b[2].y := g[2, 1];",
			inputs: "repeat|1|1", outputs: "m l b[1].x b[2].x b[1].y b[2].y|Auto Lit 7 1 2 3|Off Off 7 1 2 3"},
		{name: "EN and ENO of functions", before: "FUNCTION Half : INT VAR_INPUT n : INT; END_VAR ENO := EN AND NOT n.0; Half := n / 2; END_FUNCTION",
			vars: "VAR_INPUT a : BOOL; n : INT; END_VAR VAR x, y : INT; ok : BOOL; END_VAR",
			body: "x := MOVE(EN := a, IN := 5); y := Half(EN := a, n := n, ENO => ok);", inputs: "a,n|1,4|1,5|0,4", outputs: "x y ok|5 2 1|5 2 0|0 0 0"},
		{name: "SEL of arrays and of shared names", before: "TYPE A : (Idle, Run); B : (Run, Idle); END_TYPE",
			vars: "VAR_INPUT g : BOOL; END_VAR VAR p : ARRAY[0..1] OF INT := [1, 2]; q, r : ARRAY[0..1] OF INT := [3, 4]; e : B; ok : BOOL; END_VAR",
			body: "r := SEL(g, p, q); e := SEL(g, Idle, Run); ok := NOT(IN := Idle = e);", inputs: "g|0|1", outputs: "r[1] e ok|2 Idle 0|4 Run 1"},
		{name: "addresses that may overlap", vars: "VAR q AT %QX1.0 : BOOL; all AT %QW0 : WORD; END_VAR", body: "all := 16#FFFF;",
			outputs: "q|0", warns: "on many makes of PLC they overlap"},
		{name: "one address is one variable", vars: "VAR in AT %IX0.0 : BOOL; q AT %QW2 : INT; END_VAR",
			body: "IF %I0.0 THEN %QW02 := 4; END_IF", inputs: "%IX0.0|0|1", outputs: "q in|0 0|4 1"},
		{name: "a task runs its programs in order", before: `
			PROGRAM Count VAR_INPUT by_ : INT; END_VAR VAR_OUTPUT n : INT; END_VAR VAR go AT %I* : BOOL; t : TON; END_VAR VAR_EXTERNAL g : INT; END_VAR
				IF go THEN n := n + by_; g := g * 10 + n; END_IF t(IN := TRUE, PT := T#1s); END_PROGRAM
			CONFIGURATION C VAR_GLOBAL g, out : INT; END_VAR RESOURCE R ON PLC TASK T(INTERVAL := T#50ms, PRIORITY := 0);
				PROGRAM a WITH T : Count(by_ := 1); PROGRAM b WITH T : Count(by_ := 2, n => out); END_RESOURCE
				VAR_CONFIG R.a.go AT %IX0.0 : BOOL; R.b.go AT %IX0.0 : BOOL; R.b.n : INT := 3; END_VAR END_CONFIGURATION`,
			inputs: "a.go|1|0", outputs: "g out a.t.ET|15 5 0|15 5 50"},
	})
}
