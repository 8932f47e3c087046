package trial

import (
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// The rival must be good enough to catch a gap that is only just too small. A far tighter fit knows the error.
func TestAFamilysGapJustUnderTheErrorIsCaught(t *testing.T) {
	caught := map[oracle.Loss]int{}
	for seed := range uint64(150) {
		c, _ := DrawFamily(seed)
		c.Ratios, c.Lanes = []float64{0.02}, 0
		loose, tight := RunFamily(c, solvers.Settings{MaxEpochs: 3}), RunFamily(c, solvers.Settings{Tol: tightTol})
		if c.Extreme || len(tight.Results) == 0 || tight.Short != "" || tight.Results[0].Report.Gap == nil {
			continue
		}
		result := loose.Results[0]
		excess := result.Report.Objective - tight.Results[0].Report.Objective
		if excess < 1e-8*result.Report.Objective || excess < 1e3*loose.Rivals[0].Ambiguity {
			continue
		}
		*result.Report.Gap, result.Report.Status = 0.99*excess, solvers.MaxEpochs
		if got := kindOf(newFamilyTruth(c).judge(&run{Case: c.Case}, result, oracle.Exists)); got != UntruthfulGap {
			t.Errorf("seed %d gave %q", seed, got)
		}
		caught[c.Family.Loss]++
	}
	if len(caught) < len(oracle.Losses) {
		t.Errorf("only these losses had such a fit: %v", caught)
	}
}
