// Package word is fixed-width arithmetic. Constant folding, the interpreter and
// the model's evaluator all compute with it, so they cannot differ.
package word

import (
	"math"
	"math/big"
	"strconv"
)

// A Sort is a width and a signedness.
//
// A value of any sort is held in an int64, extended with its sign or with
// zeros. Only unsigned 64-bit values can thus look negative without being so.
type Sort struct {
	Bits   uint8
	Signed bool
}

// Common sorts.
var (
	Bool  = Sort{Bits: 1}
	Int32 = Sort{Bits: 32, Signed: true}
	Int64 = Sort{Bits: 64, Signed: true}
)

// FromBool returns 1 or 0.
func FromBool(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// Wrap reduces v to the sort, as two's complement does.
func (s Sort) Wrap(v int64) int64 {
	spare := 64 - s.Bits
	if s.Signed {
		return v << spare >> spare
	}
	return int64(uint64(v) << spare >> spare)
}

// Min returns the least value.
func (s Sort) Min() int64 {
	if s.Signed {
		return math.MinInt64 >> (64 - s.Bits)
	}
	return 0
}

// Max returns the greatest value.
func (s Sort) Max() int64 { return s.Wrap(^s.Min()) }

// Less reports whether a < b.
func (s Sort) Less(a, b int64) bool {
	if s.Signed {
		return a < b
	}
	return uint64(a) < uint64(b)
}

// Contains reports whether every value of t is a value of s.
func (s Sort) Contains(t Sort) bool {
	if s.Signed == t.Signed {
		return s.Bits >= t.Bits
	}
	return s.Signed && s.Bits > t.Bits
}

// Holds reports whether v, a value of sort from, is also a value of s.
func (s Sort) Holds(v int64, from Sort) bool {
	return s.Wrap(v) == v && (v >= 0 || s.Signed == from.Signed)
}

// Big returns the number that v stands for.
func (s Sort) Big(v int64) *big.Int {
	if s.Signed {
		return big.NewInt(v)
	}
	return new(big.Int).SetUint64(uint64(v))
}

// FromBig returns n wrapped to the sort, and whether that left it unchanged.
func (s Sort) FromBig(n *big.Int) (v int64, fits bool) {
	low := new(big.Int).And(n, new(big.Int).SetUint64(math.MaxUint64))
	v = s.Wrap(int64(low.Uint64()))
	return v, s.Big(v).Cmp(n) == 0
}

// Format returns v in decimal.
func (s Sort) Format(v int64) string {
	if s.Signed {
		return strconv.FormatInt(v, 10)
	}
	return strconv.FormatUint(uint64(v), 10)
}

func (s Sort) String() string {
	switch {
	case s == Bool:
		return "bool"
	case s.Signed:
		return "s" + strconv.Itoa(int(s.Bits))
	}
	return "u" + strconv.Itoa(int(s.Bits))
}
