package loss

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/wide"
)

// riskMean is a change's mean over a risk set. It counts from the change of the row with the most
// risk, which keeps the digits of a set that one row nearly fills.
type riskMean struct {
	origin float64
	// These are the parts of riskSum's hazard and last, each times its mean.
	hazard, last float64
}

// Hessian gives each row its risk, times its distance from the mean in each of its sets, times their hazards.
func (c *cox) Hessian(change, out []float64) {
	means := c.means(change)
	clear(out)
	var hazard, weighted, origin float64 // of the larger sets
	for k, set := range slices.Backward(c.sets) {
		sum, mean, first := &c.sums[k], &means[k], 0
		if k > 0 {
			first = c.sets[k-1].end
		}
		weighted, origin = weighted+hazard*(origin-mean.origin), mean.origin
		for n := set.firstDeath; n < set.end; n++ {
			out[c.rows[n]] = c.risks[n] * ((hazard+sum.last)*(change[c.rows[n]]-origin) - (weighted + mean.last))
		}
		hazard, weighted = hazard+sum.hazard, weighted+mean.hazard
		for n := first; n < set.firstDeath; n++ {
			out[c.rows[n]] = c.risks[n] * (hazard*(change[c.rows[n]]-origin) - weighted)
		}
		hazard, weighted = hazard*sum.carry, weighted*sum.carry
	}
}

func (c *cox) means(change []float64) []riskMean {
	means := make([]riskMean, len(c.sets))
	var total, risk, highest, origin float64
	weighted := func(first, end int) (sum float64) {
		for n := first; n < end; n++ {
			sum += c.risks[n] * (change[c.rows[n]] - origin)
		}
		return sum
	}
	first := 0
	for k, set := range c.sets {
		sum, terms := &c.sums[k], float64(c.terms(&set))
		total, risk, highest = total*sum.carry, risk*sum.carry, highest*sum.carry
		if top := first + floats.MaxIdx(c.risks[first:set.end]); c.risks[top] > highest {
			total += risk * (origin - change[c.rows[top]])
			highest, origin = c.risks[top], change[c.rows[top]]
		}
		rest, dying := total+weighted(first, set.firstDeath), weighted(set.firstDeath, set.end)
		total, risk, first, means[k].origin = rest+dying, sum.rest+sum.dying, set.end, origin
		for left := terms; left > 0; left-- {
			share := left / terms
			atRisk := sum.rest + share*sum.dying
			part := set.weight / terms / atRisk * ((rest + share*dying) / atRisk)
			means[k].hazard, means[k].last = means[k].hazard+part, means[k].last+share*part
		}
	}
	return means
}

// Canonical counts from the row that is most at risk, and leaves out those that never are.
func (c *cox) Canonical(change wide.Vector) {
	origin := change.At(floats.MaxIdx(c.expected))
	change.Shift(wide.Sum{High: -origin.High, Low: -origin.Low})
	atRisk := make([]float64, c.Rows)
	for _, i := range c.rows {
		atRisk[i] = 1
	}
	floats.Mul(change.High, atRisk)
	floats.Mul(change.Low, atRisk)
}
