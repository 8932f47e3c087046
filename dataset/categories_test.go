package dataset

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/internal/survey"
)

func TestColumnsOfWords(t *testing.T) {
	wantRead(t, "data.csv", []example{
		{content: "c,y\nb,1\n,2\na,3\n?,4\nb,5\n", want: "[[0 1 0] [0 0 1] [1 0 0] [0 0 1] [0 1 0]] [1 2 3 4 5] [c=a c=b c=(missing)]"},
		{content: "c,y\nyes,1\nno,2\nmaybe,3\nno,4\n", want: "[[0 0 1] [0 1 0] [1 0 0] [0 1 0]] [1 2 3 4] [c=maybe c=no c=yes]"},
		{content: "c,y\nTRUE,1\nunsure,2\nTRUE,3\n", want: "[[1 0] [0 1] [1 0]] [1 2 3] [c=TRUE c=unsure]"},
		{content: "c,y\nGolf,1\n911,2\nGolf,3\n", want: "[[0 1] [1 0] [0 1]] [1 2 3] [c=911 c=Golf]"},
		{content: "c,y\n+,1\n-,2\n,3\n", want: "[[1 0 0] [0 1 0] [0 0 1]] [1 2 3] [c=+ c=- c=(missing)]"},
		{content: "c,y\nroom 1,p\nroom 2,q\nroom 1,q\n", want: "[[1 0] [0 1] [1 0]] [0 1 1] [c=room 1 c=room 2] [p q]"},
		{"c,y\n10,1\n2.0,2\n2,3\n007,4\n", "[[0 0 1] [1 0 0] [1 0 0] [0 1 0]] [1 2 3 4] [c=2 c=007 c=10]", Options{Categorical: []string{"c"}}},
		{"#f00,3\n#0f0,4\n#f00,5\n", "[[0 1] [1 0] [0 1]] [3 4 5] [1=#0f0 1=#f00]", Options{Target: "2"}},
		{"e,x\np,y\ne,y\np,x\n", "[[1 0] [0 1] [0 1] [1 0]] [0 1 0 1] [2=x 2=y] [e p]", Options{Target: "1"}},
		{content: "a,b,y\n7.3%,(€5),$1\n\"-2 %\",1 200 €,\"-$1,000.50\"\n", want: "[[0.073 -5] [-0.02 1200]] [1 -1000.5] [a b]"},
		{content: "a;y\n1.200,50 €;1\n3,5 €;2\n", want: "[[1200.5] [3.5]] [1 2] [a]"},
	})
}

func TestMissingNumbers(t *testing.T) {
	const table = "a,s,c,y\n1,yes,p,1\nNA,no,q,2\n0,,p,3\n5,no,p,4\n"
	wantRead(t, "data.csv", []example{
		{table, "[[1 1 1 0] [2 0 0 1] [0 0.3333333333333333 1 0] [5 0 1 0]] [1 2 3 4] [a s c=p c=q]", Options{Missing: MissingMean}},
		{table, "[[1 1 1] [5 0 1]] [1 4] [a s c=p]", Options{Missing: MissingDrop}},
		{"a,y\n1e308,1\n1e308,2\n,3\n", "[[1e+308] [1e+308] [1e+308]] [1 2 3] [a]", Options{Missing: MissingMean}},
		{"a,y\n1,p\n2,\n3,q\n", "[[1] [3]] [0 1] [a] [p q]", Options{Missing: MissingDrop}},
		{"1,5\n2,\n3,\n4,\n", "[[5] [5] [5] [5]] [1 2 3 4]", Options{Missing: MissingMean, Target: "1"}},
	})
	wantRefused(t, "data.csv", []example{
		{"a,y\n,1\n2,\n3,3\n", "add --missing drop", Options{}},
		{"a,y\n1,1\n2,\n", "add --missing drop", Options{Missing: MissingMean}},
		{"a,b,y\n1,,1\n2,,2\n", "as it is in every row; to read the table, add --ignore b", Options{Missing: MissingMean}},
		{"a,b,y\n1,,1\n,2,2\n", "leaves none", Options{Missing: MissingDrop}},
	})
}

