// Apicheck compares the exported API of some packages with a record of it, and fails if
// anything recorded has gone or changed. With -write it adds what is new to the record.
//
//	go run ./internal/apicheck [-write] RECORD PACKAGE...
//
// The record is text with one promise a line, so it can be reviewed, and it does not
// depend on the version of Go as export data does. golang.org/x/exp/cmd/apidiff is no
// substitute: it lets JSON tags, embedding and the constraints of type parameters change.
package main

import (
	"errors"
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	write := flag.Bool("write", false, "add what is new to the record")
	flag.Parse()
	if err := run(flag.Args(), *write); err != nil {
		fmt.Fprintln(os.Stderr, "apicheck:", err)
		os.Exit(1)
	}
}

func run(args []string, write bool) error {
	if len(args) < 2 {
		return errors.New("give the record and at least one package")
	}
	record := args[0]
	current, err := load(args[1:])
	if err != nil {
		return err
	}
	text, err := os.ReadFile(record)
	if err != nil && (!write || !errors.Is(err, fs.ErrNotExist)) {
		return err
	}
	recorded := lines(text)
	if broken := without(recorded, current); len(broken) > 0 {
		return fmt.Errorf("these promises of %s are broken:\n\t%s", record, strings.Join(broken, "\n\t"))
	}
	if write {
		return os.WriteFile(record, []byte(strings.Join(current, "\n")+"\n"), 0o666)
	}
	for _, added := range without(current, recorded) {
		fmt.Println("not yet recorded:", added)
	}
	return nil
}

// load compiles the packages, and returns their promises in order.
func load(patterns []string) ([]string, error) {
	list := exec.Command("go", append([]string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, patterns...)...)
	list.Stderr = os.Stderr
	listing, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var all []string
	for _, line := range lines(listing) {
		path, compiled, _ := strings.Cut(line, " ")
		open := func(string) (io.ReadCloser, error) { return os.Open(compiled) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		if err != nil {
			return nil, err
		}
		all = append(all, promises(pkg)...)
	}
	slices.Sort(all)
	return all, nil
}

func lines(text []byte) []string {
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

func without(these, those []string) []string {
	return slices.DeleteFunc(slices.Clone(these), func(line string) bool { return slices.Contains(those, line) })
}
