package lariat

import (
	"math"

	"github.com/lariat-go/lariat/internal/moments"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// nullHessian returns the mean second derivative of the loss between the predictions of two
// outputs, where the model is only its intercept. It takes no account of offsets.
func nullHessian(p *solvers.Problem, weights moments.Weights) func(k, l int) float64 {
	if p.Loss != Multinomial {
		curvature := nullCurvature(p, weights)
		return func(k, l int) float64 {
			if k != l {
				return 0
			}
			return curvature
		}
	}
	shares := make([]float64, p.Outputs)
	for i, class := range p.Y {
		if p.NoIntercept {
			shares[int(class)] = 1 / float64(p.Outputs)
		} else {
			shares[int(class)] += weights.Share(i)
		}
	}
	return func(k, l int) float64 {
		if k != l {
			return -shares[k] * shares[l]
		}
		return shares[k] * (1 - shares[k])
	}
}

// nullCurvature is nullHessian for outputs that do not interact.
func nullCurvature(p *solvers.Problem, weights moments.Weights) float64 {
	if p.Loss == Squared {
		return 1
	}
	mean, variance := weights.Of(kernels.Dense(p.Y))
	switch {
	case p.Loss == Logistic && p.NoIntercept:
		return 0.25
	case p.Loss == Logistic:
		return variance / 4 // p(1−p), since the labels are ±1
	case p.Loss == Poisson && p.NoIntercept:
		return max(mean, 1) // the fit takes the predicted mean from 1 to that of the counts
	case p.Loss == Poisson:
		return mean
	case p.Loss == Cox:
		deaths, _ := weights.Of(kernels.Dense(p.Events))
		return deaths
	}
	// Huber's loss is straight beyond δ, where its slope over the residual stands in.
	curvature := 0.0
	for i, y := range p.Y {
		curvature += weights.Share(i) * min(1, p.HuberDelta/math.Abs(y-mean))
	}
	return curvature
}
