package solvers

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/internal/engine/auto"
	"github.com/lariat-go/lariat/internal/engine/paper"
)

// solverSpec says what a solver can do, and how to build it.
type solverSpec struct {
	name  Solver
	build func(*driver) algorithm
	takes feature
	// averages marks an iterate that is neither sparse nor monotone, and needs a final sweep.
	averages bool
	// patience is how many certificates without progress mean that it has stalled.
	patience int
}

// feature is an option that only some solvers honour.
type feature uint

const (
	curvedLoss feature = 1 << iota
	autoOnly
	constraintOption
	muOption
	mu0Option
	firstStageOption
	restartOption
	batchOption
	stepScaleOption

	twoStageOptions = muOption | firstStageOption | restartOption
	rowOptions      = curvedLoss | stepScaleOption
)

// The longer an algorithm works between certificates, the fewer show that it has stalled.
const autoPatience, cyclicPatience, randomPatience = 6, 20, 50

var catalogue = []solverSpec{
	{name: Auto, build: newAuto, takes: curvedLoss | autoOnly | constraintOption, patience: autoPatience},
	randomised(APCGAdaptive, paper.NewAdaptiveAPCG, muOption|firstStageOption),
	randomised(APCG, paper.NewAPCG, muOption),
	randomised(APCG0, paper.NewAPCG0, 0),
	randomised(APCGTwoStage, paper.NewTwoStageAPCG, twoStageOptions),
	randomised(APCGTwoStagePlus, paper.NewTwoStagePlusAPCG, twoStageOptions|mu0Option),
	{name: CD, build: overAllColumns(paper.NewCyclicDescent), patience: cyclicPatience},
	{name: SAGA, build: newSAGA, takes: rowOptions | constraintOption | batchOption, averages: true, patience: randomPatience},
	randomised(SVRG, paper.NewSVRG, rowOptions),
	randomised(Katyusha, paper.NewKatyusha, rowOptions),
}

func randomised(name Solver, build func(paper.Run) paper.Stepper, takes feature) solverSpec {
	return solverSpec{name: name, build: overAllColumns(build), takes: takes, averages: true, patience: randomPatience}
}

func newAuto(d *driver) algorithm {
	solver := auto.New(d.point, d.certifier, &d.budget, d.random)
	if d.point.Ball != nil {
		return auto.NewBallSolver(solver)
	}
	return solver
}

// newSAGA is free to be quick where auto has chosen it.
func newSAGA(d *driver) algorithm {
	if d.settings.Solver != SAGA {
		return overAllColumns(paper.NewQuickSAGA)(d)
	}
	return overAllColumns(paper.NewSAGA)(d)
}

func overAllColumns(build func(paper.Run) paper.Stepper) func(*driver) algorithm {
	return func(d *driver) algorithm { return paper.Solver{Stepper: build(d.run()), Run: d.run()} }
}

func (d *driver) run() paper.Run {
	return paper.Run{
		Point: d.point, Tuning: paper.Tuning(d.settings.Tuning), Budget: &d.budget, Random: d.random,
		Constrained: d.constraint != nil,
	}
}

// chooseSolver finds the named solver, and refuses any option that it cannot honour.
func chooseSolver(problem *Problem, settings *Settings) (*solverSpec, error) {
	name, tuning := cmp.Or(settings.Solver, Auto), settings.Tuning
	if problem.Constraint != nil {
		if err := problem.checkConstraint(); err != nil {
			return nil, err
		}
		// Only SAGA can project on a caller's own set, or use any tuning.
		if name == Auto && (problem.Constraint.Shape == Custom || tuning != (Tuning{})) {
			name = SAGA
		}
	}
	if err := tuning.check(); err != nil {
		return nil, err
	}
	found := slices.IndexFunc(catalogue, func(spec solverSpec) bool { return spec.name == name })
	if found < 0 {
		return nil, badOption("solver", "%q is not one of %s", name, solversTaking(0))
	}
	spec, family := &catalogue[found], problem.Loss.family()
	for _, option := range []struct {
		name    string
		given   bool
		feature feature
	}{
		{"constraint", problem.Constraint != nil && name != Auto, constraintOption},
		{family.Name + " loss", !family.Sampled, autoOnly},
		{family.Name + " loss", !family.Quadratic, curvedLoss},
		{"offsets", problem.Offsets != nil && !family.Quadratic, autoOnly},
		{"outputs", problem.Outputs > 1, autoOnly},
		{"groups", problem.Groups != nil, autoOnly},
		{"mu", tuning.Mu != 0, muOption},
		{"mu0", tuning.Mu0 != 0, mu0Option},
		{"first stage", tuning.FirstStage != 0, firstStageOption},
		{"restart", tuning.Restart, restartOption},
		{"restart every", tuning.RestartEvery != 0, restartOption},
		{"batch", tuning.Batch != 0, batchOption},
		{"step scale", tuning.StepScale != 0, stepScaleOption},
	} {
		if option.given && spec.takes&option.feature == 0 {
			return nil, badOption(option.name, "solver %s cannot honour it; use %s", name, solversTaking(option.feature))
		}
	}
	if tuning.RestartEvery != 0 && !tuning.Restart {
		return nil, badOption("restart every", "only the restarted form has a period; ask for restart too")
	}
	return spec, nil
}

func solversTaking(features feature) string {
	var names []string
	for _, spec := range catalogue {
		if spec.takes&features == features {
			names = append(names, string(spec.name))
		}
	}
	return strings.Join(names, ", ")
}

func (t *Tuning) check() error {
	const largestStepScale = 1e6
	switch {
	case !(t.Mu >= 0 && t.Mu <= 1):
		return badOption("mu", "must be above 0 and at most 1, not %v", t.Mu)
	case !(t.Mu0 >= 0 && t.Mu0 <= 1):
		return badOption("mu0", "must be above 0 and at most 1, not %v", t.Mu0)
	case t.FirstStage < 0:
		return badOption("first stage", "must be at least 1 epoch, not %d", t.FirstStage)
	case t.RestartEvery < 0:
		return badOption("restart every", "must be at least 1 epoch, not %d", t.RestartEvery)
	case t.Batch < 0:
		return badOption("batch", "must be at least 1, not %d", t.Batch)
	case !(t.StepScale >= 0 && t.StepScale <= largestStepScale):
		return badOption("step scale", "must be above 0 and at most %g, not %v", largestStepScale, t.StepScale)
	}
	return nil
}
