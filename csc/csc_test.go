package csc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/csc"
)

// opaque hides a matrix's type, so that only At can read it.
type opaque struct{ mat.Matrix }

func TestConversionsAgreeWithDenseSums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		rows, cols := 1+random.IntN(9), 1+random.IntN(9)
		want := mat.NewDense(rows, cols, nil)
		builder := csc.NewBuilder(rows, cols)
		coo := sparse.NewCOO(rows, cols, nil, nil, nil)
		for range random.IntN(5 * rows * cols) {
			i, j, v := random.IntN(rows), random.IntN(cols), float64(random.IntN(9)-2)
			want.Set(i, j, want.At(i, j)+v)
			builder.Add(i, j, v)
			coo.Set(i, j, v)
		}
		nonZeros := 0
		for _, v := range want.RawMatrix().Data {
			if v != 0 {
				nonZeros++
			}
		}
		built, err := builder.Build()
		if err != nil {
			t.Fatal(err)
		}

		forms := map[string]mat.Matrix{
			"built": built, "csr": built.ToCSR(), "csr and back": built.ToCSR().ToCSC(),
			"transposed twice": built.T().T(), "dense": built.ToDense(),
			"sparse csc": built.ToSparse(), "sparse csr": built.ToCSR().ToSparse(),
			"coo": coo, "opaque": opaque{want}, "transpose": mat.DenseCopyOf(want.T()).T(),
			"view": want.Grow(2, 3).(*mat.Dense).Slice(0, rows, 0, cols),
		}
		for name, form := range forms {
			back, err := csc.FromMatrix(form)
			if err != nil {
				t.Fatalf("trial %d, %s: %v", trial, name, err)
			}
			if !mat.Equal(form, want) || !mat.Equal(back, want) || back.NonZeros() != nonZeros {
				t.Fatalf("trial %d, %s: got\n%v\nwant\n%v", trial, name, mat.Formatted(back), mat.Formatted(want))
			}
		}
	}
}

func TestFromMatrixSortsAndSumsSparseEntries(t *testing.T) {
	from := sparse.NewCSC(3, 2, []int{0, 3, 4}, []int{2, 0, 2, 1}, []float64{1, 2, 3, 4})
	got, err := csc.FromMatrix(from)
	if want := mat.NewDense(3, 2, []float64{2, 0, 0, 4, 4, 0}); err != nil || !mat.Equal(got, want) {
		t.Fatalf("got %v, %v", got, err)
	}
	if from.RawMatrix().Ind[0] != 2 {
		t.Error("the caller's indices were reordered")
	}
}

func TestWrapDoesNotCopy(t *testing.T) {
	values := []float64{1, 2, 3, 4, 5, 6}
	m, err := csc.WrapDense(2, 3, values)
	if err != nil {
		t.Fatal(err)
	}
	if _, indices, kept := m.Columns().Raw(); indices != nil || &kept[0] != &values[0] || m.At(1, 2) != 6 {
		t.Errorf("indices %v, values %v", indices, kept)
	}
}

func TestEmptyMatrices(t *testing.T) {
	noRows, err := csc.NewBuilder(0, 3).Build()
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []*csc.Matrix{nil, {}, noRows, (*csc.CSR)(nil).ToCSC()} {
		rows, _ := m.ToCSR().ToCSC().Dims()
		if rows != 0 || m.NonZeros() != 0 || !m.ToDense().IsEmpty() || m.ToSparse().NNZ() != 0 {
			t.Errorf("%v is not empty", m)
		}
	}
}

func TestBadInputNamesTheCause(t *testing.T) {
	second := func(_ any, err error) error { return err }
	build := func(rows, i int, values ...float64) error {
		b := csc.NewBuilder(rows, 2)
		for _, v := range values {
			b.Add(i, 1, v)
		}
		return second(b.Build())
	}
	two := []float64{1, 2}
	for _, c := range []struct {
		err  error
		want string
	}{
		{second(csc.Wrap(-1, 1, []int64{0, 0}, nil, nil)), "invalid shape"},
		{second(csc.Wrap(3, 2, []int64{0, 2}, []int32{0, 1}, two)), "2 columns need 3 offsets"},
		{second(csc.Wrap(3, 1, []int64{0, 2}, []int32{0}, two)), "indices"},
		{second(csc.Wrap(3, 2, []int64{0, 0, 2}, []int32{0, 3}, two)), "column 1"},
		{second(csc.Wrap(3, 2, []int64{0, 0, 2}, []int32{1, 0}, two)), "column 1"},
		{second(csc.Wrap(3, 2, []int64{0, 0, 2}, []int32{1, 1}, two)), "column 1"},
		{second(csc.WrapCSR(2, 3, []int64{0, 0, 2}, []int32{0, 3}, two)), "row 1"},
		{second(csc.WrapDense(1, 2, []float64{1, math.NaN()})), "NaN"},
		{second(csc.WrapDense(2, 2, two)), "needs 4 values, not 2"},
		{build(-2, 0), "invalid shape"},
		{build(2, 2, 1), "row 2, column 1 is outside"},
		{build(2, 0, math.Inf(1)), "row 0, column 1: value +Inf"},
		{build(2, 0, math.MaxFloat64, math.MaxFloat64), "Inf"},
		{second(csc.FromMatrix(nil)), "nil"},
		{second(csc.FromMatrix((*mat.Dense)(nil))), "nil"},
		{second(csc.FromMatrix(mat.NewDense(1, 2, []float64{0, math.NaN()}))), "row 0, column 1"},
		{second(csc.FromMatrix(sparse.NewCSR(2, 2, []int{0, 2}, []int{0, 1}, two))), "2 offsets and needs 3"},
		{second(csc.FromMatrix(sparse.NewCSR(2, 2, []int{0, 3, 2}, []int{0, 1}, two))), "do not rise"},
		{second(csc.FromMatrix(sparse.NewCSC(2, 1, []int{0, 2}, []int{0, 5}, two))), "row 5, column 0 is outside"},
		{second(csc.FromMatrix(sparse.NewCOO(2, 2, []int{0}, []int{0}, two))), "malformed"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got error %v, want one with %q", c.err, c.want)
		}
	}
}

func ExampleBuilder() {
	b := csc.NewBuilder(2, 3)
	b.Add(1, 2, 4)
	b.Add(0, 0, 1)
	b.Add(1, 2, 0.5)
	m, err := b.Build()
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(m.NonZeros(), m.At(1, 2))
	// Output: 2 4.5
}

func TestANilBuilderIsAnError(t *testing.T) {
	if m, err := (*csc.Builder)(nil).Build(); m != nil || err == nil {
		t.Errorf("got %v, %v", m, err)
	}
}
