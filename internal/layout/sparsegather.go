package layout

import (
	"math/bits"
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/prefetch"
)

// runLength is how many entries a gather takes at once. The lines that they touch stay in the
// cache from one step to the next.
const runLength = 512

// fill takes each run of entries in steps. One loop would mispredict whether an entry is
// wanted, and then wait for the cache lines that it reads and writes.
func (s *sparseRows[V]) fill(list []int32, offsets []int64) ([]int32, []float64) {
	entries := int(offsets[len(list)])
	indices, values := hugepage.Make[int32](entries), hugepage.Make[float64](entries)
	wanted, next := newSelection(list, s.cols), slices.Clone(offsets)
	var marks [runLength / markGroup]uint64
	var sources, targets [runLength]int64
	row := 0
	for first := 0; first < len(s.indices); first += runLength {
		run := s.indices[first:min(first+runLength, len(s.indices))]
		words := marks[:(len(run)+markGroup-1)/markGroup]
		mark(run, wanted.words, words)
		from := listMarked(words, first, &sources)
		to := targets[:len(from)]
		prefetch.At(s.values, from)
		wanted.place(s.indices, from, next, to)
		prefetch.At(indices, to)
		prefetch.At(values, to)
		row = s.copyEntries(row, from, to, indices, values)
	}
	if int64(entries) == int64(len(s.offsets)-1)*int64(len(list)) {
		return nil, values
	}
	return indices, values
}

// listMarked returns the positions of the bits that are set, counted from first.
func listMarked(marks []uint64, first int, room *[runLength]int64) []int64 {
	var count uint
	for w, word := range marks {
		for ; word != 0; word &= word - 1 {
			room[count%runLength] = int64(first + w*markGroup + bits.TrailingZeros64(word))
			count++
		}
	}
	return room[:count]
}

// copyEntries copies entries that lie in the given row or later, and returns the last one's row.
func (s *sparseRows[V]) copyEntries(row int, from, to []int64, indices []int32, values []float64) int {
	end, to := s.offsets[row+1], to[:len(from)]
	for n, k := range from {
		for k >= end {
			row++
			end = s.offsets[row+1]
		}
		indices[to[n]], values[to[n]] = int32(row), float64(s.values[k])
	}
	return row
}
