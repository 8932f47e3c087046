package split

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/layouttest"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// way is how a test splits a matrix, and which method it leaves to the fit.
type way struct {
	name      string
	byColumns bool
	gramLimit int
}

var (
	withGram    = way{"rows", false, gram.Limit}
	withoutGram = way{"rows with no Gram matrix", false, 0}
	inColumns   = way{"columns", true, 0}
	ways        = []way{withGram, withoutGram, inColumns}
)

// testCluster has two workers in this process, and notes the longest message.
type testCluster struct {
	way
	Cluster
	largest int
}

func newTestCluster(w way, parts []Part) *testCluster {
	c := &testCluster{way: w}
	c.Ask = func(question []byte) ([]byte, error) {
		var answers [][]byte
		for _, group := range [][]Part{parts[:len(parts)/2], parts[len(parts)/2:]} {
			a, err := Answer(question, group...)
			if err != nil {
				return nil, err
			}
			answers = append(answers, a)
		}
		merged, err := Merge(answers...)
		c.largest = max(c.largest, len(question), len(merged))
		return merged, err
	}
	return c
}

func (c *testCluster) fit(job Job) ([]solvers.Result, int, error) {
	return (&task{Job: job, cluster: c.Cluster, ctx: context.Background(), gramLimit: c.gramLimit}).run()
}

// spread cuts a problem into uneven parts, some of them empty, in any layouts.
func spread(t *testing.T, p oracle.Problem, w way, r *rand.Rand) *testCluster {
	t.Helper()
	rows, cols := len(p.Y), len(p.Columns)
	length := rows
	if w.byColumns {
		length = cols
	}
	cuts := []int{0, length}
	for range r.IntN(6) {
		cuts = append(cuts, r.IntN(length+1))
	}
	slices.Sort(cuts)
	weights := p.Weights
	if slices.Min(weights) == 1 && slices.Max(weights) == 1 {
		weights = nil
	}
	var parts []Part
	for k, from := range cuts[:len(cuts)-1] {
		to, part := cuts[k+1], Part{}
		top, height, width := 0, rows, to-from
		if w.byColumns {
			part.First = from
		} else {
			top, height, width, part.Y = from, to-from, cols, p.Y[from:to]
			if weights != nil {
				part.Weights = weights[from:to]
			}
		}
		storage := layouttest.Layout{ByRows: r.IntN(2) == 0, Dense: r.IntN(2) == 0}
		x, _, err := storage.Store(height, width, func(i, j int) float64 { return p.Columns[part.First+j][top+i] })
		if err != nil {
			t.Fatal(err)
		}
		part.X = (*layout.Matrix)(x)
		parts = append(parts, part)
	}
	c := newTestCluster(w, parts)
	if w.byColumns {
		c.Y, c.Weights = p.Y, weights
	}
	return c
}
