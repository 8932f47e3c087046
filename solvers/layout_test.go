package solvers_test

import (
	"go/build"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/lanes"
)

// layers is the list in docs/architecture.md. A package imports only from later lines.
var layers = [][]string{
	{"auto", "paper", "chord"},
	{"certify"},
	{"newton", "summary"},
	{"iterate"},
	{"screen", "quadratic", "basis"},
	{"loss", "penalty", "gram"},
	{"design", "effort"},
	{"wide", "anderson"},
	{"vec", "random", "fixture"},
	{"simd"},
}

func TestFoldsArePlannedForTheLargestGramMatrix(t *testing.T) {
	if lanes.GramLimit != gram.Limit {
		t.Errorf("folds plan for the order %d, but the limit is %d", lanes.GramLimit, gram.Limit)
	}
}

func TestImportsPointDown(t *testing.T) {
	const module, engine = "github.com/lariat-go/lariat", "../internal/engine"
	layerOf := func(name string) int {
		return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, name) })
	}
	entries, err := os.ReadDir(engine)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		name := entry.Name()
		pkg, err := build.ImportDir(path.Join(engine, name), 0)
		if err != nil || layerOf(name) < 0 {
			t.Fatalf("%s has no layer, or cannot be read: %v", name, err)
		}
		for _, imported := range pkg.Imports {
			inner, inside := strings.CutPrefix(imported, module+"/internal/engine/")
			above := slices.Contains([]string{module, module + "/solvers", module + "/dataset"}, imported)
			if above || inside && layerOf(inner) <= layerOf(name) {
				t.Errorf("%s imports %s, which is not below it", name, imported)
			}
		}
	}
}
