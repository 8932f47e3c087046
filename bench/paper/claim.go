package main

import (
	"errors"
	"fmt"
	"math"

	"github.com/lariat-go/lariat/solvers"
)

// checkClaim tests on REGED that adaptive APCG, at its worst of several seeds, comes within
// 1e-9 of the optimum, and ten times closer than each baseline does at its best step.
func checkClaim(string) error {
	const seeds = 5
	lambdas, epochs := []float64{1e-5, 2e-6}, []int{300, 1000}
	problem, err := reged.load()
	if err != nil {
		return err
	}
	optima, err := solveClosely(problem, lambdas)
	if err != nil {
		return err
	}
	holds := true
	for l, optimum := range optima {
		errorOf := func(settings solvers.Settings) (float64, error) {
			curve, err := errorCurve(problem, optimum, settings, epochs[l])
			return lowest(curve), err
		}
		worst := 0.0
		for seed := range uint64(seeds) {
			excess, err := errorOf(solvers.Settings{Solver: solvers.APCGAdaptive, Seed: seed})
			if err != nil {
				return err
			}
			worst = max(worst, excess)
		}
		baselines := []baseline{{solver: solvers.Katyusha}, {solver: solvers.SVRG}}
		if err := inParallel(len(baselines), func(k int) error { return baselines[k].tune(errorOf) }); err != nil {
			return err
		}
		fmt.Printf("λ = %g, %d epochs: %s %.1e or less\n", optimum.Lambda, epochs[l], solvers.APCGAdaptive, worst)
		holds = holds && worst <= 1e-9
		for _, b := range baselines {
			fmt.Printf("  %s %.1e at its theory's step, %.1e at %g times that\n", b.solver, b.plain, b.best, b.scale)
			holds = holds && 10*worst <= b.best
		}
	}
	if !holds {
		return errors.New("the claim does not hold")
	}
	return nil
}

// baseline holds a solver's error at its theory's step, and at the best multiple of it.
type baseline struct {
	solver             solvers.Solver
	plain, best, scale float64
}

// tune doubles the step until that has twice failed to help.
func (b *baseline) tune(errorOf func(solvers.Settings) (float64, error)) error {
	b.best, b.scale = math.Inf(1), 1
	for scale := 1.0; scale <= 4*b.scale; scale *= 2 {
		excess, err := errorOf(solvers.Settings{Solver: b.solver, Tuning: solvers.Tuning{StepScale: scale}})
		if err != nil {
			return err
		}
		if scale == 1 {
			b.plain = excess
		}
		if excess < b.best {
			b.best, b.scale = excess, scale
		}
	}
	return nil
}