func TestWordsThatWouldHideAMistake(t *testing.T) {
	var weights strings.Builder
	for k := range 90 {
		fmt.Fprintf(&weights, "%d kg,1\n", k/3)
	}
	wantRefused(t, "data.csv", []example{
		{content: "a,y\n1,1\n2,2\n3O,3\n", want: `line 4, column 1 ("a"): "3O" is not a number, and the column mixes 2 numbers with 1 word`},
		{content: "a,y\n4,1\n2,2\nno,3\n", want: `"no" is not a number`},
		{content: "a,y\n" + strings.Repeat("x,1\n", 100) + strings.Repeat("5,1\n", 300), want: "mixes 300 numbers with 100 words"},
		{content: "a,y\n5 Jan 2024,1\n5 Jan 2024,2\n", want: "dates or times"},
		{content: "a;y\n05.01.2024;1\n05.01.2024;2\n", want: "dates or times"},
		{content: "a,y\nann,1\nbo,2\ncy,3\n", want: "nearly all distinct"},
		{content: "a,y\n" + weights.String(), want: "numbers with a unit"},
		{content: "a,y\n$1,1\n€2,2\n", want: `"€2" is not in the unit of the cells above`},
		{content: "a,a=p,y\np,1,1\np,2,2\n", want: `two features would be named "a=p"`},
		{"a,y\np,1\nq,2\nr,3\nr,4\n", "--max-cols", Options{Limits: Limits{Cols: 2}}},
	})
}

func schemaOf(data *Data) *Schema {
	_, cols := data.X.Dims()
	return &Schema{Features: cols, IndexBase: 1, ColumnNames: data.ColumnNames, ClassNames: data.ClassNames, Target: data.Target, Reading: data.Reading}
}

func TestATableIsReadAsItsModelWas(t *testing.T) {
	for _, c := range []struct {
		train   string
		options Options
		tests   map[string]string
	}{
		{"c,a,y\nx,1,5\nz,3,6\nx,,7\n", Options{Missing: MissingMean}, map[string]string{
			"a,c\n4,Z\n,\n":      "[[0 1 4] [0 0 2]] [] [c=x c=z a]",
			"z,4\n":              "[[0 1 4]] [] [c=x c=z a]",
			"c=x,c=z,a\n1,0,9\n": "[[1 0 9]] [] [c=x c=z a]",
			"c\ta\r\nx\t0,5\r\n": "[[1 0 0.5]] [] [c=x c=z a]",
		}},
		{"5,id1,x,1\n6,id2,z,2\n7,id3,x,3\n", Options{Target: "1", Ignore: []string{"2"}}, map[string]string{
			",id9,z,4\n": "[[0 1 4]] [] [3=x 3=z 4]",
			"id9,z,4\n":  "[[0 1 4]] [] [3=x 3=z 4]",
			"new,4\n":    "[[0 0 4]] [] [3=x 3=z 4]",
		}},
		{"town,y\nNew York,1\nNew York,2\nSan Jose,3\n", Options{}, map[string]string{
			"town\nSan Jose\n\nNew York\n": "[[0 1] [0 0] [1 0]] [] [town=New York town=San Jose]",
		}},
		{"a\ty\n1.250\t1\n", Options{Decimal: ','}, map[string]string{
			"a\n\n1\n\n2\n":    "[[1] [2]] [] [a]",
			"a\n12.400\n":      "[[12400]] [] [a]",
			"a\n12.400\n1.5\n": "[[12.4] [1.5]] [] [a]",
		}},
		{"1:2\n3:4\n", Options{Delimiter: ':', Target: "1"}, map[string]string{"5:6\n": "[[6]] []"}},
		{"7,8,9\n1,2,3\n", Options{Header: new(true), Target: "9"}, map[string]string{"8,7,9\n1,2,3\n": "[[2 1]] [] [7 8]"}},
		{"n,n,y\n1,2,3\n", Options{Ignore: []string{"2"}}, map[string]string{"n,n\n4,5\n": "[[4]] [] [n]"}},
	} {
		trained, err := read("train", []byte(c.train), c.options)
		must(t, err)
		for content, want := range c.tests {
			wantRead(t, "test", []example{{content, want, Options{Model: schemaOf(trained), Response: SkipResponse}}})
		}
	}
}

