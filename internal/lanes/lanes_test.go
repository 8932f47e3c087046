package lanes

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/lariat-go/lariat/kernels"
)

// mixedColumns has empty, sparse and full ones.
func mixedColumns(t *testing.T, rows, cols int) *kernels.Columns {
	r := rand.New(rand.NewPCG(1, 1))
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for j := range cols {
		for i := range int32(rows) {
			if r.IntN(3) < j%4 {
				indices, values = append(indices, i), append(values, r.NormFloat64())
			}
		}
		offsets = append(offsets, int64(len(values)))
	}
	columns, err := kernels.NewColumns(rows, offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	return columns
}

// Each fit makes a different number of scans, so the lanes end at different times.
func TestScansAreRightAndRepeatOnAnyThreads(t *testing.T) {
	const rows, cols = 700, 900
	columns := mixedColumns(t, rows, cols)
	run := func(count, threads int) (results [Width][]float64) {
		var working atomic.Int32
		data := Data{Columns: columns, Threads: threads}
		data.Run(t.Context(), count, func(ctx context.Context, k, _ int) {
			r := rand.New(rand.NewPCG(2, uint64(k)))
			for range k % 4 {
				if working.Add(1) > int32(threads) {
					t.Errorf("more than %d fits are working", threads)
				}
				v, list := make([]float64, rows), []int32{}
				for i := range v {
					v[i] = r.NormFloat64()
				}
				for j := range int32(cols) {
					if r.IntN(3) > 0 {
						list = append(list, j)
					}
				}
				out := make([]float64, len(list))
				working.Add(-1)
				From(ctx).Scan(list, v, out)
				for n, j := range list {
					if want := kernels.Dot(columns.Column(int(j)), v); !(math.Abs(out[n]-want) < 1e-12) {
						t.Errorf("lane %d of %d, column %d: got %v, want %v", k, count, j, out[n], want)
					}
				}
				results[k] = append(results[k], out...)
			}
		})
		return results
	}
	for count := 1; count <= Width; count++ {
		if !reflect.DeepEqual(run(count, 1), run(count, 3)) {
			t.Errorf("%d lanes depend on the number of threads", count)
		}
	}
}

func TestAPanicInOneFitReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	data := Data{Columns: mixedColumns(t, 5, 4), Threads: 1}
	data.Run(t.Context(), 3, func(ctx context.Context, k, _ int) {
		if k == 1 {
			panic("broken")
		}
		From(ctx).Scan([]int32{3}, make([]float64, 5), make([]float64, 1))
	})
}
