package certify

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/screen"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// Assessment says how near a point seems to be to optimal, and which columns would bring it
// nearer. It puts small violations down to rounding, so it steers algorithms and proves nothing.
type Assessment struct {
	// These two are of the penalised problem, even where its λ is a ball's multiplier.
	Objective, Gap float64
	// Gapless marks a problem with no finite dual point, which stops on its Stationarity.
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

// NearThreshold is the share of its threshold at which a column becomes a candidate.
const NearThreshold = 0.9

// candidateLevel is the scaled gradient at which it does.
func (c *Certifier) candidateLevel() float64 {
	return min(NearThreshold*c.p.Level(), c.p.Level()/NearThreshold)
}

// Watched returns the number of columns whose gradients an assessment may need.
func (c *Certifier) Watched() int { return c.scanner.Watched() }

// Announce readies the columns of some candidates, before they are admitted one by one.
func (c *Certifier) Announce(columns []int32) { c.scanner.Announce(columns) }

// Estimate is a heuristic check, which trusts the solver's estimates and skips unlikely columns.
func (c *Certifier) Estimate() (*Assessment, error) {
	if !c.p.Family.Approximate { // whose steps go on until they are fitted
		c.fitUnpenalised()
	}
	candidates, err := c.scanner.Guess(c.p.Evaluation().Slopes, c.candidateLevel())
	if err == nil && c.gapless() {
		candidates, err = nil, c.enter(candidates)
	}
	if err != nil {
		return nil, err
	}
	a := c.assess(candidates)
	a.Heuristic = true
	return &a, nil
}

// Assess is an assessment over all the columns, for a problem that has a gap and no unpenalised one.
func (c *Certifier) Assess() (*Assessment, error) {
	candidates, err := c.scanner.Scan(c.p.Fresh().Evaluation().Slopes, c.candidateLevel(), 0)
	a := c.assess(candidates)
	return &a, err
}

// AssessMembers is an assessment of the problem on the working set alone.
func (c *Certifier) AssessMembers() Assessment { return c.assess(nil) }

// assessStationarity is the whole test for a problem with no gap.
func (c *Certifier) assessStationarity(fresh iterate.Fresh) (Assessment, error) {
	candidates, err := c.scanner.Scan(fresh.Evaluation().Slopes, 0, 0)
	if err == nil {
		fresh.Gradient()
		err = c.enter(candidates)
	}
	return c.assess(nil), err
}

// enter admits candidates, since stationarity needs a column's own norm and not a bound on it.
func (c *Certifier) enter(candidates []screen.Candidate) error {
	for _, outside := range candidates {
		if err := c.p.Enter(outside.Column, outside.Gradient); err != nil {
			return err
		}
	}
	return nil
}

func (c *Certifier) assess(candidates []screen.Candidate) Assessment {
	p, sum := c.p, &c.sum
	a := Assessment{Objective: p.Magnitude(), Noise: p.Noise(), Gapless: c.gapless(), Candidates: candidates}
	sum.Reset()
	terms, columns, gradient := p.Terms(), p.Columns(), p.Gradient(p.Len())
	for k, x := range p.X() {
		noise := a.Noise
		if k < p.Unpenalised() {
			noise = vec.Inf // they have just been fitted
		}
		sum.Estimate(&terms[k], x, gradient[k], columns[k].Norm, noise)
	}
	for _, outside := range c.deciding(candidates, 0) {
		t := p.Term(outside.Column)
		sum.Estimate(&t, 0, outside.Gradient, outside.Spread, 0)
	}
	a.Stationarity = sum.Stationarity
	a.Gap, a.Scale = sum.Gap(p.Evaluation().Slack)
	if p.Lambda() >= 0 {
		a.Gap = min(a.Gap, a.Objective-c.leastPenalty())
	}
	return a
}

// deciding returns the candidates that bear on the gap. In a Lasso only the largest gradient
// sets the scale, and the others have no slack.
func (c *Certifier) deciding(candidates []screen.Candidate, doubt float64) []screen.Candidate {
	if len(candidates) == 0 || !c.p.Penalty.Lasso() || c.p.Lambda() == 0 {
		return candidates
	}
	best, largest := 0, 0.0
	for k, outside := range candidates {
		if size := math.Abs(outside.Gradient) + outside.Error(doubt); size > largest {
			best, largest = k, size
		}
	}
	return candidates[best : best+1]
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
