package solvers

// On a wide matrix a fit that jumps to a tiny λ meets the data exactly long before it finds the
// support, and then crawls among the many exact fits. A short, rough path keeps the support small.
const (
	// As shares of λmax: the λ under which that measured faster, the path's first, and its least.
	approachUnder, approachFrom, approachUntil = 2e-4, 1e-2, 1e-8
	// The steps of an approximate model crawl sooner, if there is one output.
	earlyUnder, earlyFrom = 2e-2, 0.1
	// Each of its λ is this many times less than the last, and is solved to this tolerance.
	approachStep, approachTolerance = 3, 1e-2
)

// approach takes that path from the last λ toward this one, if it is needed. The epochs count as the fit's own.
func (d *driver) approach(lambda float64) error {
	p := d.point
	crawls := p.Matrix.Cols > p.Matrix.Rows && p.Penalty.L1Ratio > 0 // ridge has no support to find
	under, from := approachUnder*d.lambdaMax, approachFrom*d.lambdaMax
	if p.Family.Approximate && p.Matrix.Outputs == 1 {
		under, from = earlyUnder*d.lambdaMax, earlyFrom*d.lambdaMax
	}
	if d.solver.name != Auto || !crawls || lambda == 0 || lambda >= under {
		return nil
	}
	if p.NonZeros() > p.Unpenalised() {
		from = min(from, d.lambda/approachStep) // 0 for the caller's own start, which is trusted
	}
	for at := from; at > max(2*lambda, approachUntil*d.lambdaMax); at /= approachStep {
		// Progress is always that of the caller's problem.
		if err := d.setLambda(lambda); err != nil {
			return err
		}
		c, err := d.certify()
		if err != nil || d.certifier.Converged(c) {
			return err
		}
		d.report(c)
		if status, err := d.solveRoughly(at); err != nil || status != Converged {
			return err
		}
	}
	return nil
}

// solveRoughly reports no progress.
func (d *driver) solveRoughly(lambda float64) (Status, error) {
	progress, tolerance := d.settings.Progress, d.certifier.Tolerance
	defer func() { d.settings.Progress, d.certifier.Tolerance = progress, tolerance }()
	d.settings.Progress, d.certifier.Tolerance = nil, max(tolerance, approachTolerance)
	if err := d.setLambda(lambda); err != nil {
		return "", err
	}
	_, status, err := d.solve(1)
	return status, err
}
