package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

func promisesOf(t *testing.T, source string) []string {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", "package p;"+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return promises(pkg)
}

func TestOnlyIncompatibleChangesBreakAPromise(t *testing.T) {
	for _, c := range []struct {
		before, after string
		breaks        bool
	}{
		{"func F() {}", "func f() {}", true},
		{"func F(int) {}", "func F(int64) {}", true},
		{"func F(...int) {}", "func F([]int) {}", true},
		{"func F[V float32 | float64](V) {}", "func F[V float64](V) {}", true},
		{"const C = 1", "const C = 2", true},
		{"var V int", "var V string", true},
		{"type T = int", "type T int", true},
		{"type T struct{ A, B int }", "type T struct{ A int }", true},
		{"type T struct{ A int `json:\"a\"` }", "type T struct{ A int }", true},
		{"type T struct{}", "type T struct{ a []int }", true},
		{"type E int; type T struct{ E }", "type E int; type T struct{ E E }", true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true},
		{"type T interface{ M() }", "type T interface{ M(); N() }", true},

		{"func F(a int) {}", "func F(b int) {}; func G() {}", false},
		{"type T struct{ A, b int }", "type T struct{ A, C int }", false},
		{"type T int; func (*T) M() {}", "type T int; func (T) M() {}; func (T) N() {}", false},
	} {
		if broken := without(promisesOf(t, c.before), promisesOf(t, c.after)); (len(broken) > 0) != c.breaks {
			t.Errorf("%s, then %s: broken promises are %q", c.before, c.after, broken)
		}
	}
}
