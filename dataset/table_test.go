package dataset

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestTableResavings(t *testing.T) {
	const plain = "âge,b,y\n1.5,0,7\n-2,4,8\n"
	contents := []string{
		plain,
		"\ufeffâge,b,y\r\n1.5,0,7\r\n-2,4,8",
		"âge,b,y\r1.5,0,7\r-2,4,8\r",
		"Y\tâge\tb\n7\t1.5\t0\n8\t-2\t4\n",
		"âge;TARGET;b\n1,5;7;0\n-2;8;4\n",
		"sep=;\nâge;b;y\n1.5;0;7\n−2;4;8\n",
		"âge|b|Label\n1.5|0|7\n-2|4|8\n",
		"# âge b y\n 1.5   0  7 \n-2.0   4  8 \n",
		`"âge", "b", "y"` + "\n" + `"1,5", "0", "7"` + "\n-2 , 4 , 8\n",
		"Study \"A\", second, final run\n\nExported,2024\n,,\n" + plain + ",,\n\n \n",
		"Results,,\nâge,b,y,\n\n1.5,0,7,\n,,,\n# checked\n-2,4,8,\n",
		",âge,b,y\n0,1.5,0,7\n1,-2,4,8\n",
		",Unnamed: 0,âge,,b,y\n0,5,1.5,,0,7\n1,3,-2,,4,8\n",
		`"","âge","b","y"` + "\n" + `"Mazda",1.5,0,7` + "\n" + `"Fiat",-2,4,8`,
		`"âge" "b" "y"` + "\n" + `"4" 1.5 0 7` + "\n" + `"9" -2 4 8`,
	}
	for _, e := range []encoding.Encoding{
		charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		encoded, err := e.NewEncoder().String(plain)
		must(t, err)
		contents = append(contents, encoded)
	}
	for _, content := range contents {
		wantRead(t, "data", []example{{content: content, want: "[[1.5 0] [-2 4]] [7 8] [âge b]"}})
	}
}

func TestTableOptions(t *testing.T) {
	shiftJIS, err := japanese.ShiftJIS.NewEncoder().String("年齢,y\n1,2\n")
	must(t, err)
	optional := Options{Response: OptionalResponse}
	wantRead(t, "data.csv", []example{
		{"a,y,Price\n1,2,3\n", "[[1 2]] [3] [a y]", Options{Target: "price"}},
		{"5,2,3\n4,5,6\n", "[[5 3] [4 6]] [2 5]", Options{Target: "2"}},
		{"Title\n5,2,y\n4,5,n\n9,1,y\n", "[[5 2] [4 5] [9 1]] [1 0 1] [n y]", Options{Target: "3"}},
		{content: "a,y\n1,r\n2,p\n3,q\n", want: "[[1] [2] [3]] [2 0 1] [a] [p q r]"},
		{content: "a,y\n5,y\n4,n\n", want: "[[5] [4]] [1 0] [a] [n y]"},
		{content: "0,1,label\n5,2,Spam\n4,5,ham\n", want: "[[5 2] [4 5]] [1 0] [0 1] [ham Spam]"},
		{content: "a,b,y\nTrue,FALSE,True\nfalse,TRUE,False\n", want: "[[1 0] [0 1]] [1 0] [a b] [False True]"},
		{"id,a,y\n\"x,\ny\",1,2\n", "[[1]] [2] [a]", Options{Ignore: []string{"id"}}},
		{"0,1,2\n5,6,7\n", "[[5 6]] [7] [0 1]", Options{Header: new(true), Target: "2"}},
		{"0,1,2\n5,6,7\n", "[[0 1] [5 6]] [2 7]", Options{Header: new(false), Target: "3"}},
		{",0,1\n0,6,7\n", "[[6 7]] [] [0 1]", optional},
		{"a\n4\n5\n", "[[4] [5]] [] [a]", optional},
		{"a;y\n1.234;1.000,5\n", "[[1234]] [1000.5] [a]", Options{Decimal: ','}},
		{"a\ty\n1,234\t0.5\n", "[[1234]] [0.5] [a]", Options{Decimal: '.'}},
		{content: "a\ty\n1,234\t0,5\n", want: "[[1.234]] [0.5] [a]"},
		{content: "a;y\n1,234;2\n", want: "[[1.234]] [2] [a]"},
		{"a:y\n1:2\n", "[[1]] [2] [a]", Options{Delimiter: ':'}},
		{shiftJIS, "[[1]] [2] [年齢]", Options{Encoding: "shift_jis"}},
	})
}

func TestTimesOfDayAreNotLIBSVM(t *testing.T) {
	wantRead(t, "data", []example{{"when\ta\ty\n2024-01-31 12:30\t1\t2\n", "[[1]] [2] [a]", Options{Ignore: []string{"when"}}}})
}

func TestTableMatchesAModel(t *testing.T) {
	model := &Schema{Features: 2, IndexBase: 1, ColumnNames: []string{"é", "y"}, ClassNames: []string{"no", "yes"}, Target: "won"}
	score, predict := Options{Model: model}, Options{Model: model, Response: SkipResponse}
	wantRead(t, "data.csv", []example{
		{"won,note,Y,E\u0301\nYES,text,2,1\n", "[[1 2]] [1] [é y] [no yes]", score},
		{"y,é,won\n2,1,\n", "[[1 2]] [] [é y]", predict},
		{"1,2\n", "[[1 2]] []", predict},
	})
	wantRefused(t, "data.csv", []example{
		{"y,b\n1,2\n", `columns that are missing: "é"; the columns are "y", "b"`, predict},
		{"1,2,3\n", "3 feature columns, but the model has 2", predict},
		{"é,y,won\n1,2,maybe\n", `the class "maybe" is not one of the model's`, score},
	})
}

