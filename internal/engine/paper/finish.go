package paper

// Finisher ends an algorithm whose iterate is an average, and so neither sparse nor monotone.
type Finisher struct {
	Run
	best      []float64
	objective float64
}

// Note remembers the point if it is the best so far.
func (f *Finisher) Note(objective float64) {
	if f.best == nil || objective < f.objective {
		f.best, f.objective = append(f.best[:0], f.Point.X()...), objective
	}
}

// Rewind goes back to the best point, unless the present objective is as good.
func (f *Finisher) Rewind(objective float64) {
	if !(objective <= f.objective) {
		x := make([]float64, f.Point.Len())
		copy(x, f.best)
		f.Point.Move(x)
	}
}

// FinalSweep takes one plain coordinate pass, which gives exact zeros and cannot raise the
// objective. The algorithm keeps its own state, and can go on if the result falls short.
func (f *Finisher) FinalSweep() {
	if !f.Constrained && f.Point.Family.Quadratic {
		descent := NewCyclicDescent(f.Run)
		descent.epoch()
		f.Point.Move(descent.iterate())
	}
}
