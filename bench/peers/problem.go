package main

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

const (
	// The targets are the relative errors (F − F*)/F* that every solver must reach. They are
	// what Lariat certifies by default, for one model and along a grid.
	fitTarget, gridTarget = 1e-6, 1e-4
	// referenceShare is the share of the target that a solution's duality gap may be, for it
	// to stand for the optimum.
	referenceShare = 0.02
)

// problem is a case with its data, grid, folds and optima.
type problem struct {
	workload.Call
	*workload.Table
	origin races.Case
	// family is nil unless the case has one.
	family    *solvers.Problem
	lambdaMax float64
	// objectives has the training rows of each fold, and last of all every row.
	objectives []judge
	// optima holds F* for each objective and λ.
	optima [][]float64
}

func newProblem(c races.Case, t *workload.Table, dataDir string) (_ *problem, err error) {
	p := &problem{Table: t, origin: c}
	rows := objective{t, c.Logistic, c.Intercept, slices.Repeat([]float64{1}, len(t.Y))}
	var whole judge = rows
	if c.Family != (races.Family{}) {
		family, err := c.Problem(t, dataDir)
		if err != nil {
			return nil, err
		}
		p.family, whole = &family, newFamilyObjective(rows, family)
	}
	p.lambdaMax = whole.lambdaMax()
	if p.Call, err = c.Call(t, p.lambdaMax); err != nil {
		return nil, err
	}
	if c.Kind == workload.CrossValidation {
		for fold := range races.Folds {
			training := objective{t, c.Logistic, c.Intercept, slices.Clone(rows.weights)}
			for i := range training.weights {
				if p.FoldOf[i] == fold {
					training.weights[i] = 0
				}
			}
			p.objectives = append(p.objectives, training)
		}
	}
	p.objectives = append(p.objectives, whole)
	return p, nil
}

func (p *problem) lossName() string { return cmp.Or(string(p.origin.Family.Loss), string(p.Loss())) }

func (p *problem) String() string { return p.origin.String() }

func (p *problem) target() float64 {
	if p.Kind == workload.Single {
		return fitTarget
	}
	return gridTarget
}

func (p *problem) referenceGap() float64 { return referenceShare * p.target() }

// approach returns values from just below λmax down to a single fit's λ.
func (p *problem) approach(stepsPerDecade float64) []float64 {
	steps := int(math.Ceil(-stepsPerDecade * math.Log10(p.origin.Ratio)))
	return floats.LogSpan(make([]float64, steps+1), p.lambdaMax, p.Lambdas[0])[1:]
}

// cacheName changes with anything that changes the problem.
func (p *problem) cacheName() string {
	kind := [...]string{"fit", "path", "cv"}[p.Kind]
	checksum := crc32.Update(p.Checksum, crc32.IEEETable, []byte(p.familyFields()))
	return fmt.Sprintf("%s-%s-%08x.json", kind, strings.ReplaceAll(p.String(), " ", "-"), checksum)
}

// worstError returns the largest (F − F*)/F* in a solver's answer, which is a path for
// each fold and then a refit, or else one path.
func (p *problem) worstError(models []model) (worst float64, err error) {
	steps, want := len(p.Lambdas), len(p.Lambdas)
	if p.Kind == workload.CrossValidation {
		want = races.Folds*steps + 1
	}
	if len(models) != want {
		return 0, fmt.Errorf("it gave %d models, not %d", len(models), want)
	}
	for k, m := range models {
		refit := k == races.Folds*steps && m.step >= 0 && m.step < steps
		if m.step != k%steps && !refit {
			return 0, fmt.Errorf("model %d is for step %d of the grid", k, m.step)
		}
		if 1+len(m.others) != p.outputs() {
			return 0, fmt.Errorf("model %d has %d outputs, not %d", k, 1+len(m.others), p.outputs())
		}
		optimum := p.optima[k/steps][m.step]
		excess := (p.objectives[k/steps].primal(m, p.Lambdas[m.step]) - optimum) / optimum
		if !(excess > -2*p.referenceGap()) || math.IsInf(excess, 0) {
			return 0, fmt.Errorf("model %d has an impossible relative error of %g", k, excess)
		}
		worst = max(worst, excess)
	}
	return worst, nil
}

// accept refuses an answer that misses the target.
func (p *problem) accept(models []model) error {
	worst, err := p.worstError(models)
	if err == nil && worst > p.target() {
		return fmt.Errorf("the timed run has a relative error of %.2g", worst)
	}
	return err
}
