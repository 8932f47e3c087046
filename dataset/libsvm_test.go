package dataset

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/csc"
)

func TestLIBSVM(t *testing.T) {
	const usual = "[[1.5 0 -2] [0 3 0]] [1 -1]"
	model := func(features, base int) Options { return Options{Model: &Schema{Features: features, IndexBase: base}} }
	wantRead(t, "data", []example{
		{content: "1 1:1.5 3:-2\n-1 2:3\n", want: usual},
		{content: "1 0:1.5 2:-2\n-1 1:3", want: usual},
		{content: "+1 3:-2e0 1:+1.5\r\n\r\n-1.0\t \t2:3.  \r\n", want: usual},
		{content: "1 1:1.5 3:-2\r-1 2:3\r", want: usual},
		{content: "\ufeff# 9:9\n  1 qid:7 1:1.5 2:0 3:-2#4:4\n-1 qid:8 2:3 # x\n#", want: usual},
		{content: "1\n2 2:1\n3 # none\n", want: "[[0 0] [0 1] [0 0]] [1 2 3]"},
		{content: "1 0:0 1:4 2:0\n", want: "[[0 4 0]] [1]"},
		{"1 1:4\n", "[[0 4]] [1]", Options{IndexBase: new(0)}},
		{"1 1:4\n", "[[0 4 0]] [1]", model(3, 0)},
		{"1 1:4 2:5\n2 1:6 2:7\n", "[[4 5 0] [6 7 0]] [1 2]", model(3, 1)},
		{"1 1:4 9:5\n", "[[4 0]] [1]", model(2, 1)},
		{"1:4 2:5\n", "[[4 5]] []", Options{Response: SkipResponse}},
	})
	wantRefused(t, "data.svm", []example{
		{content: "", want: "the file is empty"},
		{content: "# nothing\n\n", want: "no rows"},
		{content: "1\n2\n", want: "no feature columns"},
		{content: "1 1:1\n\n1 2:1 1:1 2:0\n", want: "line 3: index 2 is repeated"},
		{content: "1 1:1 2\n", want: `line 1: expected index:value, found "2"`},
		{content: "1 1:1 2:", want: `line 1: index 2: value "" is not a number`},
		{content: "1 1:1.5x\n", want: `value "1.5x" is not a number`},
		{content: "1 1:1 2:nan\n", want: `value "nan" is not a finite number`},
		{content: "1 1:1e999\n", want: "beyond the range"},
		{content: "1 1:1\ninf 1:1\n", want: `line 2: label "inf" is not a finite number`},
		{content: "1 -1:1\n", want: `index "-1" is not a whole number`},
		{content: "1,2 1:1\n", want: "multilabel"},
		{content: "1:1 2:1\n", want: "no label"},
		{content: "1 2000000000:1\n", want: "--max-cols"},
		{content: "1 18446744073709551617:1\n", want: "too large"},
		{"1 1:1\n1 0:1\n", "line 2: index 0 occurs, but --index-base is 1", Options{IndexBase: new(1)}},
		{"1 0:1\n", "the model numbers its columns from 1", model(3, 1)},
		{"1 1:1\n1 1:1 2:2 3:3\n", "line 2: the line is over the limit of 9 bytes", Options{Limits: Limits{LineBytes: 9}}},
		{"1 1:1\n1 " + strings.Repeat(" ", 2<<20), "line 2: the line is over", Options{Limits: Limits{LineBytes: 1 << 20}}},
		{"1 1:1\n1 1:1\n", "--max-rows", Options{Limits: Limits{Rows: 1}}},
		{"1 1:1\n", "choose columns of a table", Options{Target: "y"}},
	})
}

func TestLIBSVMDeclaredBase(t *testing.T) {
	const zero, one = "# Column indices are zero-based\n#\n", "# Column indices are one-based\n"
	model := func(base int, names ...string) Options {
		return Options{Model: &Schema{Features: 2, IndexBase: base, ColumnNames: names}}
	}
	wantRead(t, "data", []example{
		{content: zero + "1 1:4\n", want: "[[0 4]] [1]"},
		{content: one + "1 0:3 1:4\n", want: "[[3 4]] [1]"},
		{content: "1 1:4\n" + zero, want: "[[4]] [1]"},
		{zero + "1 1:4\n", "[[4]] [1]", Options{IndexBase: new(1)}},
		{zero + "1 1:4\n", "[[0 4]] [1]", model(1, "a", "b")},
		{zero + "1 1:4\n", "[[4 0]] [1]", model(1)},
		{one + "1 1:4\n", "[[4 0]] [1]", model(0)},
	})
	wantRefused(t, "data", []example{
		{"1 0:4\n", "fit it again with --index-base 0", model(1)},
		{one + "1 0:4\n", "the file says that it is one-based", model(0)},
	})
	shifted := model(1)
	shifted.IndexBase = new(0)
	wantNote(t, "1 0:4\n", shifted, "index 0 is taken for the model's index 1")
	wantNote(t, zero+"1 1:4\n", model(1), "the file says that it counts from 0, but is read from 1")
}

