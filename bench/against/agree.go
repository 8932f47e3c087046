package main

import (
	"fmt"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// roundingShare allows for two orders of summing an objective over many rows.
const roundingShare = 1e-12

// agree checks that both sides' certificates can be true of one optimum.
func agree(kind workload.Kind, baseFits, theseFits []workload.Fit) error {
	if len(baseFits) != len(theseFits) {
		return fmt.Errorf("the base fitted %d models, and this tree %d", len(baseFits), len(theseFits))
	}
	// Where scores nearly tie, two right answers refit at different λ.
	if last := len(baseFits) - 1; kind == workload.CrossValidation && baseFits[last].Lambda != theseFits[last].Lambda {
		baseFits, theseFits = baseFits[:last], theseFits[:last]
	}
	baseTotals, theseTotals := totals(baseFits), totals(theseFits)
	for _, fit := range baseFits {
		a, b := baseTotals[fit.Lambda], theseTotals[fit.Lambda]
		if !admits(a, b) || !admits(b, a) {
			return fmt.Errorf("at λ = %g the base has F = %.12g with a gap of %.2g, and this tree %.12g with %.2g",
				fit.Lambda, a.Objective, a.Gap, b.Objective, b.Gap)
		}
	}
	return nil
}

// admits reports whether the other's objective respects the fit's lower bound on the optimum.
func admits(fit, other workload.Fit) bool {
	return fit.Objective-fit.Gap <= other.Objective*(1+roundingShare)
}

// totals sums the fits at each λ, since folds that run in parallel finish in any order.
func totals(fits []workload.Fit) map[float64]workload.Fit {
	sums := map[float64]workload.Fit{}
	for _, fit := range fits {
		sum := sums[fit.Lambda]
		sum.Objective += fit.Objective
		sum.Gap += fit.Gap
		sums[fit.Lambda] = sum
	}
	return sums
}
