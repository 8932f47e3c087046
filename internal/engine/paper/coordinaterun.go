package paper

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// coordinateRun is what the accelerated coordinate methods share. Their step is quadratic.APCG's.
type coordinateRun struct {
	quadratic.APCG
	Run
	model  *quadratic.Model
	order  []int32
	epochs int // drawn since the reset
}

func newCoordinateRun(run Run) coordinateRun {
	return coordinateRun{Run: run, model: quadratic.NewModel(run.Point.Matrix)}
}

// formAt returns the problem at the point, ready for steps that move x.
func formAt(p *iterate.Point, model *quadratic.Model, x []float64) *quadratic.Form {
	return model.OnRows(p.Expansion(p.Len()), x)
}

func (r *coordinateRun) reset() {
	r.Start(formAt(r.Point, r.model, slices.Clone(r.Point.X())))
	r.order, r.epochs = vec.Resized(r.order, r.Point.Len()), 0
}

// draw returns the next epoch's coordinates.
func (r *coordinateRun) draw() []int32 {
	const epochsPerRefresh = 100
	if r.epochs%epochsPerRefresh == epochsPerRefresh-1 {
		r.refresh()
	}
	r.Random.Draw(r.order, len(r.order))
	r.epochs++
	return r.order
}

// refresh recomputes the residual of x. Otherwise rounding would build up in it, and set a
// floor under the gap.
func (r *coordinateRun) refresh() {
	x := r.iterate()
	r.Point.Move(x)
	r.Resume(formAt(r.Point, r.model, x))
}

func (r *coordinateRun) iterate() []float64 { return r.Store().X }
