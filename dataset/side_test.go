package dataset

import (
	"fmt"
	"strings"
	"testing"
)

func TestReadNumbers(t *testing.T) {
	for content, want := range map[string]string{
		"\ufeff1\r\n# note\r\n\r\n 0.5 \r\nInf": "[1 0.5 +Inf]",
		npyOf(t, []float32{0, 2}):               "[0 2]",
	} {
		got, err := ReadNumbers(t.Context(), tempFile(t, "weights", content), Options{})
		if err != nil || fmt.Sprint(got) != want {
			t.Errorf("%q: got %v, %v; want %s", content, got, err, want)
		}
	}
	for content, want := range map[string]string{
		"":           "weights: the file is empty",
		"# none\n":   "no values",
		"1\n\nnan\n": "weights: line 3: the value is missing",
		"1\n2 3\n":   `line 2: "2 3" is not a number`,
		"0,1\n1,5\n": `line 1: "0,1" could be one number or two`,
	} {
		_, err := ReadNumbers(t.Context(), tempFile(t, "weights", content), Options{})
		wantError(t, err, want)
	}
}

func TestLabelsFile(t *testing.T) {
	matrix := npyOf(t, []float64{5, 6})
	labels := func(content string) Options { return Options{Labels: tempFile(t, "labels", content)} }
	wantRead(t, "data", []example{
		{matrix, "[[5] [6]] [1 -1]", labels("+1\n-1\n")},
		{matrix, "[[5] [6]] [1 -1]", labels("price\n1\n-1\n")},
		{matrix, "[[5] [6]] [1 -1]", labels(",price\n0,1\n1,-1\n")},
		{matrix, "[[5] [6]] [0 3]", labels(npyOf(t, []int64{0, 3}))},
		{matrix, "[[5] [6]] [1 0] [ham spam]", labels("\"kind\"\n\"spam\"\n\"ham\"\n")},
		{"a\n5\n6\n", "[[5] [6]] [1 2] [a]", labels("1\n2\n")},
	})
	wantRefused(t, "data", []example{
		{matrix, "there are 2 rows, but", labels("1\n2\n3\n")},
		{matrix, "has 3 labels", labels("ham\nspam\nham\n")},
	})
}

func TestSideFiles(t *testing.T) {
	const table = ",id,a,c,y\n7,k,1,p,0\n3,m,2,q,0\n5,n,3,p,0\n"
	for _, c := range []struct {
		kind          Side
		content, want string
	}{
		{RowNumbers, "w\n1\nyes\n50%\n", "[{w [1 1 0.5]}]"},
		{RowNumbers, "Weights of May\n\nw\n1\n2\n3\n", "[{w [1 2 3]}]"},
		{RowNumbers, ",0\n3,20\n5,30\n7,10\n", "[{0 [10 20 30]}]"},
		{RowNumbers, "\"x\"\n\"1\" 10\n\"2\" 20\n\"3\" 30\n", "[{x [10 20 30]}]"},
		{RowNumbers, "ID;w\nn;0,3\nm;0,2\nk;0,1\n", "[{w [0.1 0.2 0.3]}]"},
		{RowNumbers, "1,2,3\n", "[{ [1 2 3]}]"},
		{RowNumbers, ",w\n7,1\n3,2\n4,3\n", "no row, or several, for the data's row 3"},
		{RowNumbers, "a,w\n1,1\n2,2\n3,3\n", `go by "a", which is a feature`},
		{RowNumbers, "w\n1\n\"\"\n3\n", "line 3: the value is missing"},
		{RowNumbers, "u,v,w\n1,2,3\n1,2,3\n1,2,3\n", "has 3 columns"},
		{RowNumbers, "1\n2,5\n3\n", "could be one number or two"},
		{RowLabels, "very good\nvery bad\nvery good\n", "[{ [1 0 1]}]"},
		{RowLabels, "fold\n4\n2.0\n2\n", "[{fold [4 2 2]}]"},
		{RowLabels, "Smith, J\nJones, K\nSmith, J\n", "[{ [1 0 1]}]"},
		{RowTable, "y,label\n1,0\n3,4\n5,6\n", "[{y [1 3 5]} {label [0 4 6]}]"},
		{RowTable, ",a\n5,1\n7,2\n3,3\n", "[{a [2 3 1]}]"},
		{RowTable, "0.5\n-2\n1\n", "[{ [0.5 -2 1]}]"},
		{RowTable, "0.5 1\n-2 3\n0 0\n", "[{ [0.5 -2 0]} { [1 3 0]}]"},
		{ColumnNumbers, "c=q,3\na,inf\nc=p,2\n", "[{ [+Inf 2 3]}]"},
		{ColumnNumbers, "c,a\n2,1\n", "[{ [1 2 2]}]"},
		{ColumnNumbers, "sep=;\nfactor;name\n2;c\n1;a\n", "[{factor [1 2 2]}]"},
		{ColumnNumbers, "Study\nMay 2024\n\nname,factor\nc,2\na,1\n", "[{factor [1 2 2]}]"},
		{RowNumbers, "w,id\n3,n\n2,m\n1,k\n", "[{w [1 2 3]}]"},
		{ColumnNumbers, "1\n2\n", "[{ [1 2 2]}]"},
		{ColumnNumbers, "name,factor\na,1\nb,2\nc,3\n", `it names "b" twice, or that is not a feature`},
		{ColumnNumbers, "a,1\nc=p,2\n", `no value for the column "c=q"`},
		{ColumnLabels, "age\r\n\"age\"\r\nhome town\r\n", "[{ [0 0 1]}]"},
		{ColumnLabels, "1\n1.0\n2\n", "[{ [1 1 2]}]"},
		{ColumnLabels, "column,group\nc,one\na,two\n", "[{group [1 0 0]}]"},
	} {
		data, err := read("data.csv", []byte(table), Options{Ignore: []string{"id"}})
		must(t, err)
		columns, err := data.ReadSide(t.Context(), tempFile(t, "side", c.content), c.kind, Options{})
		if got := fmt.Sprint(columns, err); c.want[0] == '[' && got != c.want+" <nil>" || !strings.Contains(got, c.want) {
			t.Errorf("%q:\n got %s\nwant %s", c.content, got, c.want)
		}
	}
}

func TestAnIndexWithNothingToMatchIsRefused(t *testing.T) {
	_, err := read("data", []byte("a\n5\n6\n"), Options{Labels: tempFile(t, "labels", ",y\n1,7\n0,8\n")})
	wantError(t, err, "neither counts the rows nor matches an index of the data")
}
