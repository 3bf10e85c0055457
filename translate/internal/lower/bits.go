package lower

import (
	"fmt"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/word"
)

// bitUses is what the program does with single bits. A command word is often
// written in part by the program and in part by an operator's panel.
type bitUses struct {
	read   map[int]int64 // by variable ID: the bits that are named
	writes map[*ir.Assign]bitWrite
}

// A bitWrite is an assignment that changes only the bits of a mask, to those of value if that is constant.
type bitWrite struct {
	mask  int64
	value ir.Expr
}

func (p place) mask() int64 { return word.Sort{Bits: p.typ.scalar.Sort.Bits}.Max() << p.shift }

// changes returns the bits of v that an assignment may take from their starting values.
func (b bitUses) changes(s *ir.Assign, v *ir.Var) int64 {
	write, partial := b.writes[s]
	if !partial {
		write = bitWrite{-1, s.Value}
	}
	if c, constant := write.value.(*ir.Const); constant {
		return (c.Value ^ v.Init) & write.mask
	}
	return write.mask
}

// freeBits gives an input of its own to each bit of v that the program names
// and never changes, and returns the code that copies those in.
func (l *lowerer) freeBits(v *ir.Var, changed int64) (code []ir.Stmt) {
	sort := v.Type.Sort
	for bit := range int64(sort.Bits) {
		if (l.bits.read[v.ID]&^changed)>>bit&1 == 0 {
			continue
		}
		input := l.program.Declare(&ir.Var{
			Name: fmt.Sprintf("%s.%d", v.Name, bit), Type: ir.Bool, Init: v.Init >> bit & 1, Pos: v.Pos, Source: ir.Unwritten,
		})
		others := ir.Op(word.And, ir.Read(v), number(sort, ^(1<<bit)))
		placed := ir.Op(word.Shl, ir.Cast(ir.Read(input), sort), number(sort, bit))
		code = append(code, &ir.Assign{To: ir.Read(v), Value: ir.Op(word.Or, others, placed)})
	}
	return code
}
