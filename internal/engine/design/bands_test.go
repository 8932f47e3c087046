package design

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/kernels"
)

// Small whole numbers add up exactly in any order, so bands must change no bit.
func TestBandsMeetEveryEntryOnce(t *testing.T) {
	const rows = 3*bandRows + 17
	random := rand.New(rand.NewPCG(1, 2))
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for _, c := range []struct{ from, to, step int }{
		{0, rows, 1}, {0, 0, 1}, {0, rows, 3}, {5, rows, 50_000}, {0, 1000, 1}, {rows - 1000, rows, 1},
		{bandRows - 300, bandRows, 1}, {bandRows, bandRows + 300, 1}, {0, rows, 1024}, {bandRows / 2, 2 * bandRows, 7},
	} {
		for i := c.from; i < c.to; i += c.step {
			indices, values = append(indices, int32(i)), append(values, float64(1+random.IntN(9)))
		}
		offsets = append(offsets, int64(len(values)))
	}
	storage, err := kernels.NewColumns(rows, offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	v := make([]float64, rows)
	for i := range v {
		v[i] = float64(random.IntN(9))
	}
	var columns []Column
	var x, products []float64
	for j := range len(offsets) - 1 {
		columns, x = append(columns, Column{Vector: storage.Column(j)}), append(x, float64(j-2))
		products = append(products, kernels.Dot(storage.Column(j), v))
	}
	sum := slices.Clone(v)
	Accumulate(columns, x, sum)

	for threads := 1; threads <= 3; threads++ {
		m, err := New(storage, nil, true, threads)
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, m.Cols)
		if m.Products(columns, v, got); !slices.Equal(got, products) {
			t.Errorf("%d threads: the products are %v, want %v", threads, got, products)
		}
		clear(got)
		if m.ScanInWindows(layout.Span[int32](0, m.Cols), v, got); !slices.Equal(got, products) {
			t.Errorf("%d threads: the scan gives %v, want %v", threads, got, products)
		}
		got = slices.Clone(v)
		if m.Accumulate(columns, x, got); !slices.Equal(got, sum) {
			t.Errorf("%d threads: the sum differs", threads)
		}
	}
}
