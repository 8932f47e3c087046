package effort

import (
	"errors"
	"math"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// ErrNoProgress is an algorithm's word that it can do no better.
var ErrNoProgress = errors.New("no more progress can be made")

// leastGain is the smallest relative fall that is progress, and not rounding.
const leastGain = 64 * vec.Epsilon

// Trend tracks the best values seen of up to three measures that should all fall, and
// how long it is since any of them did.
type Trend struct {
	best         [3]float64
	checks, idle int
	ended        bool
}

// Note records one check.
func (t *Trend) Note(measures ...float64) {
	t.idle++
	for k, value := range measures {
		if t.checks == 0 || value < t.best[k]-leastGain*math.Abs(t.best[k]) || value < t.best[k] && t.best[k] == vec.Inf {
			t.best[k], t.idle = value, 0
		}
	}
	t.checks++
}

// End says that no more progress will come.
func (t *Trend) End() { t.ended = true }

// Checks returns how many have been noted.
func (t *Trend) Checks() int { return t.checks }

// Stuck reports a wait of more than patience checks, and of more than a third of the
// run: momentum can oscillate with a period in proportion to the run's length.
func (t *Trend) Stuck(patience int) bool { return t.ended || t.idle > max(patience, t.checks/3) }
