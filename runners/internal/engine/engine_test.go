package engine

import (
	"errors"
	"testing"

	"github.com/scanproof/scanproof/internal/circuit"
	"github.com/scanproof/scanproof/internal/ir"
	"github.com/scanproof/scanproof/internal/model"
	"github.com/scanproof/scanproof/internal/word"
)

var unlimited = Control{Spend: func(int) bool { return true }, Cleared: func(int) {}, Reserve: func(int) bool { return true }}

// evens counts 0, 2, 4, 6, 0 and so on, and outputs whether it is at target.
func evens(target int64) *circuit.CNF {
	m, sort := model.New(ir.Scan{Min: 1, Max: 1}), word.Sort{Bits: 3}
	n := m.NewState("n", nil, sort, 0)
	n.Next = m.Op(word.Add, n.Now, m.Const(sort, 2))
	return circuit.Blast(m, m.Eq(n.Now, m.Const(sort, target))).Encode()
}

func TestSecondCheckRejectsBadInvariants(t *testing.T) {
	const odd, even, two, four = 0, 1, 2, 4
	for name, test := range map[string]struct {
		excluded []cube
		want     error
	}{
		"sound":                     {[]cube{{odd}}, nil},
		"without the initial state": {[]cube{{odd}, {even}}, ErrBadProof},
		"not closed under a step":   {[]cube{{odd}, {two, four}}, ErrBadProof},
		"too weak for the property": {nil, ErrBadProof},
	} {
		result, err := checkInvariant(evens(5), test.excluded, unlimited)
		if !errors.Is(err, test.want) || (result.Status == Unreachable) != (test.want == nil) {
			t.Errorf("%s: got %v, %v", name, result.Status, err)
		}
	}
}

func TestSecondCheckRejectsBadInduction(t *testing.T) {
	for _, test := range []struct {
		target int64
		k      int
		want   error
	}{{5, 5, nil}, {5, 3, ErrBadProof}, {6, 5, ErrBadProof}} {
		if _, err := checkInduction(evens(test.target), test.k, unlimited); !errors.Is(err, test.want) {
			t.Errorf("%+v: got %v", test, err)
		}
	}
}
