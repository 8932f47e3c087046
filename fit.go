package lariat

import (
	"context"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// Fit fits one model of y on the columns of x. If the error matches
// [ErrStoppedShort] the model is still valid; with any other error it is nil.
func Fit(ctx context.Context, x *csc.Matrix, y []float64, options Options) (*Model, error) {
	lambdas, err := options.lambdas()
	if err != nil {
		return nil, err
	}
	s, err := newSetup(ctx, x, y, &options)
	if err != nil {
		return nil, err
	}
	model, err := s.fit(ctx, lambdas)
	if err == nil && model.Fit.Status != Converged {
		err = stoppedShort(ctx, string(model.Fit.Status))
	}
	return model, err
}

// LambdaMax returns the smallest λ at which every penalised coefficient is zero.
// Ridge has none, and gets the λmax of an L1 ratio of 0.001.
func LambdaMax(ctx context.Context, x *csc.Matrix, y []float64, options Options) (float64, error) {
	s, err := newSetup(ctx, x, y, &options)
	if err != nil {
		return 0, err
	}
	return solvers.LambdaMax(ctx, s.problem, options.Threads)
}

// fit returns the model at one λ, whatever its status.
func (s *setup) fit(ctx context.Context, lambdas solvers.Lambdas) (model *Model, err error) {
	err = s.walk(ctx, lambdas, func(m *Model) bool {
		model = m
		return true
	})
	return model, err
}
