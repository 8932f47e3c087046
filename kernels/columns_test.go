package kernels

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/malformed"
)

// matrices puts a column of n entries first, last, among short ones, and in
// storage without indices.
func (t *trial) matrices(n int) []*Columns {
	lengths := []int{n, 0, 1, n + 9, n, 0, 3, n}
	if n < 10 { // enough columns to fill several blocks
		for range 2*scanBlock + n {
			lengths = append(lengths, t.IntN(n+10))
		}
	}
	full, err := NewColumns(n, []int64{0, int64(n), int64(2 * n)}, nil, t.floats(2*n))
	if err != nil {
		t.Fatal(err)
	}
	return []*Columns{t.columns(n+9, lengths...), t.columns(n+1, n), full}
}

func TestScans(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		for _, c := range t.matrices(n) {
			rows, cols := c.Dims()
			x, all, want := t.floats(rows), t.floats(cols), make([]float64, cols)
			var list []int32
			for j := range want {
				want[j] = plainDot(c.Column(j), x, 1, 0)
				if t.IntN(4) > 0 {
					list = append(list, int32(j))
				}
			}
			c.Scan(0, x, all)
			t.agree("Scan", rows, all, want)

			rest, listed := t.floats(cols-cols/2), t.floats(len(list))
			c.Scan(cols/2, x, rest)
			if !slices.Equal(rest, all[cols/2:]) {
				t.Error("Scan depends on its first column")
			}
			c.ScanList(fenced(t, list), x, listed)
			for k, j := range list {
				if listed[k] != all[j] {
					t.Fatalf("column %d: ScanList gives %v, Scan %v", j, listed[k], all[j])
				}
			}
		}
	})
}

func TestNorms(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		for _, c := range t.matrices(n) {
			rows, cols := c.Dims()
			abs, squares := t.floats(cols), t.floats(cols)
			c.Norms(0, abs, squares)
			for j := range cols {
				var want, alone [2]float64
				for _, value := range c.Column(j).Values() {
					want[0] += math.Abs(value)
					want[1] += value * value
				}
				c.Norms(j, alone[:1], alone[1:])
				t.agree("Norms", 8*rows, alone[:], want[:])
				if alone != [2]float64{abs[j], squares[j]} {
					t.Fatalf("column %d: norms depend on its neighbours", j)
				}
			}
		}
	})
}

// Lanes that are loaded and then masked must leave no trace, even of a NaN.
func TestOtherRowsDoNotLeak(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		c := t.columns(2*n+20, 12, n)
		v, x := c.Column(1), slices.Repeat([]float64{math.NaN()}, 2*n+20)
		for _, i := range v.Indices() {
			x[i] = 1
		}
		got, want := []float64{0, Dot(v, x)}, plainDot(v, x, 1, 0)
		c.Scan(1, x, got[:1])
		t.agree("Scan and Dot", n, got, []float64{want, want})
	})
}

func TestVectorViews(t *testing.T) {
	c, err := NewColumns(2, []int64{0, 1, 3, 3}, []int32{1, 0, 1}, []float64{5, 6, 7})
	if err != nil {
		t.Fatal(err)
	}
	if v := c.Column(0).WithValues([]float64{9, 8}); v.Len() != 1 || Dot(v, []float64{1, 2}) != 18 {
		t.Errorf("WithValues holds %v at %v", v.Values(), v.Indices())
	}
	if v := c.Column(1); v.Indices() != nil || !slices.Equal(v.Values(), []float64{6, 7}) {
		t.Errorf("the full column holds %v at %v", v.Values(), v.Indices())
	}
	if v := c.Column(2); v.Len() != 0 || v.Indices() == nil {
		t.Error("the empty column looks full")
	}
	Vector{}.Prefetch()
	if Dot(Vector{}, nil) != 0 {
		t.Error("the zero Vector is not empty")
	}
}

func TestNewColumnsNamesTheFault(t *testing.T) {
	ones := []float64{1, 1, 1}
	for _, c := range []struct {
		rows    int
		offsets []int64
		indices []int32
		values  []float64
		cause   malformed.Cause
		message string
	}{
		{-1, []int64{0}, nil, nil, malformed.BadDimension, "dimension -1 is outside 0 to 2147483647"},
		{3, []int64{0, 3}, []int32{0}, ones, malformed.BadLength, "1 indices for 3 values"},
		{3, nil, nil, nil, malformed.BadOffsets, "offsets are empty; they must start with 0"},
		{3, []int64{1, 3}, nil, ones, malformed.BadOffsets, "offsets start at 1, not 0"},
		{3, []int64{0, 2}, nil, ones, malformed.BadOffsets, "offsets end at 2, but there are 3 values"},
		{3, []int64{0, 2, 1, 3}, []int32{0, 1, 2}, ones, malformed.BadOffsets, "column 1: offsets decrease from 2 to 1"},
		{3, []int64{0, 9, 3}, []int32{0, 1, 2}, ones, malformed.BadOffsets, "column 0: offset 9 is beyond the 3 values"},
		{2, []int64{0, 2, 3}, nil, ones, malformed.MissingIndices, "column 1: 1 values of 2, and no indices"},
		{3, []int64{0, 1, 3}, []int32{0, 1, 3}, ones, malformed.OutOfRange, "column 1, row 3: index is out of range for dimension 3"},
		{3, []int64{0, 1, 3}, []int32{0, -1, 2}, ones, malformed.OutOfRange, "column 1, row -1: index is out of range for dimension 3"},
		{3, []int64{0, 1, 3}, []int32{0, 2, 1}, ones, malformed.OutOfOrder, "column 1, row 1: index is out of order, after 2"},
		{3, []int64{0, 1, 3}, []int32{0, 2, 2}, ones, malformed.Duplicate, "column 1, row 2: index is repeated"},
		{3, []int64{0, 3}, nil, []float64{1, math.Inf(-1), 1}, malformed.NotFinite, "column 0, row 1: value is -Inf"},
	} {
		_, err := NewColumns(c.rows, c.offsets, c.indices, c.values)
		if fault, ok := errors.AsType[*malformed.Error](err); !ok || fault.Cause != c.cause || err.Error() != c.message {
			t.Errorf("got %v, want %s", err, c.message)
		}
	}
}