func TestTableErrors(t *testing.T) {
	long := "a,b,y\n" + strings.Repeat("1,2,3\n", 200)
	wantRefused(t, "data.csv", []example{
		{content: "\n,,\n", want: "no rows"},
		{content: "a,b,y\n", want: "no rows"},
		{content: "y\n1\n", want: "no feature columns"},
		{content: "a,\x1b[2Jb\n1,2\n", want: `--target, or give --labels FILE; the columns are "a", "\x1b[2Jb"`},
		{content: "1,2\n3,4\n", want: "no header, so its columns are 1 to 2"},
		{"a,b\n1,2\n", `--target "c" is not a column: the columns are "a", "b"`, Options{Target: "c"}},
		{content: "y,a,label\n1,2,3\n", want: `could be column 1 ("y") or column 3 ("label")`},
		{content: "a,a,y\n1,2,3\n", want: `columns 1 and 2 are both named "a"`},
		{content: "a,,y\n1,2,3\n", want: "column 2 has data but no name"},
		{content: "a,b,y\n1,,3\n", want: `line 2, column 2 ("b"): the value is missing`},
		{content: "T\n\na,b,y\n1,2,3\n\n1,2,NA\n", want: `line 6, column 3 ("y"): the value is missing ("NA")`},
		{content: "a,b,y\nx,z,w\n1,2,3\n1,2,3\n", want: `line 2, column 1 ("a"): "x" is not a number`},
		{content: long + "1,inf,3\n", want: `line 202, column 2 ("b"): "inf" is not a finite number`},
		{content: long + "1,2\n", want: "line 202: the row is ragged: it has 2 cells"},
		{content: "a,b,y\n1,5,2,5,3,5\n", want: "line 2: the row is ragged: it has 6 cells, and the table has 3"},
		{content: "a,b,y\n1,2,3,4\n", want: "line 2: the row is ragged"},
		{content: long + "1,\"2,3\n1,2,3\n", want: `line 202: extraneous or missing "`},
		{content: long + "1,2,high\n", want: `line 202, column 3 ("y"): "high" is not a number`},
		{content: "a,y\n1,oops\n2,5\n", want: `line 2, column 2 ("y"): "oops" is not a number, and the column mixes 1 number with 1 word`},
		{content: "a;y\n1,5;2\n1.5;2\n", want: `line 3, column 1 ("a"): "1.5" and "1,5" on line 2 use different marks`},
		{content: "a;y\n1.234;2\n", want: `line 2: "1.234" is ambiguous`},
		{content: "a,y\n\"1,234\",2\n", want: `line 2: "1,234" is ambiguous`},
		{content: "a,y\n\"1,234.5\",2\n", want: "thousands separator"},
		{"a;y\n1.5;2\n", "not a number with the decimal mark ','", Options{Decimal: ','}},
		{"1,x,3\n4,5,6\n", `line 1: "x" is not a number`, Options{Target: "3"}},
		{"0,1,2\n4,5,6\n", "could be names or data", Options{Target: "3"}},
		{long + "\"" + strings.Repeat("1,2,3\n", 20_000), "line 202: the line is over the limit", Options{Limits: Limits{LineBytes: 99}}},
		{long, "--max-cols", Options{Limits: Limits{Cols: 1}}},
		{content: "\x00\x01\x02\x00\x00\x00", want: "neither text nor"},
		{content: "\xd0\xcf\x11\xe0\xa1\xb1", want: "save it as CSV"},
	})
}

func TestTableNotesWhatItAssumes(t *testing.T) {
	for content, want := range map[string]string{
		"Title\na,y\n1,2\n":                     "above line 2 as a title",
		",a,y\n0,1,2\n":                         "column 1 has no name",
		"id,y\n1,5\n2,5\n3,6\n":                 `column 1 ("id") counts the rows`,
		"c,y\nab,1\nA b.,2\nab,3\n":             `"A b.", "ab" look alike`,
		"c,y\n\u00e9,1\ne\u0301,2\n\u00e9,3\n":  "are one level",
		"a,y\n5%,1\n7,2\n":                      "1 number without the sign",
		"a,y\n\"$1,200\",1\n":                   "separate thousands in amounts of money",
		"a,y\n1,2\n4,9\n2,3\n7,14\n":            "the last row is the sum of the others",
		"a,user_id,y\n1,77,2\n4,12,9\n2,40,3\n": "seems to identify the rows",
		"\xe9,y\n1,2\n":                         "Windows-1252",
	} {
		data, err := read("data", []byte(content), Options{})
		must(t, err)
		if len(data.Notes) != 1 || !strings.Contains(data.Notes[0], want) {
			t.Errorf("%q has the notes %q, want one with %q", content, data.Notes, want)
		}
	}
}

// FuzzTable leaves the format to be detected, which covers that too.
func FuzzTable(f *testing.F) {
	for k, seed := range []string{
		"a,b,y\n1,2.5,3\n", "T\r\n;a;label\r\n0;1,5;\"x\"\r\n1;2;z\r\n", "\"a\" \"y\"\n\"1\" 2 3\n",
		"\xff\xfea\x00\t\x00y\x00\n\x001\x00\t\x002\x00", "1|TRUE|1.000\r", "b,,a\n1,,2\n# c\n",
	} {
		f.Add([]byte(seed), uint8(k))
	}
	choices := []Options{
		{}, {Decimal: ','}, {Target: "2", Header: new(false)}, {Header: new(true), Ignore: []string{"1"}},
		{Model: &Schema{Features: 2, ColumnNames: []string{"a", "b"}, ClassNames: []string{"x", "z"}}},
	}
	f.Fuzz(func(t *testing.T, content []byte, choice uint8) {
		checkFuzzed(t, content, choices[int(choice)%len(choices)])
	})
}
