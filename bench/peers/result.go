package main

import (
	"math"

	"github.com/lariat-go/lariat/bench/internal/report"
)

// cell is one solver's result on one case.
type cell struct {
	// Seconds is the time to the target. If AtLeast is set it is only a lower bound.
	Seconds float64
	AtLeast bool `json:",omitempty"`
	// Calibrated marks a time from calibration, which a race did not measure again.
	Calibrated bool   `json:",omitempty"`
	Note       string `json:",omitempty"` // why there is no time
	Mode       string
	Tol        float64
}

func (c cell) timed() bool { return c.Seconds > 0 && !c.AtLeast }

// before ranks times first, then lower bounds, then the rest, each from the least.
func (c cell) before(other cell) bool {
	if c.timed() != other.timed() {
		return c.timed()
	}
	seconds := func(c cell) float64 {
		if c.Note != "" {
			return math.Inf(1)
		}
		return c.Seconds
	}
	return seconds(c) < seconds(other)
}

func (c cell) String() string {
	switch {
	case c.Note != "":
		return c.Note
	case c.Seconds == 0:
		return "–"
	case c.AtLeast:
		return "> " + report.Duration(c.Seconds)
	case c.Calibrated:
		return "(" + report.Duration(c.Seconds) + ")"
	}
	return report.Duration(c.Seconds)
}

// row is the result of one case.
type row struct {
	name   string
	peers  map[string]cell
	lariat cell
}

// fastest returns the peer with the least time or bound, so that no speed-up is overstated.
func (r row) fastest() (name string, best cell) {
	for _, p := range peers {
		if c, found := r.peers[p.name]; found && c.Note == "" && (name == "" || c.Seconds < best.Seconds) {
			name, best = p.name, c
		}
	}
	return name, best
}

// speedup is the fastest peer's time over Lariat's. It is a lower bound if that time is one.
func (r row) speedup() (ratio float64, atLeast, known bool) {
	_, best := r.fastest()
	return best.Seconds / r.lariat.Seconds, best.AtLeast, best.Seconds > 0 && r.lariat.timed()
}
