package solvers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/layout"
)

// ErrSeparable reports a problem with no minimiser: its unpenalised columns separate the
// classes, or do the like for counts or survival times.
var ErrSeparable = certify.ErrSeparable

// LambdaMax returns the smallest λ at which every penalised coefficient is zero. Ridge
// has none, and takes that of α = 0.001. A penalised column's bounds are left out if
// they exclude zero.
func LambdaMax(ctx context.Context, problem Problem, threads int) (float64, error) {
	if ctx == nil {
		return 0, errors.New("the context is nil")
	}
	problem.Constraint = nil
	d, err := newDriver(ctx, &problem, Settings{Threads: threads})
	if err != nil {
		return 0, err
	}
	lambdaMax, err := d.certifier.LambdaMax(vec.Inf, true)
	if err == nil && d.point.Unpenalised() > 0 {
		err = ctx.Err()
	}
	if err != nil {
		return 0, err
	}
	return lambdaMax, nil
}

// origin returns the point zero of a checked problem.
func (p *Problem) origin(threads int, lane *lanes.Lane) (*iterate.Point, error) {
	family := p.Loss.family()
	m, err := design.Over((*layout.Matrix)(p.X), p.Weights, !p.NoIntercept || family.Invariant, cmp.Or(threads, runtime.GOMAXPROCS(0)))
	if err != nil {
		return nil, err
	}
	m.Join(lane)
	if m.Outputs = p.outputs(); m.Outputs > 1 || p.grouped() {
		m.Convert() // their scans ask for one column at a time
	}
	h, err := p.penalty(m)
	if err != nil {
		return nil, err
	}
	if h.Factors != nil {
		m.HoldWhere(func(j int) bool { return h.Factors[j] == 0 })
	}
	point, err := iterate.New(iterate.Problem{Matrix: m, Family: family, Data: p.data(), Penalty: h})
	if err == nil && !vec.Finite(point.Objective()+point.SlopeNorm()) {
		return nil, errors.New("offsets: they are so large that the loss overflows")
	}
	return point, err
}

// prepare finds λmax, moves the point to its start, and returns the absolute values of λ.
func (d *driver) prepare(lambdas Lambdas) (values []float64, err error) {
	if d.constraint != nil {
		lambdas = Lambdas{Values: []float64{0}}
	}
	d.point.Matrix.Expect(len(lambdas.Values))
	if err := d.findScale(); err != nil {
		return nil, err
	}
	first, relative := lambdas.Values[0], lambdas.Relative
	if d.constraint != nil && d.constraint.Shape != Box {
		first, relative = 1, true // a search for the multiplier starts there
	}
	if d.lambdaMax, err = d.certifier.LambdaMax(first, relative); err != nil {
		return nil, err
	}
	values = slices.Clone(lambdas.Values)
	for k := range values {
		if lambdas.Relative {
			values[k] *= d.lambdaMax
		}
		if !vec.Finite(values[k]) {
			return nil, badOption("lambda ratio", "%v times λmax is too large", lambdas.Values[k])
		}
	}
	if err := d.meetBounds(values[0]); err != nil {
		return nil, err
	}
	if start := d.settings.start(d.point.Matrix.Cols); len(start.Index) > 0 && !d.nullAt(values[0]) {
		if err := d.warmStart(start); err != nil {
			return nil, err
		}
	}
	if d.constraint != nil {
		return values, d.enterConstraint()
	}
	return values, nil
}

// meetBounds admits the columns whose bounds exclude zero.
func (d *driver) meetBounds(lambda float64) error {
	p := d.point
	p.SetLambda(lambda)
	members := p.Len()
	if err := admitForced(p); err != nil {
		return err
	}
	d.pinned = p.Len() > members
	if !vec.Finite(p.Objective()) {
		return fmt.Errorf("the objective overflows at λ = %v with the bounds given", lambda)
	}
	return nil
}

func admitForced(p *iterate.Point) error {
	if p.Penalty.Lower == nil && p.Penalty.Upper == nil {
		return nil
	}
	forced := func(j int) bool {
		t := p.Term(j)
		return t.Clamp(0) != 0
	}
	p.Matrix.HoldWhere(forced)
	for j := range p.Matrix.Coordinates() {
		if forced(j) && !p.Has(j) {
			if err := p.Admit(j); err != nil {
				return err
			}
		}
	}
	return nil
}

// findScale gives a response that has no size of its own that of the loss that the bounds or
// the simplex force.
func (d *driver) findScale() error {
	p := d.point
	if p.NullValue() > 0 {
		return nil
	}
	if c := d.constraint; c != nil && c.Shape == Simplex {
		p.SetScale(leastVertexLoss(p.Matrix, c.Radius), 0)
		return nil
	}
	forced, err := iterate.New(p.Problem)
	if err == nil {
		err = admitForced(forced)
	}
	if err == nil {
		p.SetScale(forced.Evaluation().Value, forced.SlopeNorm())
	}
	return err
}

// warmStart moves to the caller's start, unless that is worse than staying. It would then
// only cost time, and could cost digits.
func (d *driver) warmStart(start Coefficients) error {
	p := d.point
	cold, coldObjective, coldIntercept := slices.Clone(p.X()), p.Objective(), p.Evaluation().Intercept
	p.Matrix.HoldWhere(func(j int) bool {
		_, found := slices.BinarySearch(start.Index, j)
		return found
	})
	p.Reserve(len(start.Index))
	for _, j := range start.Index {
		if !p.Has(j) && !p.Penalty.Excludes(j) {
			if err := p.Admit(j); err != nil {
				return err
			}
		}
	}
	warm := slices.Clone(p.X())
	for k, column := range p.Columns() {
		if n, found := slices.BinarySearch(start.Index, column.Index); found {
			warm[k] = start.Value[n]
		} else if k >= p.Unpenalised() {
			warm[k] = p.Terms()[k].Clamp(0)
		}
		if column.Norm == 0 && (d.constraint == nil || d.constraint.Shape == Box) {
			warm[k] = 0 // the loss cannot see it, so no step would move it
		}
	}
	p.Move(warm)
	if !(p.Objective() <= coldObjective) {
		clear(warm[copy(warm, cold):])
		p.MoveNear(warm, coldIntercept)
	}
	return nil
}

// setLambda starts the fit at the next λ.
func (d *driver) setLambda(lambda float64) error {
	p := d.point
	d.lambda = lambda
	if p.Ball != nil || p.Set != nil {
		return nil
	}
	p.SetLambda(lambda)
	if free := p.Unpenalised(); d.nullAt(lambda) && vec.Peak(p.X()[free:]) > 0 {
		null := make([]float64, p.Len())
		copy(null, p.X()[:free])
		p.Move(null)
	}
	if lambda == 0 {
		return d.certifier.RequireMinimiser()
	}
	return nil
}

// nullAt reports that the null model is the answer, to the last zero, as it is from λmax up.
func (d *driver) nullAt(lambda float64) bool {
	return !d.pinned && d.constraint == nil && d.point.Penalty.L1Ratio > 0 && lambda >= d.lambdaMax
}
