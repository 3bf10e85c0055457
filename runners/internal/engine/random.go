package engine

import (
	"math/bits"
	"math/rand/v2"

	"github.com/scanproof/scanproof/internal/circuit"
)

// Random runs the circuit on random inputs, 64 runs at a time and ever longer.
// It reaches what lies thousands of steps deep, such as a counter's wrap.
func Random(c *circuit.Circuit, control Control) (Result, error) {
	const maxSteps = 1 << 17
	for seed, steps := uint64(0), 64; steps <= maxSteps; seed, steps = seed+1, steps*2 {
		hit, stopped := circuit.Lanes(0), false
		taken := wander(c, seed, steps, func(_ []circuit.Lanes, reached circuit.Lanes) bool {
			hit, stopped = reached, !control.Spend(1+len(c.Nodes)/32)
			return hit == 0 && !stopped
		})
		if stopped {
			break
		}
		if hit == 0 {
			continue
		}
		// The same seed gives the same runs again, and this time one of them is written down.
		lane, result := bits.TrailingZeros64(hit), Result{Status: Reached}
		wander(c, seed, taken, func(values []circuit.Lanes, _ circuit.Lanes) bool {
			inputs := make([]bool, len(c.Inputs))
			for i, in := range c.Inputs {
				inputs[i] = circuit.Value(values, in)>>lane&1 != 0
			}
			result.Steps = append(result.Steps, inputs)
			return true
		})
		return result, nil
	}
	return Result{}, nil
}

// Each input of a run keeps one manner throughout: mostly it is held, and otherwise it toggles or is random.
type manner struct{ toggles, random circuit.Lanes }

// wander calls visit after each step with the runs that have reached the output, and returns the number of steps.
func wander(c *circuit.Circuit, seed uint64, steps int, visit func(values []circuit.Lanes, reached circuit.Lanes) bool) int {
	// The low runs are the calmest, so that they are the ones that get reported.
	const restless, noisy = 0xFFFF_FFFF_FFFF_0000, 0xFFFF_FFFF_0000_0000
	source := rand.NewPCG(seed, 1)
	values, scratch := make([]circuit.Lanes, len(c.Nodes)), make([]circuit.Lanes, len(c.Latches))
	manners := make([]manner, len(c.Inputs))
	for i, in := range c.Inputs {
		values[in.Node()] = source.Uint64() & (source.Uint64() | 0x5555_5555_5555_5555)
		moving := source.Uint64()
		manners[i] = manner{moving & source.Uint64() & restless, source.Uint64() & noisy}
	}
	valid := ^circuit.Lanes(0)
	for step := 1; step <= steps && valid != 0; step++ {
		c.Evaluate(values)
		valid &= circuit.Value(values, c.Assume)
		if !visit(values, valid&circuit.Value(values, c.Outputs[0])) {
			return step
		}
		c.Advance(values, scratch)
		for i, in := range c.Inputs {
			values[in.Node()] ^= manners[i].toggles ^ manners[i].random&source.Uint64()
		}
	}
	return steps
}
