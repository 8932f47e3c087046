package solvers

import (
	"cmp"
	"errors"
	"runtime"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

const epsilon = 0x1p-52

// task is a checked Problem in the solvers' own units. They minimise totalWeight·F,
// a plain sum over rows, so that unweighted data needs no scaling.
type task struct {
	matrix     *csc.Matrix
	columns    *kernels.Columns
	rows, cols int
	threads    int

	ones        []float64
	weights     []float64 // the largest is 1
	totalWeight float64
	uniform     bool // every weight is 1
	heaviest    int  // a row whose weight is 1

	intercept  bool
	loss       loss
	signs      []float64 // the labels of a logistic loss, and otherwise nil
	penalty    penalty
	constraint *Constraint
}

func newTask(p *Problem, threads int) (*task, error) {
	t := &task{
		matrix: p.X, columns: p.X.Columns(), threads: cmp.Or(threads, runtime.GOMAXPROCS(0)),
		intercept: !p.NoIntercept, constraint: p.Constraint,
		penalty: penalty{l1Ratio: 1, factors: p.PenaltyFactors, lower: p.Lower, upper: p.Upper},
	}
	t.rows, t.cols = p.X.Dims()
	if p.L1Ratio != nil {
		t.penalty.l1Ratio = *p.L1Ratio
	}
	err := t.setWeights(p.Weights)
	if err == nil && p.Standardize {
		err = t.standardize()
	}
	if err != nil {
		return nil, err
	}
	if p.Loss == Logistic {
		t.signs = p.Y
		t.loss, err = newLogistic(t)
	} else {
		t.loss, err = newSquared(t, p.Y)
	}
	return t, err
}

func (t *task) setWeights(weights []float64) error {
	t.ones = slices.Repeat([]float64{1}, t.rows)
	t.weights, t.totalWeight, t.uniform = t.ones, float64(t.rows), true
	if weights == nil {
		return nil
	}
	largest := slices.Max(weights)
	if largest == 0 {
		return errors.New("weights: all are zero")
	}
	if slices.Min(weights) == largest {
		return nil
	}
	t.weights = make([]float64, t.rows)
	for i, w := range weights {
		t.weights[i] = w / largest
	}
	t.totalWeight, t.uniform, t.heaviest = t.sum(t.weights), false, slices.Index(weights, largest)
	return nil
}

// standardize scales each column's penalty, which leaves the matrix as it is.
func (t *task) standardize() error {
	scales := make([]float64, t.cols)
	parts := parallel.Parts(t.threads, int64(t.matrix.NonZeros()))
	parallel.Do(parts, func(part int) {
		from, to := parallel.Range(t.cols, part, parts)
		for j := from; j < to; j++ {
			scales[j] = t.deviation(t.columns.Column(j))
		}
	})
	for j, scale := range scales {
		switch {
		case t.penalty.excludes(j), scale == 0 && !vanishes(t.columns.Column(j)):
			scales[j] = 1
		case scale < tinyValue:
			return columnRangeError(j, "small")
		case !(scale <= hugeValue):
			return columnRangeError(j, "large")
		}
	}
	t.penalty.scales = scales
	return nil
}

// sum adds at most one value for each row.
func (t *task) sum(values []float64) float64 { return dot(values, t.ones) }
