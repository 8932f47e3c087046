package layout

import (
	"slices"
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
