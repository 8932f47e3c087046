package paper

import (
	"testing"

	"github.com/lariat-go/lariat/internal/project"
)

func TestEpochsAllocateNothing(t *testing.T) {
	data := drawPrinted(4, 60, 40, 0.1)
	plain, ball := data.options(true), data.options(true)
	ball.constrained, ball.set = true, project.L1Ball(1)
	for name, test := range map[string]struct {
		build   func(Run) Stepper
		tuning  Tuning
		options options
	}{
		"adaptive":            {NewAdaptiveAPCG, Tuning{}, plain},
		"apcg":                {NewAPCG, Tuning{}, plain},
		"apcg0":               {NewAPCG0, Tuning{}, plain},
		"cd":                  {NewCyclicDescent, Tuning{}, plain},
		"two-stage":           {NewTwoStageAPCG, Tuning{}, plain},
		"two-stage, restart":  {NewTwoStageAPCG, Tuning{Restart: true}, plain},
		"two-stage+":          {NewTwoStagePlusAPCG, Tuning{}, plain},
		"two-stage+, restart": {NewTwoStagePlusAPCG, Tuning{Restart: true}, plain},
		"saga":                {NewSAGA, Tuning{}, plain},
		"minibatch saga":      {NewSAGA, Tuning{Batch: 2}, plain},
		"constrained saga":    {NewQuickSAGA, Tuning{}, ball},
		"svrg":                {NewSVRG, Tuning{}, plain},
		"katyusha":            {NewKatyusha, Tuning{}, plain},
	} {
		count := func() float64 {
			s := data.start(t, test.build, test.options, 0.004, test.tuning, 0)
			return testing.AllocsPerRun(1, func() {
				for range 100 {
					s.epoch()
				}
			})
		}
		// The count is the whole process's. Each run is the same seeded work, so what one of them lacks was the runtime's.
		if allocations := min(count(), count(), count()); allocations > 0 {
			t.Errorf("%s made %v allocations", name, allocations)
		}
	}
}
