package layout

import (
	"math"
	"math/bits"
	"sync"

	"github.com/lariat-go/lariat/internal/hugepage"
)

// sparseRows reads CSR. Its passes scatter, so they take one thread, and each column's sum is
// in the order of its rows.
type sparseRows[V Value] struct {
	cols    int
	offsets []int64
	indices []int32
	values  []V

	summarise  sync.Once
	summaries  []summary
	underflows bool
}

// summary is what one pass learns of a column. The fields lie together so that an entry
// touches one cache line.
type summary struct {
	sum, squares float64
	end          int // the entries in this column and those before it
}

func newSparseRows[V Value](cols int, offsets []int64, indices []int32, values []V) *sparseRows[V] {
	return &sparseRows[V]{cols: cols, offsets: offsets, indices: indices, values: values}
}

func (s *sparseRows[V]) row(i int) ([]int32, []V) {
	indices := s.indices[s.offsets[i]:s.offsets[i+1]]
	return indices, s.values[s.offsets[i]:][:len(indices)]
}

func (s *sparseRows[V]) summary() []summary {
	s.summarise.Do(func() {
		all := hugepage.Make[summary](s.cols)
		s.underflows = addSummaries(s.indices, s.values, all) < smallness(leastSquarable)
		for j := 1; j < len(all); j++ {
			all[j].end += all[j-1].end
		}
		s.summaries = all
	})
	return s.summaries
}

// addSummaries counts each entry in its column, and returns the least smallness.
func addSummaries[V Value](indices []int32, values []V, all []summary) (least uint64) {
	least, values = math.MaxUint64, values[:len(indices)]
	for k, j := range indices {
		column, a := &all[j], float64(values[k])
		column.sum += a
		column.squares += a * a
		column.end++
		least = min(least, smallness(a))
	}
	return least
}

func (s *sparseRows[V]) Before(j int) int {
	if j == 0 {
		return 0
	}
	return s.summary()[j-1].end
}

func (s *sparseRows[V]) Norms(first int, abs, squares []float64) {
	start := s.Before(first)
	for k, column := range s.summary()[first:][:len(abs)] {
		abs[k], squares[k] = bounds(column.squares, column.end-start)
		start = column.end
	}
}

func (s *sparseRows[V]) Sum(j int) float64 { return s.summary()[j].sum }

func (s *sparseRows[V]) Underflows() bool {
	s.summary()
	return s.underflows
}

func (s *sparseRows[V]) Products(v, out []float64, _ int) {
	clear(out)
	for i, weight := range v[:len(s.offsets)-1] {
		indices, values := s.row(i)
		for k, j := range indices {
			out[j] += weight * float64(values[k])
		}
	}
}

func (s *sparseRows[V]) accumulate(list []int, x, out []float64) {
	coefficients := make([]float64, s.cols)
	for k, j := range list {
		coefficients[j] = x[k]
	}
	for i := range out {
		indices, values := s.row(i)
		sum := out[i]
		for k, j := range indices {
			sum += coefficients[j] * float64(values[k])
		}
		out[i] = sum
	}
}

// runLength is how many entries fill picks from at once. Its scratch stays in the L1 cache.
const runLength = 1024

func (s *sparseRows[V]) fill(list []int32, offsets []int64) ([]int32, []float64) {
	rows, entries := len(s.offsets)-1, int(offsets[len(list)])
	indices, values := hugepage.Make[int32](entries), hugepage.Make[float64](entries)
	wanted := newSelection(list, s.cols)
	next := append([]int64(nil), offsets...)
	var picks [runLength]uint16
	for i := range rows {
		columns, row := s.row(i)
		for len(columns) > 0 {
			n := min(len(columns), runLength)
			for _, k := range picks[:wanted.pick(columns[:n], &picks)] {
				place := &next[wanted.rank(columns[k])]
				indices[*place], values[*place] = int32(i), float64(row[k])
				*place++
			}
			columns, row = columns[n:], row[n:]
		}
	}
	if int64(entries) == int64(rows)*int64(len(list)) {
		return nil, values
	}
	return indices, values
}

// selection is a set of columns that knows each one's place in it. At under two bits a
// column it stays in the cache, where a table of places would not.
type selection struct {
	words  []uint64
	before []int32 // the members in earlier words
}

func newSelection(list []int32, cols int) selection {
	s := selection{make([]uint64, (cols+63)/64), make([]int32, (cols+63)/64)}
	for _, j := range list {
		s.words[j>>6] |= 1 << (j & 63)
	}
	for w := 1; w < len(s.words); w++ {
		s.before[w] = s.before[w-1] + int32(bits.OnesCount64(s.words[w-1]))
	}
	return s
}

// pick lists the positions of the members among columns. A branch on membership would be
// mispredicted, so it writes every position and moves on only after a member's.
//
//go:noinline
func (s *selection) pick(columns []int32, picks *[runLength]uint16) (count uint) {
	words := s.words
	for k, j := range columns {
		picks[count%runLength] = uint16(k)
		count += uint(words[j>>6] >> (j & 63) & 1)
	}
	return count
}

// rank returns a member's place.
func (s *selection) rank(j int32) int {
	return int(s.before[j>>6]) + bits.OnesCount64(s.words[j>>6]&(1<<(j&63)-1))
}
