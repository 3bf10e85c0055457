package testkit

import (
	"fmt"
	"strings"
)

// NoFault is the fault argument of Interlocking for a correct program.
const NoFault = -1

const route = `Press@(CLK := Req@);
IF Press@.Q AND NOT Held< AND NOT Held> AND NOT Occ< AND NOT Occ> THEN
    Lock@ := TRUE; Held< := TRUE; Held> := TRUE; Point< := $WEST;
END_IF;
Cancelled@ := Lock@ AND (Cancelled@ OR Cancel<);
Release@(IN := Cancelled@, PT := T#$RELEASEms);
Entered@ := Lock@ AND (Entered@ OR Green@ AND Occ$FIRST);
IF Lock@ AND (Release@.Q OR Entered@ AND NOT Occ< AND NOT Occ>) THEN
    Lock@ := FALSE; Held< := FALSE; Held> := FALSE;$SLIP
END_IF;
Warn@(IN := Lock@ AND Det@ AND NOT Cancelled@ AND NOT Entered@, PT := T#$WARNms);
Green@ := Warn@.Q AND NOT Occ< AND NOT Occ> AND NOT Stop;
`

// Interlocking returns a railway line of blocks, each with two opposed routes over
// its own section and the next, and the names of the properties that it violates.
//
// Every signal depends on every other, so slicing removes nothing. In the block
// "fault", a release frees one section too many, which lets the next two blocks' routes be set together.
func Interlocking(blocks, fault, warnMs int) (c Case, violated map[string]bool) {
	var declarations, body strings.Builder
	var routes []string
	violated = map[string]bool{}
	fmt.Fprint(&declarations, "PROGRAM Interlocking\nVAR_INPUT Stop, Occ0 : BOOL; END_VAR VAR Held0 : BOOL; END_VAR\n")
	for i := range blocks {
		fmt.Fprintf(&declarations, "VAR_INPUT Occ%d, Cancel%d : BOOL; END_VAR VAR_OUTPUT Point%[2]d : BOOL; END_VAR VAR Held%[1]d : BOOL; END_VAR\n", i+1, i)
		for west, side := range []string{"E", "W"} {
			name, slip := fmt.Sprint(side, i), ""
			if i == fault && west == 0 {
				slip = fmt.Sprintf(" Held%d := FALSE;", i+2)
			}
			fill := strings.NewReplacer("@", name, "<", fmt.Sprint(i), ">", fmt.Sprint(i+1), "$WEST", fmt.Sprint(west == 1),
				"$FIRST", fmt.Sprint(i+west), "$SLIP", slip, "$WARN", fmt.Sprint(warnMs), "$RELEASE", fmt.Sprint(2*warnMs))
			declarations.WriteString(fill.Replace("VAR_INPUT Req@, Det@ : BOOL; END_VAR VAR_OUTPUT Green@ : BOOL; END_VAR\n" +
				"VAR Lock@, Cancelled@, Entered@ : BOOL; Press@ : R_TRIG; Warn@, Release@ : TON; END_VAR\n"))
			body.WriteString(fill.Replace(route))
			c.Properties = append(c.Properties, fmt.Sprintf("live_%s: reachable Green%[1]s", name))
			for k := max(0, 2*i-2); k < len(routes); k++ {
				property := fmt.Sprintf("apart_%s_%s", routes[k], name)
				c.Properties = append(c.Properties, fmt.Sprintf("%s: never Green%s AND Green%s", property, routes[k], name))
				violated[property] = fault != NoFault && i == fault+2 && k/2 == fault+1
			}
			routes = append(routes, name)
		}
	}
	c.Source, c.Scan = declarations.String()+body.String()+"END_PROGRAM\n", "100ms"
	return c, violated
}