// TestMixedTablesEqualADenseEncoding exercises the merge of numbers, gaps and indicators in place.
func TestMixedTablesEqualADenseEncoding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const rows = 400
	var text strings.Builder
	text.WriteString("a,c,b,d,e,y\n")
	var want [rows][9]float64
	var sum, present float64
	var gaps []int
	for i := range want {
		a, c, b, d, e := random.IntN(3), random.IntN(3), random.IntN(4), random.IntN(3), random.IntN(2)
		want[i] = [9]float64{0: float64(a), 4: float64(b), 8: float64(e)}
		want[i][1+c], want[i][5+d] = 1, 1
		cell := fmt.Sprint(b)
		if random.IntN(5) == 0 {
			cell, gaps = "", append(gaps, i)
		} else {
			sum, present = sum+float64(b), present+1
		}
		fmt.Fprintf(&text, "%d,c%d,%s,%s,%s,0\n", a, c, cell, []string{"p", "q", ""}[d], []string{"No", "Yes"}[e])
	}
	for _, i := range gaps {
		want[i][4] = sum / present
	}
	data, err := read("data.csv", []byte(text.String()), Options{Missing: MissingMean})
	must(t, err)
	if !strings.HasPrefix(show(data), fmt.Sprint(want)) {
		t.Errorf("got %.200s\nwant %.200s", show(data), fmt.Sprint(want))
	}
}

func TestManyLevelsOfEveryLength(t *testing.T) {
	const levels = 3000
	var text strings.Builder
	text.WriteString("c,y\n")
	for i := range 2 * levels {
		fmt.Fprintf(&text, "v%04d%s,%d\n", i%levels, strings.Repeat("x", i%levels%30), i%levels)
	}
	data, err := read("data.csv", []byte(text.String()), Options{})
	must(t, err)
	if _, cols := data.X.Dims(); cols != levels || data.X.NonZeros() != 2*levels {
		t.Fatalf("%d columns and %d entries", cols, data.X.NonZeros())
	}
	data.X.DoNonZero(func(i, j int, _ float64) {
		if data.Y[i] != float64(j) {
			t.Fatalf("row %d has level %d", i, j)
		}
	})
}

func TestEncodingsByPythonsNames(t *testing.T) {
	for name, e := range map[string]string{"latin-1": "\xe9", "utf-8-sig": "é", "cp850": "\x82", "mac_roman": "\x8e", "ISO8859_15": "\xe9"} {
		wantRead(t, "data", []example{{e + ",y\n1,2\n", "[[1]] [2] [é]", Options{Encoding: name}}})
	}
	wantRead(t, "data", []example{{"\x94\x4e,y\n1,2\n", "[[1]] [2] [年]", Options{Encoding: "cp932"}}})
}

func TestCRLineEndsAfterALongHeader(t *testing.T) {
	const cols = 7500
	var header strings.Builder
	for j := range cols {
		fmt.Fprintf(&header, "gene_%05d,", j)
	}
	data, err := read("data.csv", []byte(header.String()+"y\r"+strings.Repeat(strings.Repeat("1,", cols)+"2\r", 3)), Options{})
	must(t, err)
	if r, c := data.X.Dims(); r != 3 || c != cols {
		t.Errorf("the matrix is %d × %d", r, c)
	}
}

