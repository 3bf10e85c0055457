package translate_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanproof/scanproof/internal/testkit"
)

// A piece of a rung is an instruction on one of the bits, or parallel branches. The first two bits are inputs.
type piece struct {
	op       string
	bit      int
	branches [][]piece
}

const powerBits, powerInputs = 6, 2

// drawSeries puts contacts before the coils of a rung, as graphical formats leave it open when a contact after a coil is read.
func drawSeries(t *rapid.T, depth int, coils bool) (series []piece) {
	for range rapid.IntRange(1, 3).Draw(t, "length") {
		switch {
		case depth > 0 && rapid.IntRange(0, 3).Draw(t, "branch") == 0:
			series = append(series, piece{branches: [][]piece{drawSeries(t, depth-1, coils), drawSeries(t, depth-1, coils)}})
		case coils:
			series = append(series, piece{op: rapid.SampledFrom([]string{"OTE", "OTL", "OTU"}).Draw(t, "coil"), bit: rapid.IntRange(powerInputs, powerBits-1).Draw(t, "bit")})
		default:
			series = append(series, piece{op: rapid.SampledFrom([]string{"XIC", "XIO"}).Draw(t, "contact"), bit: rapid.IntRange(0, powerBits-1).Draw(t, "bit")})
		}
	}
	return series
}

// flow is the plain evaluator.
func flow(series []piece, power bool, bits []bool) bool {
	for _, p := range series {
		switch p.op {
		case "XIC", "XIO":
			power = power && bits[p.bit] == (p.op == "XIC")
		case "OTE":
			bits[p.bit] = power
		case "OTL", "OTU":
			if power {
				bits[p.bit] = p.op == "OTL"
			}
		default:
			upper, lower := flow(p.branches[0], power, bits), flow(p.branches[1], power, bits)
			power = upper || lower
		}
	}
	return power
}

func spellSeries(series []piece, instruction, branch string) (text string) {
	for _, p := range series {
		if p.op != "" {
			text += fmt.Sprintf(instruction, p.op, p.bit)
		} else {
			text += fmt.Sprintf(branch, spellSeries(p.branches[0], instruction, branch), spellSeries(p.branches[1], instruction, branch))
		}
	}
	return text
}

func eachBit(format string) (text string) {
	for bit := range powerBits {
		text += fmt.Sprintf(format, bit)
	}
	return text
}

func asSLC(rungs [][]piece) testkit.Case {
	var texts []string
	for _, rung := range rungs {
		texts = append(texts, spellSeries(rung, "%s B3:0/%d ", "BST %sNXB %sBND "))
	}
	return slc(strings.Join(texts, ";"), "")
}

func asL5X(rungs [][]piece) testkit.Case {
	text := `<RSLogix5000Content TargetType="Controller"><Controller Use="Target" Name="C"><Tags>` +
		eachBit(`<Tag Name="b%d" TagType="Base" DataType="BOOL"/>`) +
		`</Tags><Programs><Program Name="P" MainRoutineName="R"><Routines><Routine Name="R" Type="RLL"><RLLContent>`
	for i, rung := range rungs {
		text += fmt.Sprintf("\n<Rung Number=\"%d\" Type=\"N\"><Text>%s;</Text></Rung>", i, spellSeries(rung, "%s(b%d)", "[%s,%s]"))
	}
	return testkit.Case{File: "test.L5X", Source: text + "</RLLContent></Routine></Routines></Program></Programs></Controller></RSLogix5000Content>"}
}

func asIL(rungs [][]piece) testkit.Case {
	var spell func(series []piece) string
	spell = func(series []piece) (text string) {
		for _, p := range series {
			switch op := map[string]string{"XIC": "AND", "XIO": "ANDN", "OTE": "ST", "OTL": "S", "OTU": "R"}[p.op]; {
			case op != "":
				text += fmt.Sprintf("%s b%d\n", op, p.bit)
			case isCoils(p):
				text += spell(p.branches[0]) + spell(p.branches[1])
			default:
				text += "AND( TRUE\n" + spell(p.branches[0]) + "OR( TRUE\n" + spell(p.branches[1]) + ")\n)\n"
			}
		}
		return text
	}
	text := "PROGRAM P VAR " + eachBit("b%d : BOOL; ") + "END_VAR\n"
	for _, rung := range rungs {
		text += "LD TRUE\n" + spell(rung)
	}
	return testkit.Case{File: "test.il", Source: text + "END_PROGRAM\n"}
}

