package dataset

import (
	"fmt"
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

func FuzzLabels(f *testing.F) {
	for _, seed := range []string{"y\n1\n2.5\n", "\"\",\"x\"\n\"1\",a\n\"2\",b\n", "#c\r1,5\rinf"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		in, err := inMemory("labels", content, Options{Limits: fuzzLimits})
		if err != nil {
			return
		}
		defer in.close()
		if data, err := in.vector(asLabels(2, &Options{})); err == nil && len(data.ClassNames) > 2 {
			t.Errorf("classes %q", data.ClassNames)
		}
	})
}
