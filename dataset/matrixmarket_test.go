package dataset

import "testing"

func TestMatrixMarket(t *testing.T) {
	market := func(cases [][2]string) (examples []example) {
		for _, c := range cases {
			examples = append(examples, example{"%%MatrixMarket " + c[0], c[1], Options{Response: OptionalResponse}})
		}
		return examples
	}
	wantRead(t, "data", market([][2]string{
		{"matrix coordinate real general\n%c\n\n2 3 4\n2 3 1.5\n1 1 -2\n2 3 1D1\n1 2 0\n", "[[-2 0 0] [0 0 11.5]] []"},
		{"MATRIX Coordinate Pattern Symmetric\r\n2 2 2\r\n2 1\r\n2 2", "[[0 1] [1 1]] []"},
		{"matrix coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", "[[0 -3] [3 0]] []"},
		{"matrix array real general\n2 3\n1\n2\n3\n4\n5\n6\n", "[[1 3 5] [2 4 6]] []"},
		{"matrix array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "[[1 2 3] [2 4 5] [3 5 6]] []"},
		{"matrix array real skew-symmetric\n3 3\n1\n2\n3\n", "[[0 -1 -2] [1 0 -3] [2 3 0]] []"},
		{"vector coordinate real general\n3 1\n2 7\n", "[[0] [7] [0]] []"},
	}))
	const general = "matrix coordinate real general\n"
	wantRefused(t, "data", market([][2]string{
		{"matrix\n", "line 1: expected a banner"},
		{"matrix coordinate complex general\n", `line 1: "complex" files are not supported`},
		{"matrix coordinate string general\n", `"string" files are not supported`},
		{general, "ends before"},
		{general + "2 -2 1\n", `line 2: "-2" is not a possible size`},
		{general + "2000000000 2 1\n1 1 1\n", "line 2: 2000000000 rows are over the limit"},
		{general + "2 2000000000 1\n1 1 1\n", "--max-cols"},
		{general + "2 2 99999999999\n1 1 1\n", "after 1 entries, fewer than the 99999999999 declared"},
		{"matrix array real general\n60000000 60000000\n1\n", "fewer than"},
		{general + "2 2 1\n1 1 1\n2 2 2\n", "line 4: there are more entries than the 1 declared"},
		{general + "2 2 1\n0 1 1\n", `line 3: row "0" is not a whole number from 1 to 2`},
		{general + "2 2 1\n1 3 1\n", `line 3: column "3"`},
		{general + "2 2 1\n1 1\n", "line 3: expected 3 numbers"},
		{general + "2 2 1\n1 1 1e310\n", `line 3: "1e310" is beyond the range`},
		{"matrix coordinate integer general\n1 1 1\n1 1 0.5\n", "not an integer"},
		{"matrix coordinate real symmetric\n2 3 0\n", "must be square"},
		{"matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "line 4: a symmetric file lists one triangle"},
	}))
	wantRefused(t, "data", []example{{content: "%%MatrixMarket " + general + "1 1 0\n", want: "--labels"}})
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, MatrixMarket,
		"%%MatrixMarket matrix coordinate real general\n%c\n2 3 2\n2 3 1.5\n1 1 -2D0\n",
		"%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n2 2",
		"%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n",
		"%%MatrixMarket vector coordinate real general\n3 1\n2 7\n")
}
