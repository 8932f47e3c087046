package trial

import (
	"cmp"
	"math/rand/v2"

	"github.com/lariat-go/lariat/internal/choices"
	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// Solvers lists every solver, with Auto first.
var Solvers = choices.Solvers

const (
	// One seed in largePeriod draws a large case, which costs as much as a thousand small ones.
	// Those seeds are even, which the soak gives to Auto, and past the ones that quick tests use.
	largePeriod = 4000
	// fewEpochs is for the solvers that need not converge. An unfinished fit must be as truthful as any.
	fewEpochs = 300
)

// Draw returns the case and the settings for a seed. Half the runs of Auto have the
// defaults, unless the case is Extreme. A large case has several threads. Half the cases
// have another layout or precision than float64 CSC, and some of Auto's are folds.
func Draw(seed uint64, solver solvers.Solver) (oracle.Case, solvers.Settings) {
	r := rand.New(rand.NewPCG(seed, 0x747269616c))
	s := solvers.Settings{Solver: solver, Seed: seed, Threads: 1}
	var c oracle.Case
	if seed%largePeriod == largePeriod-2 {
		c, s.Threads = oracle.GenerateLarge(seed), []int{2, 3, 8}[r.IntN(3)]
	} else {
		c = oracle.Generate(seed)
	}
	drawStorage(&c, seed)
	drawLimits(&s, r)
	if solver == solvers.Auto && s.Threads == 1 && drawLanes(&c, seed) {
		s.Threads = 1 + r.IntN(3)
	}
	if solver != solvers.Auto {
		s.MaxEpochs = min(cmp.Or(s.MaxEpochs, fewEpochs), fewEpochs)
	} else if c.Extreme {
		s.MaxEpochs = cmp.Or(s.MaxEpochs, ampleEpochs)
	}
	s.Tuning = tuning(solver, r)
	return c, s
}

// drawLimits leaves half the runs with the default tolerance and epochs.
func drawLimits(s *solvers.Settings, r *rand.Rand) {
	if r.IntN(2) == 0 {
		s.Tol = []float64{1e-2, 1e-4, 1e-9, 1e-12}[r.IntN(4)]
		s.MaxEpochs = []int{1, 7, ampleEpochs, ampleEpochs}[r.IntN(4)]
	}
}

// DrawFamily is Draw for a Family, which only Auto solves.
func DrawFamily(seed uint64) (oracle.FamilyCase, solvers.Settings) {
	r := rand.New(rand.NewPCG(seed, 0x66616d696c79))
	c, s := oracle.GenerateFamily(seed), solvers.Settings{Solver: solvers.Auto, Seed: seed, Threads: 1}
	drawStorage(&c.Case, seed)
	drawLimits(&s, r)
	rows := len(c.Y)
	if drawLanes(&c.Case, seed) || r.IntN(lanePeriod) == 0 {
		s.Threads = 1 + r.IntN(3)
	}
	for i := rows; i < len(c.Y); i++ { // the rows that are held out
		for _, vectors := range [][][]float64{c.Family.Y, c.Family.Offsets} {
			for k, v := range vectors {
				vectors[k] = append(v, v[i-rows])
			}
		}
		if c.Family.Events != nil {
			c.Family.Events = append(c.Family.Events, float64(i%2))
		}
	}
	if c.Extreme {
		s.MaxEpochs = cmp.Or(s.MaxEpochs, ampleEpochs)
	}
	return c, s
}

// ampleEpochs leaves Auto room to stall too slowly, and so to be caught at it.
const ampleEpochs = 2 * promptEpochs

// tuning draws parameters that the solver takes, and all that it needs.
func tuning(solver solvers.Solver, r *rand.Rand) (t solvers.Tuning) {
	switch solver {
	case solvers.APCG:
		t.Mu = []float64{1, 0.1, 1e-3}[r.IntN(3)]
	case solvers.APCGTwoStage, solvers.APCGTwoStagePlus:
		t.Mu, t.Restart = []float64{1, 0.1, 1e-3}[r.IntN(3)], r.IntN(3) == 0
	case solvers.SAGA:
		t.Batch = []int{0, 0, 3, 1000}[r.IntN(4)]
	}
	return t
}
