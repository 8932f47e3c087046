package simd

import "math/bits"

// WordGroup is the number of words that a set's length must be a multiple of.
const WordGroup = width

// Overlaps sets out[k] to the weight of what set has in common with the k-th of the sets in
// others. A set is len(weights) words of bits, and each bit counts for its word's weight.
func Overlaps(set, others []uint64, weights, out []float64) {
	words := len(weights)
	set, others = set[:words:len(set)], others[:words*len(out):len(others)]
	if words == 0 || whole(words) != words {
		overlapsGeneric(set, others, weights, out)
		return
	}
	for step := maxRun / words; len(out) > 0; {
		count := min(step, len(out))
		overlaps(&set[0], &others[0], &weights[0], words, &out[0], count)
		others, out = others[count*words:], out[count:]
	}
}

func overlapsGeneric(set, others []uint64, weights, out []float64) {
	for k := range out {
		sum, other := 0.0, others[k*len(set):][:len(set)]
		for n, word := range set {
			sum += weights[n] * float64(bits.OnesCount64(word&other[n]))
		}
		out[k] = sum
	}
}
