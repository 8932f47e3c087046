package races

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
)

// Set is a recipe for a table. Its name and stamp must change whenever its content does.
type Set struct {
	Name, stamp string
	// Real marks a set that needs LARIAT_DATA.
	Real bool
	// stem begins the names of a real set's files.
	stem  string
	build func() (*csc.Matrix, []float64, error)
}

// DataDir returns the folder of real data sets, or "" if there is none.
func DataDir() string { return os.Getenv("LARIAT_DATA") }

// Load returns the set's table, which is built once and then read from dir.
func (s *Set) Load(dir string) (*workload.Table, error) {
	path := filepath.Join(dir, s.Name+s.stamp+".v1.bin")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := s.save(path); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Name, err)
		}
	}
	return workload.ReadTable(path)
}

func (s *Set) save(path string) error {
	x, y, err := s.build()
	if err != nil {
		return err
	}
	raw, err := workload.EncodeTable(x, y)
	if err != nil {
		return err
	}
	return rawfile.Write(path, raw)
}

func fileSet(name, path string, options dataset.Options) *Set {
	s := &Set{Name: name, build: func() (*csc.Matrix, []float64, error) {
		data, err := dataset.OpenWith(context.Background(), path, options)
		if err != nil {
			return nil, nil, err
		}
		return data.X, data.Y, nil
	}}
	if info, err := os.Stat(path); err == nil { // or else build reports it
		s.stamp = fmt.Sprintf("-%x-%x", info.Size(), info.ModTime().UnixNano())
	}
	return s
}

// Sets returns every real LIBSVM set, or two generated ones if there are none.
func Sets() (sets []*Set) {
	if DataDir() == "" {
		return generatedSets()
	}
	files, _ := filepath.Glob(filepath.Join(DataDir(), "*.svm.xz")) // only a pattern can be at fault
	for _, file := range files {
		sets = append(sets, realSet(strings.TrimSuffix(filepath.Base(file), ".svm.xz")))
	}
	return sets
}

func realSet(name string) *Set { return realFile(name, name+".svm.xz", dataset.Options{}) }

// survivalSet reads a table of times and statuses. One is the response, and the other is left out.
func survivalSet(name, response, other string) *Set {
	return realFile(name+"-"+response, name+".csv.xz", dataset.Options{Target: response, Ignore: []string{other}})
}

// timesSet is a survival set under its own name, with the times as its response.
func timesSet(name string) *Set {
	s := survivalSet(name, "time", "status")
	s.Name = name
	return s
}

func realFile(name, file string, options dataset.Options) *Set {
	s := fileSet(name, filepath.Join(DataDir(), file), options)
	s.Real = true
	s.stem, _, _ = strings.Cut(file, ".")
	return s
}
