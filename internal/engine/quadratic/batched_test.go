package quadratic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/kernels"
)

// stridedForm has columns of ones, each on every stride-th row from its start, and no intercept.
func stridedForm(t *testing.T, stride int, starts []int) (*design.Matrix, *Form) {
	t.Helper()
	const rows = 1<<20 + 100
	offsets, indices := []int64{0}, []int32{}
	for _, start := range starts {
		for i := start; i < rows; i += stride {
			indices = append(indices, int32(i))
		}
		offsets = append(offsets, int64(len(indices)))
	}
	columns, err := kernels.NewColumns(rows, offsets, indices, slices.Repeat([]float64{1}, len(indices)))
	if err != nil {
		t.Fatal(err)
	}
	m, err := design.New(columns, nil, false, 2)
	if err != nil {
		t.Fatal(err)
	}
	q := &Form{X: make([]float64, len(starts)), residual: make([]float64, rows), total: rows}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range q.residual {
		q.residual[i] = random.Float64()
	}
	for j := range starts {
		column, term := columns.Column(j), penalty.Term{L1: 1000, Bounds: penalty.Bounds{Lower: -vec.Inf, Upper: vec.Inf}}
		q.coordinates = append(q.coordinates, coordinate{column: column, step: 1 / float64(column.Len()), Term: term})
	}
	return m, q
}

// Steps on orthogonal columns are the same together as in turn. Those on equal ones would overshoot.
func TestStepsAreTakenTogetherOnlyIfTheyDoNotInterfere(t *testing.T) {
	for want, starts := range map[bool][]int{true: {0, 1, 2, 3}, false: {0, 0, 0, 0, 1}} {
		m, q := stridedForm(t, 4, starts)
		_, plain := stridedForm(t, 4, starts)
		order, gradient := layout.Span[int32](0, len(starts)), make([]float64, len(starts))
		var b batch
		energy, plainEnergy := b.sweep(m, q, order, gradient), plain.Sweep(order, gradient)
		if math.Abs(energy-plainEnergy) > 1e-9*energy || !floats.EqualApprox(q.X, plain.X, 1e-9) || !floats.EqualApprox(q.residual, plain.residual, 1e-9) {
			t.Errorf("%v: reached %v, and in turn %v", starts, q.X, plain.X)
		}
		if together := len(b.moves) > 0 && floats.Equal(b.moves, q.X); together != want {
			t.Errorf("%v: together is %v", starts, together)
		}
	}
}
