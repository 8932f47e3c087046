package certify

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/screen"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// ridgeL1Ratio stands in for α = 0, which has no λmax. It is glmnet's choice.
const ridgeL1Ratio = 1e-3

// LambdaMax fits the unpenalised columns alone, and returns the smallest λ at which that is
// the solution. The point must be new. Its pass over the matrix also prepares for a first λ,
// which if relative is a ratio of λmax.
func (c *Certifier) LambdaMax(first float64, relative bool) (float64, error) {
	p := c.p
	for j, factor := range p.Penalty.Factors {
		if factor == 0 {
			if err := p.Admit(j); err != nil {
				return 0, err
			}
		}
	}
	decided, err := c.checkSeparation(1, effort.DefaultEpochs)
	if err != nil {
		return 0, err
	}
	c.unpenalisedUndecided = !decided && p.Len() <= basis.Limit
	p.MarkUnpenalised()
	slopes := p.Fresh().Evaluation().Slopes
	c.fitUnpenalisedExactly(func() {
		// The last Newton step gives the digits that the coefficients cannot hold.
		slopes = slices.Clone(p.Fresh().Evaluation().Slopes)
		if step := c.exact.DualStep(newton.Interior(p, p.Len()), 0); step != nil {
			floats.Add(slopes, step.Slopes)
		}
	})
	levelPerLambda := p.Matrix.TotalWeight * cmp.Or(p.Penalty.L1Ratio, ridgeL1Ratio)
	first *= NearThreshold
	strongest, err := c.scanner.Strongest(slopes, func(strongest float64) float64 {
		switch {
		case p.Penalty.L1Ratio == 0:
			return 0
		case relative:
			return min(first, screen.Margin*NearThreshold) * strongest
		}
		return min(first*levelPerLambda, strongest)
	})
	lambdaMax := strongest / levelPerLambda
	if err == nil && !vec.Finite(lambdaMax) {
		err = errors.New("λmax overflows: a penalty factor or the L1 ratio is too close to zero")
	}
	return lambdaMax, err
}