func TestLIBSVMWithNoNeedOfLabels(t *testing.T) {
	skip := Options{Response: SkipResponse}
	wantRead(t, "data.svm", []example{
		{"1,2 1:4\nspam 1:5\nnan 1:6\nham\nqid:1 1:7\n", "[[4] [5] [6] [0] [7]] []", skip},
		{"\n1:4\r\n \r\n# note\n1:5\n\n\n", "[[0] [4] [0] [5]] []", skip},
		{"1:4\n" + strings.Repeat("\n", 1<<20), "[[4]] []", skip},
		{"1 1:4\n\n1 1:5\n", "[[4] [5]] []", skip},
	})
	wantRefused(t, "data.svm", []example{{"a,b\n1,2\n", "this is not LIBSVM", skip}})
	wantNote(t, "1:4\n\n", skip, "the blank lines at the end are not taken for rows")
}

// largeLIBSVM spans several chunks, one line being longer than a chunk.
func largeLIBSVM(t *testing.T) (text string, x *csc.Matrix, y []float64) {
	const rows, cols = 3000, 60_000
	random := rand.New(rand.NewPCG(5, 6))
	builder := csc.NewBuilder(rows, cols)
	var b strings.Builder
	for i := range rows {
		y = append(y, random.NormFloat64())
		fmt.Fprint(&b, y[i])
		gap := 4000
		if i == 1234 {
			gap = 1
		}
		for j := random.IntN(gap); j < cols; j += 1 + random.IntN(gap) {
			v := random.NormFloat64()
			builder.Add(i, j, v)
			fmt.Fprintf(&b, " %d:%v", j+1, v)
		}
		b.WriteByte('\n')
	}
	x, err := builder.Build()
	must(t, err)
	return b.String(), x, y
}

// sameStorage is mat.Equal for matrices too large to visit cell by cell.
func sameStorage(a, b *csc.Matrix) bool {
	aOffsets, aIndices, aValues := a.Columns().Raw()
	bOffsets, bIndices, bValues := b.Columns().Raw()
	return slices.Equal(aOffsets, bOffsets) && slices.Equal(aIndices, bIndices) && slices.Equal(aValues, bValues)
}

func TestLIBSVMAcrossChunksAndThreads(t *testing.T) {
	text, x, y := largeLIBSVM(t)
	for _, threads := range []int{1, 2, 7} {
		data, err := read("data", []byte(text), Options{Threads: threads})
		must(t, err)
		if !sameStorage(data.X, x) || !slices.Equal(data.Y, y) {
			t.Errorf("%d threads read another problem", threads)
		}
		_, err = read("data", []byte(text+"1 x\n"+text+"y\n"), Options{Threads: threads})
		wantError(t, err, "line 3001:")
	}
}

func TestLIBSVMKeepsWidthAndBaseWhenSaved(t *testing.T) {
	x, err := csc.FromMatrix(mat.NewDense(2, 3, []float64{0, 0, 0, 0, 7, 0}))
	must(t, err)
	for base := range 2 {
		path := tempFile(t, "data.svm", "")
		must(t, Save(t.Context(), path, &Data{X: x, Y: []float64{1, 2}, IndexBase: base}))
		data, err := Open(path)
		must(t, err)
		if !mat.Equal(data.X, x) || data.IndexBase != base {
			t.Errorf("base %d came back as %d: %s", base, data.IndexBase, show(data))
		}
	}
}

func FuzzLIBSVM(f *testing.F) {
	fuzzFormat(f, LIBSVM, "1 1:1.5 3:-2e3\n-1 qid:2 2:3 0:0 # c\r\n\n+1\n", "\xff\xfe1\x00 \x001\x00:\x002\x00")
}
