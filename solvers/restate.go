package solvers

import (
	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/summary"
)

// considerSummary moves a path to a summary of its matrix, once the fits to come repay that.
func (d *driver) considerSummary(lambda float64, fits int) error {
	if lambda == 0 {
		return d.leaveSummary(lambda)
	}
	if !d.plan.Pays(d.point, fits, d.certifier.Watched()) {
		return nil
	}
	d.plan = summary.Plan{}
	s := summary.New(d.point.Problem, &d.budget)
	if s == nil {
		return nil
	}
	return d.restate(s.Problem, s, lambda)
}

// leaveSummary goes back to the matrix itself, for the rest of the path.
func (d *driver) leaveSummary(lambda float64) error {
	s := d.certifier.Summary
	if s == nil {
		return nil
	}
	return d.restate(s.Original, nil, lambda)
}

// restate carries the coefficients over to another form of the problem.
func (d *driver) restate(problem iterate.Problem, s *summary.Summary, lambda float64) (err error) {
	var start Coefficients
	_, start.Index, start.Value = d.point.Fresh().Model()
	if d.point, err = iterate.New(problem); err != nil {
		return err
	}
	d.algorithm, d.certifier = nil, certify.New(d.point, d.certifier.Tolerance, &d.budget, d.random)
	d.certifier.Summary = s
	if _, err = d.certifier.LambdaMax(lambda, false); err != nil {
		return err
	}
	if err = d.meetBounds(lambda); err != nil {
		return err
	}
	return d.warmStart(start)
}
