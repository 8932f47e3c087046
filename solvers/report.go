package solvers

import (
	"time"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/chord"
	"github.com/lariat-go/lariat/internal/engine/summary"
)

// report passes a certificate to the caller.
func (d *driver) report(c *certify.Certificate) {
	if d.settings.Progress == nil {
		return
	}
	progress := Progress{Lambda: d.lambda, Epochs: d.budget.Epochs, Seconds: d.seconds(), NonZeros: d.point.NonZeros()}
	progress.Objective, progress.Gap = d.perWeight(c)
	if d.algorithm != nil {
		progress.Mu = d.algorithm.Mu()
	}
	d.tell(progress)
}

func (d *driver) tell(reports ...Progress) {
	if d.settings.Progress != nil {
		for _, progress := range reports {
			d.settings.Progress(progress)
		}
	}
}

// model returns the point, by coordinate.
func (d *driver) model() (m chord.Model) {
	m.Intercepts, m.Index, m.Value = d.point.Fresh().Model()
	return m
}

// resultOf takes over a model, which was found on a summary unless that is nil.
func (d *driver) resultOf(m chord.Model, s *summary.Summary) Result {
	all := Coefficients{m.Index, m.Value}
	switch {
	case len(m.Intercepts) > 1:
		return Result{Outputs: splitOutputs(m.Intercepts, all, d.point.Matrix.Cols)}
	case s != nil:
		return Result{Intercept: s.Intercept(m.Index, m.Value), Coefficients: all}
	}
	return Result{Intercept: m.Intercepts[0], Coefficients: all}
}

func (d *driver) result(c *certify.Certificate, status Status) Result {
	r := d.resultOf(d.model(), d.certifier.Summary)
	r.Lambda = d.lambda
	r.Report = Report{
		Solver: d.solver.name, Status: status, LambdaMax: d.lambdaMax,
		Epochs: d.budget.Epochs, Seconds: d.seconds(), Kernels: d.kernels,
	}
	r.Report.Objective, r.Report.Gap = d.perWeight(c)
	return r
}

// perWeight turns the engine's sums over rows into the means that F is made of.
func (d *driver) perWeight(c *certify.Certificate) (objective float64, gap *float64) {
	total := d.point.Matrix.TotalWeight
	if !c.Assessment.Gapless {
		gap = new(c.Gap / total)
	}
	return c.Objective / total, gap
}

func (d *driver) seconds() float64 { return time.Since(d.started).Seconds() }
