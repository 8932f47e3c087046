// Package random is a fit's own seeded generator.
package random

import (
	"math/bits"
	"math/rand/v2"
)

// Source is one stream of numbers, which its copies share.
type Source struct{ pcg *rand.PCG }

// New returns the stream for a seed.
func New(seed uint64) Source { return Source{rand.NewPCG(seed, 0x6c6172696174)} }

// Below returns a number in [0, n). Its bias, n/2⁶⁴, is of no account.
func (s Source) Below(n int) int {
	high, _ := bits.Mul64(s.pcg.Uint64(), uint64(n))
	return int(high)
}

// Draw fills order with independent uniform picks from [0, n), as the paper samples.
func (s Source) Draw(order []int32, n int) {
	for k := range order {
		order[k] = int32(s.Below(n))
	}
}

// Shuffle fills order with a permutation of its positions.
func (s Source) Shuffle(order []int32) {
	for k := range order {
		other := s.Below(k + 1)
		order[k] = order[other]
		order[other] = int32(k)
	}
}
