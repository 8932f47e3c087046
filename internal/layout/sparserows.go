package layout

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/prefetch"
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

// summary is what one pass learns of a column. On wide data the table outgrows the cache and
// rivals the matrix, so it holds no more than this.
type summary struct {
	squares float64
	count   float64 // of the column's entries, and after the pass of those before it too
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
		addSummaries(s.indices, s.values, all)
		total, faint := 0.0, false
		for j := range all {
			column := &all[j]
			faint = faint || column.squares < leastSquares && column.count > 0
			total += column.count
			column.count = total
		}
		s.summaries, s.underflows = all, faint && slices.ContainsFunc(s.values, underflows)
	})
	return s.summaries
}

func (s *sparseRows[V]) Before(j int) int {
	if j == 0 {
		return 0
	}
	return int(s.summary()[j-1].count)
}

func (s *sparseRows[V]) Norms(first int, abs, squares []float64) {
	before := float64(s.Before(first))
	for k, column := range s.summary()[first:][:len(abs)] {
		abs[k], squares[k] = bounds(column.squares, column.count-before)
		before = column.count
	}
}

func (s *sparseRows[V]) Sum(int) (sum float64, known bool) { return 0, false }

func (s *sparseRows[V]) Underflows() bool {
	s.summary()
	return s.underflows
}

func (s *sparseRows[V]) Products(v, out []float64, _ int) {
	out = out[:s.cols:len(out)]
	clear(out)
	for i, weight := range v[:len(s.offsets)-1] {
		lo, hi := s.offsets[i], s.offsets[i+1]
		addSparse(weight, s.indices[lo:], s.values[lo:hi], out)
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

// runLength is how many entries fill marks at once. Their indices stay in the L1 cache.
const runLength = 4096

// fill marks a run's wanted entries and then visits those, since a branch on each entry would
// often be mispredicted.
func (s *sparseRows[V]) fill(list []int32, offsets []int64) ([]int32, []float64) {
	entries := int(offsets[len(list)])
	to := filling{hugepage.Make[int32](entries), hugepage.Make[float64](entries), make([]int64, s.cols)}
	wanted := make([]uint32, (s.cols+31)/32)
	for k, j := range list {
		wanted[j/32] |= 1 << (j % 32)
		to.next[j] = offsets[k]
	}
	var marks [runLength / markGroup]uint64
	row := 0
	for first := 0; first < len(s.indices); first += runLength {
		run := s.indices[first:min(first+runLength, len(s.indices))]
		words := marks[:(len(run)+markGroup-1)/markGroup]
		mark(run, wanted, words)
		row = s.copyMarked(&to, words, first, row)
	}
	if int64(entries) == int64(len(s.offsets)-1)*int64(len(list)) {
		return nil, to.values
	}
	return to.indices, to.values
}

// filling is columns that are being written.
type filling struct {
	indices []int32
	values  []float64
	next    []int64 // for each column of the matrix, where its next entry goes
}

// valuesAhead is how many entries early copyMarked asks for values. It skips too many for the
// processor to see a stream.
const valuesAhead = 8 * markGroup

// copyMarked takes the marks of the entries from first on, none of which is in a row before
// the given one. It returns the last row that it reached.
func (s *sparseRows[V]) copyMarked(to *filling, marks []uint64, first, row int) int {
	end, ahead := s.offsets[row+1], s.values[min(first+valuesAhead, len(s.values)):]
	for w, word := range marks {
		prefetch.Slice(ahead[min(w*markGroup, len(ahead)):min((w+1)*markGroup, len(ahead))])
		for ; word != 0; word &= word - 1 {
			k := first + w*markGroup + bits.TrailingZeros64(word)
			for int64(k) >= end {
				row++
				end = s.offsets[row+1]
			}
			next := &to.next[s.indices[k]]
			place := *next
			*next = place + 1
			to.indices[place], to.values[place] = int32(row), float64(s.values[k])
		}
	}
	return row
}
