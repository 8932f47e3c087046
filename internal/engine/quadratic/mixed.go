package quadratic

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/anderson"
	"github.com/lariat-go/lariat/internal/engine/penalty"
)

// mixing speeds up sweeps by Anderson's method. In a fixed order, and once signs have settled, a
// sweep is an affine map, whose mixtures are the iterates of GMRES. They take fewer epochs than
// APCG, and cheaper ones. While signs still change, APCG's momentum does better.
type mixing struct {
	mixer     anderson.Mixer
	scales, x []float64
}

// suitsMixing reports a close solve on the rows, of a problem that is not known to be slow.
func (r *route) suitsMixing() bool {
	return r.goal.Share == 0 && !r.q.onGram && r.estimate.Sigma >= leastMixedSigma && len(r.X) <= mostMixed
}

func (r *route) startMixing() {
	m := &r.mixing
	r.shuffle()
	m.mixer.Reset()
	m.scales = m.scales[:0]
	for k := range r.X {
		m.scales = append(m.scales, 1/math.Sqrt(r.q.coordinates[k].step))
	}
}

// mix runs a stretch of sweeps, and moves to their mixture.
func (r *route) mix() {
	needed := slowestMixing
	if r.underWay != mixedSweeps {
		r.underWay, needed = mixedSweeps, 1 // with so little history, any gain will do
		r.startMixing()
	}
	m, before, epochs := &r.mixing, r.energy, 0
	for met := false; !met && epochs < longStretch && !r.budget.Exhausted(); epochs++ {
		m.x = append(m.x[:0], r.X...)
		r.sweepInOrder()
		m.mixer.Note(m.x, r.X, m.scales)
		r.budget.Epochs++
		met = !(r.missedBy() > 1)
	}
	if m.mixer.Mix(m.x) {
		r.q.moveIfBetter(r.Terms, m.x)
	}
	r.Tally.MixedEpochs += epochs
	r.endStretch(epochs)
	r.mixingFailed = !(r.energy < before*math.Pow(needed, float64(epochs)))
}

// moveIfBetter moves a form on the rows toward x, as far as signs and bounds allow, unless that
// raises the objective. The rise is summed term by term, as it may be under the objective's last digit.
func (q *Form) moveIfBetter(terms []penalty.Term, x []float64) {
	q.save()
	old := &q.saved
	penalty.StopAtKinks(terms, old.x, x)
	for k, to := range x {
		q.set(k, q.coordinates[k].Clamp(to))
	}
	rise := penalty.Block(terms).Change(old.x, q.X)
	for i, from := range old.residual {
		rise += (q.residual[i] - from) * (q.residual[i] + from) / 2
	}
	if rise -= (q.sum - old.sum) * (q.sum + old.sum) / (2 * q.total); !(rise <= 0) {
		q.restore()
	}
}
