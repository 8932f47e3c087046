//go:build reference

package solvers_test

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/split"
	"github.com/lariat-go/lariat/solvers"
)

// cut returns the two halves of some data, by rows or by columns.
func cut(t *testing.T, data *dataset.Data, byColumns bool) split.Cluster {
	rows, cols := data.X.Dims()
	parts := []split.Part{{Y: data.Y[:rows/2]}, {Y: data.Y[rows/2:]}}
	top, left, cluster := rows/2, 0, split.Cluster{}
	builders := []*csc.Builder{csc.NewBuilder(top, cols), csc.NewBuilder(rows-top, cols)}
	if byColumns {
		top, left, cluster.Y = 0, cols/2, data.Y
		parts, builders = []split.Part{{}, {First: left}}, []*csc.Builder{csc.NewBuilder(rows, left), csc.NewBuilder(rows, cols-left)}
	}
	data.X.DoNonZero(func(i, j int, value float64) {
		if i < top || j < left {
			builders[0].Add(i, j, value)
		} else {
			builders[1].Add(i-top, j-left, value)
		}
	})
	for k, builder := range builders {
		x, err := builder.Build()
		if err != nil {
			t.Fatal(err)
		}
		parts[k].X = (*layout.Matrix)(x)
	}
	cluster.Ask = func(question []byte) ([]byte, error) { return split.Answer(question, parts...) }
	return cluster
}

func TestReferenceOptimaInParts(t *testing.T) {
	directory, optima := readOptima(t)
	var data *dataset.Data
	var clusters map[string]split.Cluster
	for k, o := range optima {
		if k == 0 || o.data != optima[k-1].data {
			var err error
			if data, err = dataset.Open(filepath.Join(directory, o.data+".svm.xz")); err != nil {
				t.Fatal(err)
			}
			clusters = map[string]split.Cluster{"rows": cut(t, data, false), "columns": cut(t, data, true)}
		}
		for way, cluster := range clusters {
			t.Run(fmt.Sprintf("%s/%s,intercept=%t,λ=%.3g/%s", o.data, o.loss, o.intercept, o.lambda, way), func(t *testing.T) {
				digits := 1e-11 * o.objective
				cluster.Tell = func(p split.Progress) {
					if p.Objective-o.objective > p.Gap+digits {
						t.Errorf("round %d: error %g, gap %g", p.Round, p.Objective-o.objective, p.Gap)
					}
				}
				job := split.Job{Loss: o.loss, L1Ratio: 1, NoIntercept: !o.intercept, Lambdas: []float64{o.lambda}}
				results, rounds, err := split.Fit(t.Context(), job, cluster)
				if err != nil {
					t.Fatal(err)
				}
				r := results[0]
				objective := sparseObjective(solvers.Problem{X: data.X, Y: data.Y, Loss: o.loss}, r)
				if r.Report.Status != solvers.Converged || objective-o.objective > *r.Report.Gap+digits || math.Abs(objective-r.Report.Objective) > digits {
					t.Errorf("%s: the objective is %.13g, reported as %.13g with gap %g, against %.13g",
						r.Report.Status, objective, r.Report.Objective, *r.Report.Gap, o.objective)
				}
				t.Log(rounds, "rounds")
			})
		}
	}
}
