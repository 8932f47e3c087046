package lariat

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/numeric"
)

// Criterion names an information criterion: −2·log-likelihood, plus a price for each degree of freedom.
type Criterion string

// The criteria, with their prices for n rows of positive weight and d columns. Under Cox loss
// the price counts events for n. The empty Criterion means BIC.
const (
	AIC  Criterion = "aic"  // 2
	BIC  Criterion = "bic"  // log n
	EBIC Criterion = "ebic" // log n + log d, which is the extended BIC at γ = ½
)

// SelectOptions describes a choice of λ by an information criterion.
type SelectOptions struct {
	PathOptions
	Criterion Criterion
	// NoiseVariance is for Squared and Huber loss. Zero estimates it from the fit of all columns
	// with no penalty. If that leaves no residual degree of freedom, each model takes its own mean
	// squared error, and the path ends before the degrees of freedom pass half of the rows.
	NoiseVariance float64
}

// Selection is a path with the criterion of each model.
type Selection struct {
	Criterion Criterion `json:"criterion"`
	Models    []*Model  `json:"models"`
	// DegreesOfFreedom leaves out the intercepts. For the Lasso and for relaxed models it is the
	// number of non-zeros. Dependent indicators, ridge and groups lower it, as docs/command.md states.
	DegreesOfFreedom []float64 `json:"degrees_of_freedom"`
	Scores           []float64 `json:"scores"`
	// NoiseVariance is the one that all the models share, or zero if there is none.
	NoiseVariance float64 `json:"noise_variance,omitempty"`
	// Model is the first of Models with the least score.
	Model *Model `json:"model"`
}

// Select fits a path, and chooses the model with the least information criterion.
// If the error matches [ErrStoppedShort] the result is still valid. With any other error it is nil.
func Select(ctx context.Context, x *csc.Matrix, y []float64, options SelectOptions) (*Selection, error) {
	r := &Selection{Criterion: cmp.Or(options.Criterion, BIC), NoiseVariance: options.NoiseVariance}
	options.Tol = cmp.Or(options.Tol, supportTol)
	s, lambdas, err := newPathSetup(ctx, x, y, &options.PathOptions)
	if err == nil {
		err = r.check(s.problem.Loss)
	}
	if err != nil {
		return nil, err
	}
	var l *likelihood // made once the solvers have checked the problem
	var freedom *freedom
	var fits tally
	r.Models, fits, err = s.path(ctx, lambdas, &options.PathOptions, func(m *Model) bool {
		if l == nil {
			l, freedom = newLikelihood(s), newFreedom(&s.problem)
		}
		degrees := freedom.of(m)
		if r.NoiseVariance == 0 && l.saturates(degrees) && len(r.DegreesOfFreedom) > 0 {
			return false
		}
		r.DegreesOfFreedom = append(r.DegreesOfFreedom, degrees)
		return true
	})
	if err == nil && r.NoiseVariance == 0 {
		r.NoiseVariance, err = l.noiseVariance(ctx, r.Models[len(r.Models)-1], &fits)
	}
	if err != nil {
		return nil, err
	}
	price := l.price(r.Criterion)
	for k, m := range r.Models {
		// JSON has no infinity, which a tiny variance can give.
		r.Scores = append(r.Scores, min(l.deviance(m, r.NoiseVariance)+price*r.DegreesOfFreedom[k], math.MaxFloat64))
	}
	r.Model = r.Models[floats.MinIdx(r.Scores)]
	return r, fits.err(ctx)
}

func (r *Selection) check(loss Loss) error {
	switch {
	case r.Criterion != AIC && r.Criterion != BIC && r.Criterion != EBIC:
		return optionError("criterion", "%q is not one of %s, %s, %s", r.Criterion, AIC, BIC, EBIC)
	case !numeric.Finite(r.NoiseVariance) || r.NoiseVariance < 0:
		return optionError("noise variance", "must be finite and positive, not %v", r.NoiseVariance)
	case r.NoiseVariance != 0 && !hasNoise(loss):
		return optionError("noise variance", "%s loss has none", loss)
	}
	return nil
}
