package lariat

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/lariat-go/lariat/internal/layouttest"
)

// narrowRows is randomRows with entries that float32 can hold.
func narrowRows(n, d int, loss Loss) ([][]float64, []float64) {
	rows, y := randomRows(n, d, loss)
	for _, row := range rows {
		for j, a := range row {
			row[j] = float64(float32(a))
		}
	}
	return rows, y
}

func TestEveryLayoutGivesTheSameAnswers(t *testing.T) {
	for _, loss := range []Loss{Squared, Logistic} {
		rows, y := narrowRows(90, 70, loss)
		options := Options{Loss: loss, Tol: 1e-12}
		single, ridge := options, options
		single.LambdaRatio, single.Standardize, ridge.L1Ratio = 0.3, true, new(0.0)
		answers := func(l layouttest.Layout) map[string][]float64 {
			model := must(Fit(t.Context(), l.Wrap(t, rows), y, single))
			cv := must(CrossValidate(t.Context(), l.Wrap(t, rows), y, CVOptions{PathOptions: PathOptions{Options: options, Lambdas: 3, MinRatio: 0.2}}))
			return map[string][]float64{
				"the model":           parameters(model),
				"the decision":        must(model.Decision(l.Wrap(t, rows))),
				"a narrower decision": must(model.Decision(l.Wrap(t, [][]float64{rows[0][:2], rows[1][:2]}))),
				"the ridge grid":      must(Grid(t.Context(), l.Wrap(t, rows), y, PathOptions{Options: ridge, Lambdas: 4})),
				"the held-out score":  cv.Mean,
			}
		}
		want := answers(layouttest.Layout{})
		for _, l := range layouttest.All[1:] {
			for name, got := range answers(l) {
				wantClose(t, fmt.Sprintf("%s, %v: %s", loss, l, name), got, want[name], 1e-5)
			}
		}
	}
}

func TestValuesOutOfRangeAreRefusedInEveryLayout(t *testing.T) {
	for scale, message := range map[float64]string{1e-200: "column 1: its values are too small", 1e200: "column 1: its values are too large"} {
		for _, l := range layouttest.All {
			if !l.Float32 {
				x := l.Wrap(t, [][]float64{{1, scale}, {0, -scale}, {2, 0}})
				_, err := Fit(t.Context(), x, []float64{1, 2, 4}, Options{Lambda: new(0.0)})
				wantError(t, err, message)
			}
		}
	}
}

// Nor may a result depend on whether another fit has converted the matrix.
func TestThreadsChangeNoBitInAnyLayout(t *testing.T) {
	rows, y := narrowRows(400, 2600, Squared)
	random := rand.New(rand.NewPCG(1, 2))
	weights := make([]float64, len(y))
	for i := range weights {
		weights[i] = random.Float64()
	}
	for _, l := range layouttest.All {
		x := l.Wrap(t, rows)
		fit := func(threads int) *Model {
			model := must(Fit(t.Context(), x, y, Options{LambdaRatio: 0.1, Weights: weights, Threads: threads}))
			model.Fit.Seconds = 0
			return model
		}
		want := fit(1)
		var group sync.WaitGroup
		group.Go(func() { x.Columns() })
		for threads := 1; threads <= 3; threads++ {
			group.Go(func() {
				if !reflect.DeepEqual(fit(threads), want) {
					t.Errorf("%v: the fit on %d threads differs", l, threads)
				}
			})
		}
		group.Wait()
	}
}

func TestASparseFitMakesNoWholeCopy(t *testing.T) {
	rows, y := narrowRows(1000, 1500, Squared)
	factors := slices.Repeat([]float64{1}, len(rows[0]))
	clear(factors[10:20])
	lower := slices.Repeat([]float64{math.Inf(-1)}, len(factors))
	copy(lower[30:], slices.Repeat([]float64{1e-3}, 10))
	for _, l := range layouttest.All {
		x := l.Wrap(t, rows)
		var model *Model
		for k, call := range []func(){
			func() {
				model = must(Fit(t.Context(), x, y, Options{LambdaRatio: 0.1, PenaltyFactors: factors, Lower: lower}))
			},
			func() { must(Fit(t.Context(), x, y, Options{LambdaRatio: 0.1, WarmStart: model})) },
			func() { must(model.Predict(x)) },
		} {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			call()
			runtime.ReadMemStats(&after)
			if allocated, values := after.TotalAlloc-before.TotalAlloc, uint64(8*x.NonZeros()); allocated >= values {
				t.Errorf("%v: call %d allocated %d bytes, and a copy of the values takes %d", l, k, allocated, values)
			}
		}
	}
}
