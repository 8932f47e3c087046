package dataset

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

func sideFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "side")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestReadColumnsTakesEveryColumn(t *testing.T) {
	for text, want := range map[string][]Column{
		"y,label\n1,0\n3,4\n": {{"y", []float64{1, 3}}, {"label", []float64{0, 4}}},
		",a\n0,5\n1,7\n":      {{"a", []float64{5, 7}}},
		"0.5\n-2\n":           {{"", []float64{0.5, -2}}},
		"0.5 1\n-2 3\n":       {{"", []float64{0.5, -2}}, {"", []float64{1, 3}}},
	} {
		if got, _, err := ReadColumns(t.Context(), sideFile(t, text), Options{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
}

func TestReadGroupsNumbersWordsAndNumbers(t *testing.T) {
	got, err := ReadGroups(t.Context(), sideFile(t, "age\r\n1\r\n\"age\"\r\n1.0\r\nhome town\r\n"), Options{})
	if err != nil || !reflect.DeepEqual(got, []int{0, 1, 0, 1, 2}) {
		t.Errorf("%v, %v", got, err)
	}
}
