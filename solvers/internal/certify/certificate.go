// Package certify bounds how far a point is from optimal.
package certify

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/effort"
	"github.com/lariat-go/lariat/solvers/internal/iterate"
	"github.com/lariat-go/lariat/solvers/internal/loss"
	"github.com/lariat-go/lariat/solvers/internal/newton"
	"github.com/lariat-go/lariat/solvers/internal/penalty"
	"github.com/lariat-go/lariat/solvers/internal/quadratic"
	"github.com/lariat-go/lariat/solvers/internal/random"
	"github.com/lariat-go/lariat/solvers/internal/screen"
)

// Assessment says how near a point seems to be to optimal, and which columns would bring it
// nearer. It steers algorithms, and proves nothing.
type Assessment struct {
	Objective float64
	// Gap is for Objective − F*, unless the problem is Gapless.
	Gap     float64
	Gapless bool
	// Stationarity is the largest violation of a coordinate's optimality, over its
	// column's norm. Noise is the stationarity that rounding alone can cause.
	Stationarity, Noise float64
	// Scale·slopes is the dual point.
	Scale      float64
	Candidates []screen.Candidate
	// Heuristic says that a column may have been overlooked.
	Heuristic bool
}

// Certificate is an assessment made afresh from the coefficients, over all columns. Its gap
// is a bound.
type Certificate struct{ Assessment }

// collinear is the relative difference under which columns count as the same. Rounding
// noise grows with coefficients that cancel, and past this it could hide a whole direction
// along nearly collinear columns, so no larger violation is ever put down to it.
const collinear = 1e-11

// NearThreshold is the share of its threshold at which a column becomes a candidate.
const NearThreshold = 0.9

// Certifier makes certificates for one point.
type Certifier struct {
	Tolerance float64

	p       *iterate.Point
	scanner *screen.Scanner
	fitter  *newton.Stepper // of the unpenalised members
	budget  *effort.Budget
	random  random.Source
	dual    penalty.Dual
	// undecided marks a problem that may yet have no minimiser.
	undecided bool
}

// New returns the certifier of a point. It spends none of the budget's epochs.
func New(p *iterate.Point, tolerance float64, budget *effort.Budget, source random.Source) *Certifier {
	return &Certifier{
		Tolerance: tolerance, p: p, scanner: screen.New(p.Matrix, p.Penalty, p.Members()),
		fitter: newton.NewStepper(p, source), budget: budget, random: source,
	}
}

// ScanCost estimates the scan in an assessment.
func (c *Certifier) ScanCost() float64 { return quadratic.ScanCost(c.p.Matrix, c.scanner.Watched()) }

// Certify fits the unpenalised columns, and then bounds the point's error.
func (c *Certifier) Certify() (*Certificate, error) {
	fresh := c.p.Fresh()
	if c.p.Set != nil {
		return c.certifyInSet(fresh), nil
	}
	fresh.Evaluation()
	if err := c.fitUnpenalised(); err != nil {
		return nil, err
	}
	a, err := c.assess(fresh.Evaluation(), fresh.Gradient(), fresh.Objective(), false)
	return &Certificate{a}, err
}

// Estimate is a cheaper Certify, which trusts the solver's estimates and skips unlikely columns.
func (c *Certifier) Estimate() (*Assessment, error) {
	p := c.p
	if err := c.fitUnpenalised(); err != nil {
		return nil, err
	}
	a, err := c.assess(p.Evaluation(), p.Gradient(p.Len()), p.Objective(), true)
	return &a, err
}

func (c *Certifier) fitUnpenalised() error {
	return c.fitter.FitUnpenalised(&effort.Budget{Context: c.budget.Context, Limit: effort.DefaultEpochs}, nil)
}

// assess finds the gap that some slopes give.
func (c *Certifier) assess(e *loss.Evaluation, gradient []float64, objective float64, heuristic bool) (Assessment, error) {
	p, scan := c.p, c.scanner.Scan
	if heuristic {
		scan = c.scanner.Guess
	}
	candidates, err := scan(e.Slopes, NearThreshold*p.Lambda()*p.Penalty.L1Ratio)
	if err != nil {
		return Assessment{}, err
	}
	gapless := p.Lambda() == 0 && !p.Penalty.Bounded(p.Matrix.Cols)
	if gapless {
		// Stationarity needs a column's own norm, and a candidate has only a bound on it.
		for _, outside := range candidates {
			if err := p.Enter(outside.Column, outside.Gradient); err != nil {
				return Assessment{}, err
			}
		}
		candidates, gradient = nil, p.Gradient(p.Len())
	}
	a := Assessment{Objective: objective, Noise: p.Noise(), Gapless: gapless, Candidates: candidates, Heuristic: heuristic}
	dual := &c.dual
	dual.Reset()
	forgivable := min(a.Noise, collinear*(math.Sqrt(e.Value)+math.Sqrt(p.NullValue())/100))
	terms, columns := p.Terms(), p.Columns()
	for k, x := range p.X() {
		dual.Add(&terms[k], x, gradient[k], columns[k].Norm, forgivable)
	}
	if len(candidates) > 0 && p.Penalty.Lasso() && p.Lambda() > 0 {
		candidates = []screen.Candidate{strongest(candidates)}
	}
	for _, outside := range candidates {
		t := p.Term(outside.Column)
		dual.Add(&t, 0, outside.Gradient, outside.Spread, 0)
	}
	a.Stationarity = dual.Stationarity
	a.Gap, a.Scale = dual.Gap(e.Slack)
	overlooked := dual.Overlooked
	if p.Matrix.Intercept && !heuristic {
		overlooked = max(overlooked, math.Abs(p.Matrix.Sum(e.Slopes))/math.Sqrt(p.Matrix.TotalWeight))
	}
	a.Gap *= 1 + 1e-5 // the dual point is only feasible to rounding, which a large gap magnifies
	a.Gap += overlooked * c.reach()
	a.Gap = min(a.Gap, objective-c.leastPenalty()) + c.objectiveRounding(objective)
	return a, nil
}

// leastPenalty is what the bounds force, and so a floor under F*.
func (c *Certifier) leastPenalty() (total float64) {
	if c.p.Penalty.Lower != nil || c.p.Penalty.Upper != nil {
		for _, t := range c.p.Terms() {
			total += t.Value(t.Clamp(0))
		}
	}
	return total
}

func strongest(candidates []screen.Candidate) (best screen.Candidate) {
	for _, c := range candidates {
		if math.Abs(c.Gradient) > math.Abs(best.Gradient) {
			best = c
		}
	}
	return best
}
