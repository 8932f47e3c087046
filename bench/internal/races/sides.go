package races

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

// within is the L1 norm's share of a sparse-group penalty, as in families.tsv.
const within = 0.5

// sides supplies what a family needs beside a set's table.
type sides interface {
	groups() ([]float64, error)
	offsets() ([]float64, error)
	events() ([]float64, error)
	// responses holds one response after another.
	responses() ([]float64, error)
}

// Problem completes the table of a case that has a family. Parsed data is kept in dir.
func (c Case) Problem(t *workload.Table, dir string) (solvers.Problem, error) {
	var source sides = inventedSides{t}
	if c.Set.Real {
		source = sideFiles{c.Set.stem, dir}
	}
	var failure error
	must := func(values []float64, err error) []float64 {
		failure = cmp.Or(failure, err)
		return values
	}
	f := c.Family
	p := solvers.Problem{X: t.X, Y: t.Y, Loss: f.Loss, HuberDelta: f.Delta, Joint: f.Penalty == Joint}
	switch {
	case f.Loss == solvers.Cox:
		p.Events = must(source.events())
	case f.Loss == solvers.Multinomial:
		p.Outputs = 1 + int(slices.Max(t.Y))
	case p.Joint:
		p.Y = must(source.responses())
		p.Outputs = len(p.Y) / len(t.Y)
	}
	if f.Offsets {
		p.Offsets = must(source.offsets())
	}
	if f.Grouped() {
		p.Groups = rawfile.Convert[int](must(source.groups()))
	}
	if f.Penalty == SparseGroup {
		p.Within = within
	}
	return p, failure
}

// sideFiles reads the files beside a real set's.
type sideFiles struct{ stem, cache string }

func (s sideFiles) groups() ([]float64, error)    { return s.columns(".groups", 0) }
func (s sideFiles) offsets() ([]float64, error)   { return s.columns(".offsets", 0) }
func (s sideFiles) responses() ([]float64, error) { return s.columns(".outputs.csv", 1) }

func (s sideFiles) events() ([]float64, error) {
	t, err := survivalSet(s.stem, "status", "time").Load(s.cache)
	if err != nil {
		return nil, err
	}
	return t.Y, nil
}

// columns returns one column after another of a file of numbers with commas between.
func (s sideFiles) columns(suffix string, headerLines int) ([]float64, error) {
	path := filepath.Join(DataDir(), s.stem+suffix)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var columns [][]float64
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[headerLines:] {
		for k, field := range strings.Split(line, ",") {
			v, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", path, err)
			}
			if k == len(columns) {
				columns = append(columns, nil)
			}
			columns[k] = append(columns[k], v)
		}
	}
	return slices.Concat(columns...), nil
}

// inventedSides serves a generated set. Its sizes and shares only need to be ordinary.
type inventedSides struct{ *workload.Table }

const (
	inventedGroupSize = 5
	inventedOutputs   = 3
	inventedEventRate = 0.7
)

func draw(count int, value func(k int, random *rand.Rand) float64) ([]float64, error) {
	values, random := make([]float64, count), rand.New(rand.NewPCG(3, 4))
	for k := range values {
		values[k] = value(k, random)
	}
	return values, nil
}

func (s inventedSides) groups() ([]float64, error) {
	_, cols := s.X.Dims()
	return draw(cols, func(j int, _ *rand.Rand) float64 { return float64(j / inventedGroupSize) })
}

func (s inventedSides) offsets() ([]float64, error) {
	return draw(len(s.Y), func(_ int, random *rand.Rand) float64 { return -random.Float64() })
}

func (s inventedSides) events() ([]float64, error) {
	return draw(len(s.Y), func(_ int, random *rand.Rand) float64 { return float64(int(random.Float64() + inventedEventRate)) })
}

func (s inventedSides) responses() ([]float64, error) {
	return draw(inventedOutputs*len(s.Y), func(k int, random *rand.Rand) float64 { return s.Y[k%len(s.Y)] + random.NormFloat64() })
}
