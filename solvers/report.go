package solvers

import (
	"time"

	"github.com/lariat-go/lariat/solvers/internal/certify"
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

func (d *driver) result(c *certify.Certificate, status Status) Result {
	r := Result{Lambda: d.lambda}
	intercepts, index, value := d.point.Fresh().Model()
	switch s := d.certifier.Summary; {
	case len(intercepts) > 1:
		r.Outputs = splitOutputs(intercepts, Coefficients{index, value}, d.point.Matrix.Cols)
	case s != nil:
		r.Intercept, r.Coefficients = s.Intercept(index, value), Coefficients{index, value}
	default:
		r.Intercept, r.Coefficients = intercepts[0], Coefficients{index, value}
	}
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
