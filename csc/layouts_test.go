package csc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/layouttest"
	"github.com/lariat-go/lariat/kernels"
)

func TestEveryLayoutReadsAsTheSameMatrix(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 100 {
		rows, density := make([][]float64, 1+random.IntN(70)), 1.3*random.Float64()
		cols := 1 + random.IntN(90)
		for i := range rows {
			rows[i] = make([]float64, cols)
			for j := range rows[i] {
				if random.Float64() < density {
					rows[i][j] = float64(float32(random.NormFloat64()))
				}
			}
		}
		want := mat.NewDense(len(rows), cols, slices.Concat(rows...))
		for _, l := range layouttest.All {
			x := l.Wrap(t, rows)
			entries := x.NonZeros()
			var converted [3]*kernels.Columns
			var group sync.WaitGroup
			for k := range converted {
				group.Go(func() { converted[k] = x.Columns() })
			}
			group.Wait()
			if _, _, values := x.Columns().Raw(); len(values) != entries || len(slices.Compact(converted[:])) != 1 {
				t.Fatalf("%v: it was converted twice, or has %d entries and not %d", l, len(values), entries)
			}
			for _, got := range []mat.Matrix{x, x.ToDense(), x.ToSparse(), x.ToCSR(), x.T().T()} {
				if !mat.Equal(got, want) {
					t.Fatalf("%v: the %T differs", l, got)
				}
			}
		}
	}
}

func TestFaultsInOtherLayouts(t *testing.T) {
	t.Run("float32", testFaults[float32])
	t.Run("float64", testFaults[float64])
}

func testFaults[V float32 | float64](t *testing.T) {
	byRows, byColumns := csc.WrapByRows[V], csc.WrapByColumns[V]
	nan, inf, ones := V(math.NaN()), V(math.Inf(-1)), []V{1, 1, 1}
	for _, c := range []struct {
		wrap    func(int, int, []int64, []int32, []V) (*csc.Matrix, error)
		offsets []int64
		indices []int32
		values  []V
		message string
	}{
		{byRows, nil, nil, ones, "a dense 2 × 3 matrix needs 6 values, not 3"},
		{byRows, nil, []int32{0, 1, 2}, ones, "there are indices, but no offsets"},
		{byRows, nil, nil, []V{1, 1, nan, 1, 1, 1}, "column 2, row 0: value is NaN"},
		{byRows, []int64{0, 3}, []int32{0, 1, 2}, ones, "2 rows need 3 offsets, not 2"},
		{byRows, []int64{0, 4, 3}, []int32{0, 1, 2}, ones, "row 0: offset 4 is beyond the 3 values"},
		{byRows, []int64{0, 1, 3}, nil, ones, "row 0: 1 values of 3, and no indices"},
		{byRows, []int64{0, 1, 3}, []int32{0, 1, 3}, ones, "row 1, column 3: index is out of range for dimension 3"},
		{byRows, []int64{0, 2, 3}, []int32{1, 0, -1}, ones, "row 1, column -1: index is out of range for dimension 3"},
		{byRows, []int64{0, 1, 3}, []int32{0, 2, 2}, ones, "row 1, column 2: index is repeated"},
		{byRows, []int64{0, 0, 3}, []int32{2, 0, 2}, ones, "row 1, column 2: index is repeated"},
		{byRows, []int64{0, 2, 3}, []int32{1, 0, 2}, []V{1, 1, inf}, "column 2, row 1: value is -Inf"},
		{byColumns, nil, nil, []V{1, 1, nan, 1, 1, 1}, "column 1, row 0: value is NaN"},
		{byColumns, []int64{0, 3}, []int32{0, 1, 2}, ones, "3 columns need 4 offsets, not 2"},
		{byColumns, []int64{0, 2, 2, 3}, []int32{1, 0, 1}, ones, "column 0, row 0: index is out of order, after 1"},
		{byColumns, []int64{0, 2, 2, 3}, []int32{0, 1, 2}, ones, "column 2, row 2: index is out of range for dimension 2"},
	} {
		if x, err := c.wrap(2, 3, c.offsets, c.indices, c.values); x != nil || err == nil || err.Error() != "csc: "+c.message {
			t.Errorf("got %v, want %s", err, c.message)
		}
	}
}

func TestOtherLayoutsMayBeEmpty(t *testing.T) {
	for _, shape := range [][2]int{{0, 0}, {0, 3}, {3, 0}} {
		for _, wrap := range []func(int, int, []int64, []int32, []float32) (*csc.Matrix, error){csc.WrapByRows[float32], csc.WrapByColumns[float32]} {
			x, err := wrap(shape[0], shape[1], nil, nil, nil)
			if err != nil {
				t.Fatal(err)
			}
			if rows, cols := x.Columns().Dims(); [2]int{rows, cols} != shape {
				t.Errorf("%v became %d × %d", shape, rows, cols)
			}
		}
	}
}
