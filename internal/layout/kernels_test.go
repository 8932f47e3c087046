package layout

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/lariat-go/lariat/internal/fence"
)

// fenced returns n small whole numbers, whose sums and products are exact in any order. They
// start right after a guard page, or end right before one.
func fenced[V Value | int32 | uint32 | uint64](t *testing.T, r *rand.Rand, n int, atEnd bool) []V {
	values := fence.Copy(t, make([]V, n), atEnd)
	for k := range values {
		values[k] = V(r.IntN(201) - 100)
	}
	return values
}

func TestRowKernelsMatchTheirTwins(t *testing.T) {
	t.Run("float32", testRowKernels[float32])
	t.Run("float64", testRowKernels[float64])
}

func testRowKernels[V Value](t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, rows := range []int{1, 3, 4, 5, 8, 11, 135} {
		for _, width := range []int{1, 2, 3, 4, 5, 7, 8, 9, 16, 35, stripe - 1, stripe} {
			for _, atEnd := range []bool{false, true} {
				stride := width + r.IntN(3)
				values, v := fenced[V](t, r, (rows-1)*stride+width, atEnd), fenced[float64](t, r, rows, atEnd)
				sums, squares := fenced[float64](t, r, width, atEnd), fenced[float64](t, r, width, atEnd)
				wantSums, wantSquares := slices.Clone(sums), slices.Clone(squares)
				addRows(values, stride, v, sums)
				addRowsGeneric(values, stride, v, wantSums)
				if !slices.Equal(sums, wantSums) {
					t.Fatalf("addRows differs from its twin on %d × %d", rows, width)
				}
				addMoments(values, rows, stride, sums, squares)
				addMomentsGeneric(values, rows, stride, wantSums, wantSquares)
				if !slices.Equal(sums, wantSums) || !slices.Equal(squares, wantSquares) {
					t.Fatalf("addMoments differs from its twin on %d × %d", rows, width)
				}
			}
		}
	}
}

func TestColumnKernelsMatchTheirTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, n := range append(Span[int32](0, 70), maxRun, 2*maxRun+21) {
		for _, atEnd := range []bool{false, true} {
			values, v := fenced[float32](t, r, int(n), atEnd), fenced[float64](t, r, int(n), atEnd)
			if got, want := dot(values, v), dotGeneric(values, v); got != want {
				t.Fatalf("dot of %d entries is %v, not %v", n, got, want)
			}
			sum, squares := moments(values)
			if wantSum, wantSquares := momentsGeneric(values); sum != wantSum || squares != wantSquares {
				t.Fatalf("moments of %d entries are %v and %v, not %v and %v", n, sum, squares, wantSum, wantSquares)
			}
		}
	}
}

func TestSparseKernelsMatchTheirTwins(t *testing.T) {
	t.Run("float32", testSparseKernels[float32])
	t.Run("float64", testSparseKernels[float64])
}

func testSparseKernels[V Value](t *testing.T) {
	const cols = 96
	r := rand.New(rand.NewPCG(5, 6))
	for _, n := range append(Span[int32](0, 140), maxRun+lookAhead, 2*maxRun+77) {
		for _, atEnd := range []bool{false, true} {
			indices, values := fenced[int32](t, r, int(n), atEnd), fenced[V](t, r, int(n), atEnd)
			for k := range indices {
				indices[k] = r.Int32N(cols)
			}
			all := unsafe.Slice((*summary)(unsafe.Pointer(&fenced[float64](t, r, 2*cols, atEnd)[0])), cols)
			want := slices.Clone(all)
			addSummaries(indices, values, all)
			addSummariesGeneric(indices, values, want)
			if !slices.Equal(all, want) {
				t.Fatalf("addSummaries differs from its twin on %d entries", n)
			}

			for _, length := range []int32{n, n - lookAhead + 1, n - lookAhead} {
				row, out := values[:max(length, 0)], fenced[float64](t, r, cols, atEnd)
				wantOut := slices.Clone(out)
				addSparse(3, indices, row, out)
				addSparseGeneric(3, indices, row, wantOut)
				if !slices.Equal(out, wantOut) {
					t.Fatalf("addSparse differs from its twin on %d entries of %d", len(row), n)
				}
			}

			indices = indices[max(len(indices)-maxRun, 0):]
			set, marks := fenced[uint32](t, r, cols/32, atEnd), fenced[uint64](t, r, (len(indices)+markGroup-1)/markGroup, atEnd)
			for w := range set {
				set[w] = r.Uint32()
			}
			wantMarks := slices.Clone(marks)
			mark(indices, set, marks)
			markGeneric(indices, set, wantMarks)
			if !slices.Equal(marks, wantMarks) {
				t.Fatalf("mark differs from its twin on %d entries", n)
			}
		}
	}
}
