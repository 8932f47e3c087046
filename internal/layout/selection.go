package layout

import (
	"math/bits"

	"github.com/lariat-go/lariat/internal/prefetch"
)

// selection is a set of columns that knows each one's place in it. At two bits a column it
// stays in the cache, where a table of places would not.
type selection struct {
	words  []uint32
	before []int32 // the members in earlier words
}

func newSelection(list []int32, cols int) selection {
	s := selection{make([]uint32, (cols+31)/32), make([]int32, (cols+31)/32)}
	for _, j := range list {
		s.words[j>>5] |= 1 << (j & 31)
	}
	for w := 1; w < len(s.words); w++ {
		s.before[w] = s.before[w-1] + int32(bits.OnesCount32(s.words[w-1]))
	}
	return s
}

// place sets to[n] to where the entry in column columns[from[n]], a member, goes. next holds
// that for each member's next entry, in order.
func (s *selection) place(columns []int32, from, next, to []int64) {
	words, before, to := s.words, s.before[:len(s.words)], to[:len(from)]
	for n, k := range from {
		j := columns[k]
		to[n] = int64(before[j>>5]) + int64(bits.OnesCount32(words[j>>5]&(1<<(j&31)-1)))
	}
	prefetch.At(next, to)
	for n, rank := range to {
		to[n] = next[rank]
		next[rank]++
	}
}
