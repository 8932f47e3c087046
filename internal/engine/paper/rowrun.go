package paper

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/random"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/prefetch"
	"github.com/lariat-go/lariat/kernels"
)

// rowRun is what the methods that sample rows share.
type rowRun struct {
	*rowForm
	Run
	slopes []float64 // the stored gradients: one number a row
	order  []int32
	epochs int // finished since the reset
}

// start returns the variables to start from.
func (r *rowRun) start() []float64 {
	if r.rowForm == nil {
		r.rowForm = newRowForm(r.Point)
		r.slopes = make([]float64, r.n)
	}
	r.epochs = 0
	return r.variables()
}

// draw returns an epoch's worth of picks from [0, count).
func (r *rowRun) draw(count int) []int32 {
	r.order = vec.Resized(r.order, count)
	r.Random.Draw(r.order, count)
	return r.order
}

// prefetch readies the next pick's first row, and where to find the one after. Waiting for
// a random row otherwise takes as long as its step.
func (r *rowRun) prefetch(picks []int32, batch int) {
	if len(picks) < 2 {
		return
	}
	offsets, _, _ := r.rows.Raw()
	i := int(picks[0]) * batch
	row := r.rows.Column(i)
	prefetch.Slice(row.Indices())
	prefetch.Slice(row.Values())
	for _, perRow := range [...][]float64{r.slopes, r.loss.Responses, r.matrix.Weights} {
		prefetch.Slice(perRow[i : i+1])
	}
	prefetch.Slice(offsets[int(picks[1])*batch:][:2])
}

// cancelled is for epochs whose steps each cost all the columns, which can be very long.
func (r *rowRun) cancelled(step int) bool { return step%16 == 15 && r.Budget.Cancelled() }

func (r *rowRun) Mu() float64 { return 0 }

// batches returns how many runs of batch rows there are. The last may be short.
func (r *rowRun) batches(batch int) int { return (r.n + batch - 1) / batch }

// stepUnit returns 1/L_b, times the caller's step scale. L_b is the largest Lipschitz
// constant of a batch's gradient, where batches are weighted so that f is their mean.
func (r *rowRun) stepUnit(batch int) float64 {
	largest, power := 0.0, newPowerMethod(r.rowForm, batch)
	for first := 0; first < r.n; first += batch {
		largest = max(largest, power.curvature(first, min(first+batch, r.n)))
	}
	largest *= r.p.Family.Smoothness
	largest *= float64(r.batches(batch)) / float64(r.n)
	return cmp.Or(r.Tuning.StepScale, 1) / max(largest, design.Tiny*design.Tiny)
}

type powerMethod struct {
	*rowForm
	random            random.Source
	onRows, onColumns []float64
}

func newPowerMethod(f *rowForm, batch int) powerMethod {
	width, _ := f.rows.Dims()
	return powerMethod{f, random.New(0), make([]float64, batch), make([]float64, width)}
}

// curvature returns the largest eigenvalue of Σ wᵢaᵢaᵢᵀ over a run of rows. For several rows
// it can be low by a small factor, which is well inside the margin of SAGA's step.
func (m powerMethod) curvature(first, end int) (largest float64) {
	const iterations = 10
	u, weights := m.onRows[:end-first], m.matrix.Weights[first:end]
	for k := range u {
		values := m.rows.Column(first + k).Values()
		largest = max(largest, weights[k]*vec.Dot(values, values))
		u[k] = float64(m.random.Below(1<<20)) - 1<<18
	}
	if len(u) == 1 || largest == 0 {
		return largest
	}
	floats.Scale(1/floats.Norm(u, 2), u)
	for range iterations {
		for k := range u {
			kernels.Axpy(math.Sqrt(weights[k])*u[k], m.rows.Column(first+k), m.onColumns)
		}
		for k := range u {
			u[k] = math.Sqrt(weights[k]) * kernels.Dot(m.rows.Column(first+k), m.onColumns)
		}
		for k := range u {
			row := m.rows.Column(first + k)
			for e, indices := 0, row.Indices(); e < row.Len(); e++ {
				m.onColumns[vec.RowOf(indices, e)] = 0
			}
		}
		growth := floats.Norm(u, 2)
		if growth == 0 {
			break
		}
		floats.Scale(1/growth, u)
		largest = max(largest, growth)
	}
	return largest
}
