package paper

import (
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// drifting is the iterate of SAGA and Prox-SVRG. Their step is to add multiples of some
// rows to x, and then to tick: x ← prox(x − push), where push is the step length times an
// average gradient. On sparse rows without a projection, ticks are put off (see lazy.go).
type drifting struct {
	// x and push may be changed before a load, and x may be read after a flush.
	x, push []float64
	// sums, if not nil, adds up each variable's values after every tick.
	sums []float64
	maps []penalty.Map
	// project, if not nil, takes the place of the maps.
	project func(x []float64)

	lazy  []lazyVariable // nil if every tick is taken at once
	now   float64        // ticks since the load
	lasso bool           // no map has a ridge or a bound
}

func (v *drifting) reset(f *rowForm, x []float64, step float64) {
	v.x, v.push, v.maps, v.lasso = x, vec.Resized(v.push, len(x)), vec.Resized(v.maps, len(x)), true
	for k := range x {
		v.maps[k] = f.proximal(k, step)
		v.lasso = v.lasso && v.maps[k].Decay == 1 && v.maps[k].Bounds == penalty.Unbounded
	}
	if _, indices, _ := f.rows.Raw(); indices != nil && v.project == nil {
		v.lazy = vec.Resized(v.lazy, len(x))
	}
	v.load()
}

// dot returns row·x.
func (v *drifting) dot(row kernels.Vector) float64 {
	if v.lazy != nil {
		return v.lazyDot(row)
	}
	return kernels.Dot(row, v.x)
}

// add adds multiples of row to x and to push. It must follow dot on that row, with no tick between.
func (v *drifting) add(row kernels.Vector, toX, toPush float64) {
	if v.lazy != nil {
		v.lazyAdd(row, toX, toPush)
		return
	}
	kernels.Axpy(toX, row, v.x)
	if toPush != 0 {
		kernels.Axpy(toPush, row, v.push)
	}
}

func (v *drifting) tick() {
	switch x := v.x; {
	case v.lazy != nil:
		v.now++
	case v.project != nil:
		kernels.Axpy(-1, kernels.Dense(v.push), x)
		v.project(x)
	default:
		maps, push := v.maps[:len(x)], v.push[:len(x)]
		for k := range x {
			x[k] = maps[k].Apply(x[k] - push[k])
		}
		if v.sums != nil {
			kernels.Axpy(1, kernels.Dense(x), v.sums)
		}
	}
}
