package trial

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestACaseFileKeepsEveryBit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.case")
	for seed := range uint64(200) {
		c, settings := Draw(seed, Solvers[int(seed)%len(Solvers)])
		if err := WriteFile(path, c, settings); err != nil {
			t.Fatal(err)
		}
		read, readSettings, err := ReadFile(path)
		// Printing tells −0 from 0, which comparing does not.
		if err != nil || fmt.Sprint(read, readSettings) != fmt.Sprint(c, settings) {
			t.Fatalf("seed %d came back changed, with the error %v", seed, err)
		}
	}
}

func TestADamagedCaseFileIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.case")
	for text, want := range map[string]string{
		"y 1\ncolour 2":          `:2: unknown name "colour"`,
		"y 1 two":                ":1: ",
		"y 1 2\nweights 1":       "2 rows and 0 columns",
		"y 1\nweights 1\ncolumn": "1 rows and 1 columns",
	} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: the error is %v", text, err)
		}
	}
}
