package certify

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/basis"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/newton"
	"github.com/lariat-go/lariat/internal/engine/screen"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// plainDrift is far more than the plain dual point differs from a multiple of the slopes.
const plainDrift = 1e-9

// prove returns the certificate from a dual point that is corrected on a face. Any of the
// first count members that may violate its condition there joins the face.
func (c *Certifier) prove(fresh iterate.Fresh, exact *newton.Exact, face newton.Face, count int, exactly bool) (*Certificate, error) {
	const mostFaces = 4
	p := c.p
	certificate := &Certificate{Objective: fresh.Objective(), Gap: vec.Inf}
	var candidates []screen.Candidate
	for range mostFaces {
		d := c.dualPoint(fresh, exact, face, exactly)
		doubt := d.Doubt + vec.SumRounding(p.Matrix.Rows)*d.norm(p)
		var err error
		if candidates, err = c.scanner.Scan(d.slopes, c.candidateLevel(), doubt); err != nil {
			return nil, err
		}
		gap, scale := c.gap(d, candidates, doubt)
		certificate.Gap, certificate.Scale = min(certificate.Gap, gap), 0
		if len(face.Members) == 0 && !exactly && d.Doubt <= plainDrift*p.SlopeNorm() {
			certificate.Scale, certificate.Drift = scale, plainDrift
		}
		if c.Summary != nil {
			c.chargeSummary(certificate)
		}
		if c.Converged(certificate) || !c.widen(&face, d, count) {
			break
		}
	}
	if !c.Converged(certificate) {
		certificate.Assessment = c.assess(candidates)
	}
	return certificate, nil
}

// chargeSummary widens a gap by the summary's rounding.
func (c *Certifier) chargeSummary(certificate *Certificate) {
	// Rounding may take this share of the tolerance, and the objective keeps nine digits.
	const mostShare, mostObjectiveError = 0.2, 1e-9
	least, objectiveError, drift := c.Summary.Widen(c.p, 0)
	certificate.Gap, _, _ = c.Summary.Widen(c.p, certificate.Gap)
	certificate.SummaryError, certificate.Drift = objectiveError, certificate.Drift+drift
	certificate.Coarse = !(least <= mostShare*c.Tolerance*certificate.Objective && objectiveError <= mostObjectiveError*certificate.Objective)
}

func (c *Certifier) dualPoint(fresh iterate.Fresh, exact *newton.Exact, face newton.Face, exactly bool) *dualPoint {
	if len(face.Members) == 0 {
		return c.plainDual(fresh, exactly)
	}
	const negligible = 0.01 // of the tolerance
	step := exact.DualStep(face, negligible*c.GapGoal(c.p.Magnitude()))
	if step != nil {
		return c.correctedDual(fresh, step, exact.Correction(step), exactly)
	}
	d := c.plainDual(fresh, exactly)
	if len(face.Members) > basis.Limit && slices.Max(face.Members) < c.p.Unpenalised() {
		c.forgive(d, face)
	}
	return d
}

// widen adds the members that may violate their condition to the face, and reports whether any did.
func (c *Certifier) widen(face *newton.Face, d *dualPoint, count int) bool {
	p, size := c.p, len(face.Members)
	settled, terms := newton.Held(p, p.Len(), d.gradient, d.errors), p.Majorants()
	for _, k := range face.Members {
		settled[k] = true
	}
	for k, x := range p.X()[:count] {
		if !settled[k] && terms[k].MayViolate(x, d.gradient[k], d.errors[k]) {
			face.Add(p, k, d.gradient[k])
		}
	}
	return len(face.Members) > size
}

// gap returns the sum of the slacks at the best multiple of a dual point, and that multiple.
// The scan has proved that the columns outside the candidates have none.
func (c *Certifier) gap(d *dualPoint, candidates []screen.Candidate, doubt float64) (gap, scale float64) {
	p, sum := c.p, &c.sum
	sum.Reset()
	sum.Charge(d.charge + c.ballSlack())
	terms := p.Terms()
	for k, x := range p.X() {
		sum.Add(&terms[k], x, d.gradient[k], d.errors[k])
	}
	for _, outside := range c.deciding(candidates, doubt) {
		t := p.Term(outside.Column)
		sum.Add(&t, 0, outside.Gradient, outside.Error(doubt))
	}
	slack, scale := sum.Gap(func(scale float64) float64 {
		return lossSlack(p.Evaluation(), d.Correction, p.PredictionError(), scale)
	})
	if gap = c.finish(slack); !(gap >= slack) {
		scale = 0 // the cap was the better bound
	}
	return gap, scale
}

// ballSlack is the multiplier's slack, with the rounding of the size.
func (c *Certifier) ballSlack() float64 {
	p := c.p
	if p.Ball == nil {
		return 0
	}
	limit := p.Ball.Limit()
	return math.Abs(p.Lambda()) * (math.Abs(limit-p.Ball.Size(p.X())) + vec.SumRounding(p.Len())*limit)
}

// lossSlack bounds the loss's slack at a multiple of a dual point. The bounds on its parts are
// squared distances, so they add as lengths do. The last part is for the rounding of the
// predictions, at which the slopes were taken.
func lossSlack(e *loss.Evaluation, c loss.Correction, predictionError, scale float64) float64 {
	shrunk := e.Slack(scale * (1 - c.Shrinking))
	return square(math.Sqrt(shrunk) + math.Sqrt(c.Divergence) + math.Sqrt(e.Smoothness/2)*predictionError)
}

// finish adds the allowances that every gap needs, and caps it.
func (c *Certifier) finish(gap float64) float64 {
	p := c.p
	// F* is no less than the least penalty.
	ceiling := p.Fresh().Objective() - c.leastPenalty() + p.ObjectiveError()
	_, interceptLoss := p.InterceptLoss()
	return allow(gap, p.Matrix.Rows+p.Len(), p.Magnitude(), ceiling) + interceptLoss
}

// allow adds the rounding of a gap that is a sum of so many terms, up to a ceiling.
func allow(gap float64, terms int, magnitude, ceiling float64) float64 {
	// Each slack is a difference of terms as large as the objective's, and each has the
	// rounding of a sum. With the weights and thresholds that makes a few roundings.
	const roundings = 4
	gap += vec.SumRounding(terms)*gap + roundings*vec.Epsilon*magnitude
	if !(gap < ceiling) {
		return ceiling
	}
	return gap
}
