package kernels

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/lariat-go/lariat/internal/fence"
)

// eachSet runs test on every set that this processor and build have.
func eachSet(t *testing.T, test func(*testing.T)) {
	defer func(s set) { active = s }(active)
	for _, active = range supported() {
		t.Run(active.String(), test)
	}
}

// A trial makes seeded operands that touch a guard page at one end.
type trial struct {
	*testing.T
	*rand.Rand
	atEnd   bool
	results []float64
}

// sweep runs test for every set and length, once against each guard page. The
// two runs see the same numbers at different alignments, and must agree exactly.
func sweep(t *testing.T, test func(t *trial, n int)) {
	lengths := []int{127, 128, 129, 1000, scanLimit - 1, scanLimit, 2048 + 16, 2048 + 63, maxRun, maxRun + 1, 2*maxRun + 13}
	for n := range 71 {
		lengths = append(lengths, n)
	}
	eachSet(t, func(t *testing.T) {
		for _, n := range lengths {
			t.Run(fmt.Sprint(n), func(t *testing.T) {
				var results [2][]float64
				for side := range results {
					trial := &trial{T: t, Rand: rand.New(rand.NewPCG(1, uint64(n))), atEnd: side == 1}
					test(trial, n)
					results[side] = trial.results
				}
				if !slices.Equal(results[0], results[1]) {
					t.Error("results depend on alignment")
				}
			})
		}
	})
}

func fenced[T any](t *trial, data []T) []T { return fence.Copy(t.T, data, t.atEnd) }

func (t *trial) floats(n int) []float64 {
	x := fenced(t, make([]float64, n))
	for i := range x {
		x[i] = 2*t.Float64() - 1
	}
	return x
}

// grouped views x as arrays of floats.
func grouped[T any](x []float64) []T {
	var group T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*8/int(unsafe.Sizeof(group)))
}

// columns returns random columns of the given lengths.
func (t *trial) columns(rows int, lengths ...int) *Columns {
	offsets, indices := []int64{0}, []int32{}
	for _, n := range lengths {
		for row := 0; n > 0; row++ {
			if t.IntN(rows-row) < n {
				indices = append(indices, int32(row))
				n--
			}
		}
		offsets = append(offsets, int64(len(indices)))
	}
	c, err := NewColumns(rows, fenced(t, offsets), fenced(t, indices), t.floats(len(indices)))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// vectors returns a full vector and a sparse one, each of n entries.
func (t *trial) vectors(n int) []Vector {
	return []Vector{Dense(t.floats(n)), t.columns(n+n/2+1, n).Column(0)}
}

// agree compares sums of n terms, each at most 1 in size.
func (t *trial) agree(what string, n int, got, want []float64) {
	t.Helper()
	t.results = append(t.results, got...)
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 2e-15*float64(n)) {
			t.Fatalf("%s: result %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

// plainDot is Σ vᵢ·x[i·stride+lane], written to share nothing with the kernels.
func plainDot(v Vector, x []float64, stride, lane int) (sum float64) {
	for k, value := range v.Values() {
		sum += value * x[rowOf(v, k)*stride+lane]
	}
	return sum
}

func rowOf(v Vector, k int) int {
	if indices := v.Indices(); indices != nil {
		return int(indices[k])
	}
	return k
}
