package solvers

import (
	"math/bits"
	"math/rand/v2"
)

// random is a fit's own seeded generator.
type random struct{ source *rand.PCG }

func newRandom(seed uint64) random { return random{rand.NewPCG(seed, 0x6c6172696174)} }

// below returns a number in [0, n). Its bias, n/2⁶⁴, is of no account.
func (r random) below(n int) int {
	high, _ := bits.Mul64(r.source.Uint64(), uint64(n))
	return int(high)
}

// draw fills order with independent uniform picks from [0, n), as the paper samples.
func (r random) draw(order []int32, n int) {
	for k := range order {
		order[k] = int32(r.below(n))
	}
}

// shuffle fills order with a permutation of its positions.
func (r random) shuffle(order []int32) {
	for k := range order {
		other := r.below(k + 1)
		order[k] = order[other]
		order[other] = int32(k)
	}
}