func TestASmallFileCannotTakeMuchMemory(t *testing.T) {
	const limit, repeats = 8 << 20, 1 << 22
	for name, text := range map[string]string{
		"one long line": strings.Repeat("1,", repeats), "one long cell": "a,y\n\"" + strings.Repeat("x\n", repeats),
		"many rows": "a,y\n" + strings.Repeat("1,1\n", repeats), "many gaps": "a,y\n" + strings.Repeat(",1\n", repeats),
		"blank lines": strings.Repeat("\n", repeats),
	} {
		var compressed bytes.Buffer
		w, _ := gzip.NewWriterLevel(&compressed, gzip.BestSpeed)
		_, err := w.Write([]byte(text))
		must(t, err)
		must(t, w.Close())
		before := allocatedBytes()
		_, err = read("data.csv.gz", compressed.Bytes(), Options{Limits: Limits{MemoryBytes: limit}})
		wantError(t, err, "--max-memory-bytes")
		if used := allocatedBytes() - before; used > 4*limit {
			t.Errorf("%s allocated %d bytes", name, used)
		}
	}
}

func TestVersion2StaysReadable(t *testing.T) {
	data, err := Open("testdata/version2.csc")
	must(t, err)
	defer data.Close()
	wantRead(t, "new.csv", []example{{"a,c\n,q\n", "[[2 0 1]] [] [a c=p c=q]", Options{Model: schemaOf(data), Response: SkipResponse}}})
	if got, want := show(data), "[[1 1 0] [2 0 1] [3 1 0]] [0 1 2] [a c=p c=q] [cat dog eel]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// FuzzTableAndSide checks that whatever is accepted is consistent, and that its own model reads it to the same matrix.
func FuzzTableAndSide(f *testing.F) {
	for k, seed := range []string{
		"c,a,y\nx,1,5\nz,,6\nx,12%,7\n", ",s,a,y\n0,yes,$1,p\n1,,\"$1,200\",q\n", "x;1,5;2\nz;NA;3\nx;2;4\n",
		"\"a\"\t\"y\"\n\"r\"\t1\t2\n\"s\"\t\"b\nc\"\t3\n", "# a y\n1 2\n3 4\n# end\n", "id,a,y\nk,1,2\nm,3,4\n",
	} {
		f.Add([]byte(seed), []byte([]string{"w\n1\n2\n", ",x\n1,2\n0,3\n", "a,0\nc,inf\n", "id;w\nm;1,5\nk;2\n", "p q r"}[k%5]), uint8(k))
	}
	choices := []Options{
		{Missing: MissingMean}, {Missing: MissingDrop}, {Missing: MissingMean, Target: "3", Categorical: []string{"1"}},
		{survey: new(survey.Table)}, {Decimal: ',', WeightsColumn: "1"}, {Ignore: []string{"1"}}, {FoldColumn: "1", OffsetsColumns: []string{"2"}, Missing: MissingDrop},
	}
	f.Fuzz(func(t *testing.T, content, side []byte, choice uint8) {
		options := choices[int(choice)%len(choices)]
		options.Limits, options.Response, options.Threads, options.Format = fuzzLimits, OptionalResponse, 1, CSV
		data, err := read("fuzz", content, options)
		if err != nil {
			return
		}
		rows, cols := data.X.Dims()
		if cols == 0 && options.survey != nil {
			return
		}
		must(t, data.check())
		again, err := read("fuzz", content, Options{Model: schemaOf(data), Response: SkipResponse, Limits: fuzzLimits, Format: CSV})
		if err == nil {
			if _, got := again.X.Dims(); got != cols {
				t.Errorf("the model has %d columns, and reads its own table as %d", cols, got)
			}
		}
		for kind := RowNumbers; kind <= rowResponse; kind++ {
			checkFuzzedSide(t, &sideFile{kind: kind, data: data, count: rows + data.dropped}, side)
		}
	})
}

func checkFuzzedSide(t *testing.T, f *sideFile, content []byte) {
	want, cols := f.data.X.Dims()
	if f.kind.perColumn() {
		want, f.count = cols, cols
	}
	in, err := inMemory("side", content, Options{Limits: fuzzLimits})
	if err != nil {
		return
	}
	defer in.close()
	columns, err := f.parse(in)
	if err == nil && f.isWhole() && f.arrange(columns) == nil && len(columns[0].Values) != want {
		t.Errorf("kind %d has %d values, want %d", f.kind, len(columns[0].Values), want)
	}
}
