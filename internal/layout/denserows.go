package layout

import (
	"sync"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/parallel"
)

// denseRows reads an array in C order.
type denseRows[V Value] struct {
	rows, cols int
	values     []V

	summarise     sync.Once
	sums, squares []float64
	underflows    bool
}

func newDenseRows[V Value](rows, cols int, values []V) *denseRows[V] {
	return &denseRows[V]{rows: rows, cols: cols, values: values}
}

func (d *denseRows[V]) row(i int) []V { return d.values[i*d.cols:][:d.cols] }

func (d *denseRows[V]) summary() (sums, squares []float64) {
	d.summarise.Do(func() {
		d.sums, d.squares = make([]float64, d.cols), make([]float64, d.cols)
		for first := 0; first < d.cols; first += stripe {
			end := min(first+stripe, d.cols)
			addMoments(d.values[first:], d.rows, d.cols, d.sums[first:end], d.squares[first:end])
		}
		d.underflows = d.findUnderflow()
	})
	return d.sums, d.squares
}

// findUnderflow looks at the columns whose squares sum to next to nothing, which are nearly
// always all zeros.
func (d *denseRows[V]) findUnderflow() bool {
	var faint []int
	for j, squares := range d.squares {
		if squares < leastSquares {
			faint = append(faint, j)
		}
	}
	for i := range d.rows {
		row := d.row(i)
		for _, j := range faint {
			if underflows(row[j]) {
				return true
			}
		}
	}
	return false
}

func (d *denseRows[V]) Before(j int) int { return j * d.rows }

func (d *denseRows[V]) Norms(first int, abs, squares []float64) {
	_, own := d.summary()
	for k := range abs {
		abs[k], squares[k] = bounds(own[first+k], float64(d.rows))
	}
}

func (d *denseRows[V]) Sum(j int) (sum float64, known bool) {
	sums, _ := d.summary()
	return sums[j], true
}

func (d *denseRows[V]) Underflows() bool {
	d.summary()
	return d.underflows
}

// stripe is how many columns a pass takes down the rows at once. Their sums stay in the L1
// cache, and each row's piece is long enough for the processor to see a stream.
const stripe = 1024

func (d *denseRows[V]) Products(v, out []float64, threads int) {
	clear(out)
	stripes := (d.cols + stripe - 1) / stripe
	parts := min(parallel.Parts(threads, int64(len(d.values))), stripes)
	parallel.Do(parts, func(part int) {
		from, to := parallel.Range(stripes, part, parts)
		for first := from * stripe; first < to*stripe; first += stripe {
			addRows(d.values[first:], d.cols, v[:d.rows], out[first:min(first+stripe, d.cols)])
		}
	})
}

func (d *denseRows[V]) accumulate(list []int, x, out []float64) {
	for i := range out {
		row, sum := d.row(i), out[i]
		for k, j := range list {
			sum += x[k] * float64(row[j])
		}
		out[i] = sum
	}
}

// band is how many rows fill reads at once: enough to write whole cache lines of a column,
// and few enough that the lines it reads last until the neighbouring column wants them.
const band = 32

func (d *denseRows[V]) fill(list []int32, _ []int64) ([]int32, []float64) {
	values := hugepage.Make[float64](len(list) * d.rows)
	for top := 0; top < d.rows; top += band {
		height := min(band, d.rows-top)
		for k, j := range list {
			copyStrided(values[k*d.rows+top:][:height], d.values[top*d.cols+int(j):], d.cols)
		}
	}
	return nil, values
}

func copyStrided[V Value](to []float64, from []V, stride int) {
	for i := range to {
		to[i] = float64(from[i*stride])
	}
}
