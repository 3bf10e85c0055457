package word_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/testkit"
	"github.com/scanproof/scanproof/internal/word"
)

func TestAgainstBigIntegers(t *testing.T) {
	exact := map[word.Op]func(z, x, y *big.Int) *big.Int{
		word.Add: (*big.Int).Add, word.Sub: (*big.Int).Sub, word.Mul: (*big.Int).Mul,
		word.Div: (*big.Int).Quo, word.Mod: (*big.Int).Rem, word.And: (*big.Int).And, word.Xor: (*big.Int).Xor,
	}
	testkit.Check(t, 5000, func(t *rapid.T) {
		s := word.Sort{Bits: rapid.SampledFrom([]uint8{3, 8, 16, 32, 33, 64}).Draw(t, "bits"), Signed: rapid.Bool().Draw(t, "signed")}
		of := ir.NewType("", ir.Integer, s)
		a, b := testkit.Value(t, of), testkit.Value(t, of)
		if got, want := s.Less(a, b), s.Big(a).Cmp(s.Big(b)) < 0; got != want {
			t.Errorf("%d < %d in %s is %v", a, b, s, got)
		}
		for op, f := range exact {
			want, fits := int64(0), true
			if b != 0 || !op.Divides() {
				want, fits = s.FromBig(f(new(big.Int), s.Big(a), s.Big(b)))
			}
			if got, overflows := word.Apply(op, s, a, b), word.Overflows(op, s, a, b); got != want || overflows == fits {
				t.Errorf("%d %s %d in %s: got %d, overflow %v; want %d, overflow %v", a, op, b, s, got, overflows, want, !fits)
			}
		}
	})
}
