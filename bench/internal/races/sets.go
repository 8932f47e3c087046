package races

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/synth"
)

// Set is a recipe for a table. Its name and stamp must change whenever its content does.
type Set struct {
	Name, stamp string
	// Real marks a set that needs LARIAT_DATA.
	Real  bool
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

func fileSet(name, path string) *Set {
	s := &Set{Name: name, build: func() (*csc.Matrix, []float64, error) {
		data, err := dataset.Open(path)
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

func generatedSets() []*Set {
	return []*Set{textSet(5000, 20_000, 300_000), gaussianSet(200, 1000, 0.5)}
}

func realSet(name string) *Set {
	s := fileSet(name, filepath.Join(DataDir(), name+".svm.xz"))
	s.Real = true
	return s
}

// textSet is a generated sparse set, with column lengths like those of words.
func textSet(rows, cols, nonZeros int) *Set {
	return &Set{Name: fmt.Sprintf("sparse-%dx%d", rows, cols), build: func() (*csc.Matrix, []float64, error) {
		return synth.Generate(synth.Spec{Rows: rows, Cols: cols, NonZeros: nonZeros, Seed: 1})
	}}
}

// gaussianSet is a generated dense set in which columns k apart have correlation rhoᵏ.
// One column in twenty has an effect, and the noise has a third of the signal's deviation.
func gaussianSet(rows, cols int, rho float64) *Set {
	return &Set{Name: fmt.Sprintf("dense-%dx%d-rho%g", rows, cols, rho), build: func() (*csc.Matrix, []float64, error) {
		random := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
		values, y := make([]float64, rows*cols), make([]float64, rows)
		for j := range cols {
			effect := 0.0
			if j%20 == 0 {
				effect = random.NormFloat64()
			}
			for i := range y {
				v := random.NormFloat64()
				if j > 0 {
					v = rho*values[(j-1)*rows+i] + math.Sqrt(1-rho*rho)*v
				}
				values[j*rows+i] = v
				y[i] += effect * v
			}
		}
		noise := stat.StdDev(y, nil) / 3
		for i := range y {
			y[i] += noise * random.NormFloat64()
		}
		x, err := csc.WrapDense(rows, cols, values)
		return x, y, err
	}}
}

func (s *Set) derive(suffix string, change func(*csc.Matrix, []float64) (*csc.Matrix, []float64, error)) *Set {
	return &Set{Name: s.Name + "-" + suffix, stamp: s.stamp, Real: s.Real, build: func() (*csc.Matrix, []float64, error) {
		x, y, err := s.build()
		if err != nil {
			return nil, nil, err
		}
		return change(x, y)
	}}
}

// classes labels a row +1 if its response is above the mean, and −1 otherwise.
func (s *Set) classes() *Set {
	return s.derive("classes", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		mean, labels := stat.Mean(y, nil), slices.Repeat([]float64{-1}, len(y))
		for i := range y {
			if y[i] > mean {
				labels[i] = 1
			}
		}
		return x, labels, nil
	})
}

// rare keeps the negative rows, and enough of the first positive ones to make up 1%.
func (s *Set) rare() *Set {
	return s.derive("rare", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		negatives := len(slices.DeleteFunc(slices.Clone(y), func(label float64) bool { return label > 0 }))
		newRow, kept, positives := slices.Repeat([]int{-1}, len(y)), []float64{}, 0
		for i, label := range y {
			if label > 0 {
				positives++
			}
			if label < 0 || positives <= negatives/99 {
				newRow[i], kept = len(kept), append(kept, label)
			}
		}
		return rewrite(x, kept, func(i, _ int, v float64) (int, float64) { return newRow[i], v })
	})
}

// binary replaces every non-zero by 1.
func (s *Set) binary() *Set {
	return s.derive("binary", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		return rewrite(x, y, func(i, _ int, _ float64) (int, float64) { return i, 1 })
	})
}

// fromColumn takes the column of largest variance out of the matrix, to be the response.
func (s *Set) fromColumn() *Set {
	return s.derive("column", func(x *csc.Matrix, y []float64) (*csc.Matrix, []float64, error) {
		rows, cols := x.Dims()
		sums, spread := make([]float64, cols), make([]float64, cols)
		x.DoNonZero(func(_, j int, v float64) { sums[j], spread[j] = sums[j]+v, spread[j]+v*v })
		for j, sum := range sums {
			spread[j] -= sum * sum / float64(rows)
		}
		chosen, response := slices.Index(spread, slices.Max(spread)), make([]float64, len(y))
		return rewrite(x, response, func(i, j int, v float64) (int, float64) {
			if j == chosen {
				response[i], v = v, 0
			}
			return i, v
		})
	})
}

// rewrite gives each non-zero a new row and value. A negative row drops it.
func rewrite(x *csc.Matrix, y []float64, move func(i, j int, v float64) (int, float64)) (*csc.Matrix, []float64, error) {
	_, cols := x.Dims()
	builder := csc.NewBuilder(len(y), cols)
	x.DoNonZero(func(i, j int, v float64) {
		if i, v = move(i, j, v); i >= 0 {
			builder.Add(i, j, v)
		}
	})
	x, err := builder.Build()
	return x, y, err
}
