package spec

import (
	"slices"

	"github.com/scanproof/scanproof/internal/ir"
)

// Holds evaluates an LTL formula on a run that goes on for ever by repeating
// its scans from the index loop. History has each flag's value in each scan.
func (f *Formula) Holds(history map[*ir.Var][]bool, loop int) bool {
	// Each past operator can tell one more pass of the loop from the next, and no more.
	passes, unrolled := f.size(), map[*ir.Var][]bool{}
	period := 0
	for flag, values := range history {
		period = len(values) - loop
		unrolled[flag] = slices.Concat(values, slices.Repeat(values[loop:], passes))
	}
	return f.values(unrolled, loop+passes*period)[0]
}

func (f *Formula) size() int {
	n := 1
	for _, operand := range f.Operands {
		n += operand.size()
	}
	return n
}

// values returns the formula's value in each scan.
func (f *Formula) values(history map[*ir.Var][]bool, loop int) []bool {
	if f.Flag != nil {
		return history[f.Flag]
	}
	x := f.Operands[0].values(history, loop)
	y := x
	if len(f.Operands) > 1 {
		y = f.Operands[1].values(history, loop)
	}
	switch f.Operator {
	case "X":
		return append(slices.Clone(x[1:]), x[loop])
	case "Y", "Z":
		return append([]bool{f.Operator == "Z"}, x[:len(x)-1]...)
	default:
	}
	// The rest are a rule for one scan, given the value in the next or in the one before.
	result := make([]bool, len(x))
	carried := f.Operator == "G" || f.Operator == "V" || f.Operator == "H" || f.Operator == "T"
	apply := func(i int) {
		carried = f.Operator.step(x[i], y[i], carried)
		result[i] = carried
	}
	if f.Operator == "H" || f.Operator == "O" || f.Operator == "S" || f.Operator == "T" {
		for i := range result {
			apply(i)
		}
		return result
	}
	for _, first := range []int{loop, 0} {
		for i := len(result) - 1; i >= first; i-- {
			apply(i)
		}
	}
	return result
}

func (op Operator) step(x, y, carried bool) bool {
	switch op {
	case Not:
		return !x
	case And:
		return x && y
	case Or:
		return x || y
	case Xor:
		return x != y
	case Iff:
		return x == y
	case Implies:
		return !x || y
	case "G", "H":
		return x && carried
	case "F", "O":
		return x || carried
	case "U", "S":
		return y || x && carried
	default: // V and T
		return y && (x || carried)
	}
}