func isCoils(p piece) bool {
	return strings.HasPrefix(p.op, "O") || p.op == "" && isCoils(p.branches[0][0])
}

func asPLCopen(rungs [][]piece) testkit.Case {
	var body strings.Builder
	id, row := 0, 0
	var add func(series []piece, from string) string
	add = func(series []piece, from string) string {
		for _, p := range series {
			if p.op == "" {
				from = add(p.branches[0], from) + add(p.branches[1], from)
				continue
			}
			id++
			row++
			tag, attribute, _ := strings.Cut(map[string]string{
				"XIC": "contact ", "XIO": `contact negated="true"`, "OTE": "coil ", "OTL": `coil storage="set"`, "OTU": `coil storage="reset"`,
			}[p.op], " ")
			fmt.Fprintf(&body, `<%s localId="%d" %s><position x="100" y="%d"/><connectionPointIn>%s</connectionPointIn><connectionPointOut/><variable>b%d</variable></%[1]s>`+"\n",
				tag, id, attribute, 40*row, from, p.bit)
			from = fmt.Sprintf(`<connection refLocalId="%d"/>`, id)
		}
		return from
	}
	for _, rung := range rungs {
		id++
		fmt.Fprintf(&body, `<leftPowerRail localId="%d"><position x="0" y="%d"/><connectionPointOut formalParameter=""/></leftPowerRail>`+"\n", id, 40*row+40)
		add(rung, fmt.Sprintf(`<connection refLocalId="%d"/>`, id))
	}
	return testkit.Case{File: "test.xml", Source: `<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous><pou name="P" pouType="program"><interface><localVars>` +
		eachBit(`<variable name="b%d"><type><BOOL/></type></variable>`) + "</localVars></interface><body><LD>\n" + body.String() + "</LD></body></pou></pous></types></project>"}
}

func TestLadderFormatsAgreeWithPowerFlow(t *testing.T) {
	for name, format := range map[string]struct {
		write func([][]piece) testkit.Case
		bit   string
	}{"slc": {asSLC, "B3:0/%d "}, "l5x": {asL5X, "b%d "}, "plcopen": {asPLCopen, "b%d "}, "il": {asIL, "b%d "}} {
		t.Run(name, func(t *testing.T) {
			testkit.Check(t, 150, func(t *rapid.T) {
				// The first rung makes sure that every bit is used, and changes nothing.
				rungs := [][]piece{{{op: "XIC"}, {op: "XIO"}, {op: "XIC", bit: 1}}}
				for bit := powerInputs; bit < powerBits; bit++ {
					rungs[0] = append(rungs[0], piece{op: "OTL", bit: bit})
				}
				for range rapid.IntRange(1, 5).Draw(t, "rungs") {
					rungs = append(rungs, append(drawSeries(t, 2, false), drawSeries(t, 1, true)...))
				}
				watch, bits := eachBit(format.bit), make([]bool, powerBits)
				inputs, want := []string{strings.Join(strings.Fields(watch)[:powerInputs], ",")}, []string{}
				digits := strings.NewReplacer("true", "1", "false", "0", "[", "", "]", "")
				for range 8 {
					bits[0], bits[1] = rapid.Bool().Draw(t, "a"), rapid.Bool().Draw(t, "b")
					for _, rung := range rungs {
						flow(rung, true, bits)
					}
					inputs, want = append(inputs, fmt.Sprint(bits[0], ",", bits[1])), append(want, digits.Replace(fmt.Sprint(bits)))
				}
				c := format.write(rungs)
				if got := c.Simulate(t, strings.Join(inputs, "|"), watch); got != strings.Join(want, "|") {
					t.Fatalf("on %v\n got %s\nwant %s\n%s", inputs, got, strings.Join(want, "|"), c.Source)
				}
			})
		})
	}
}
