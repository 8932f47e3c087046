package solvers

import (
	"cmp"
	"strings"
)

// solverSpec says what a solver can do, and how to build it.
type solverSpec struct {
	name  Solver
	build func(*driver) algorithm
	takes feature
	// averages marks an iterate that is neither sparse nor monotone, and needs polishing.
	averages bool
	// patience is how many certificates without progress mean that it has stalled.
	patience int
}

// feature is an option that only some solvers honour.
type feature uint

const (
	logisticLoss feature = 1 << iota
	muOption
	firstStageOption
)

var catalogue = []solverSpec{
	{name: Auto, build: newAuto, takes: logisticLoss, patience: 6},
	{name: APCGAdaptive, build: overAllColumns(newAdaptiveAPCG), takes: muOption | firstStageOption, averages: true, patience: 50},
	{name: CD, build: overAllColumns(newCyclicDescent), patience: 20},
}

// chooseSolver finds the named solver, and refuses any option that it cannot honour.
func chooseSolver(problem *Problem, settings *Settings) (*solverSpec, error) {
	name, tuning := cmp.Or(settings.Solver, Auto), settings.Tuning
	if problem.Constraint != nil {
		return nil, badOption("constraint", "no solver takes one")
	}
	if !(tuning.Mu >= 0 && tuning.Mu <= 1) {
		return nil, badOption("mu", "must be above 0 and at most 1, not %v", tuning.Mu)
	}
	for k := range catalogue {
		spec := &catalogue[k]
		if spec.name != name {
			continue
		}
		for _, option := range []struct {
			name    string
			given   bool
			feature feature
		}{
			{"logistic loss", problem.Loss == Logistic, logisticLoss},
			{"mu", tuning.Mu != 0, muOption},
			{"first stage", tuning.FirstStage != 0, firstStageOption},
		} {
			if option.given && spec.takes&option.feature == 0 {
				return nil, badOption(option.name, "solver %s cannot honour it; use %s", name, solversTaking(option.feature))
			}
		}
		return spec, nil
	}
	return nil, badOption("solver", "%q is not one of %s", name, solversTaking(0))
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
