package oracle

import "math"

// Rival is a feasible point, known to more digits than float64 holds, to measure an answer against.
type Rival struct {
	// Point is the rival rounded to float64, which may be far worse.
	Point
	// Objective is F before that rounding. However good the rival is, it bounds F* from above.
	Objective float64
	// Ambiguity is how much Objective can rise when columns that count as dependent are
	// made exactly so. It is zero unless some are dependent only but for rounding.
	Ambiguity float64
	// Resolution is what rounding the coefficients and the intercept to float64 can cost,
	// to second order.
	Resolution float64
	// Grey reports unpenalised columns whose rank may be read either way.
	Grey bool
}

// Optimum minimises F to nearly the last digit, without using any direction that may
// count as a dependence among the columns.
func (p Problem) Optimum(lambda float64) Rival {
	f := newFrame(p, lambda, allColumns)
	if p.Shape != Unconstrained {
		return f.rival(f.minimiseConstrained())
	}
	return f.rival(f.minimise())
}

// OptimumFrom is Optimum from a feasible point, for a problem with no Shape. With more columns
// than rows, the search from zero can fill the space before it meets a pair of nearly equal ones.
func (p Problem) OptimumFrom(lambda float64, at Point) Rival {
	f := newFrame(p, lambda, allColumns)
	f.moveTo(at)
	for _, unpenalised := range []bool{true, false} {
		for _, c := range f.all() {
			if (c.z.high != 0 || unpenalised) && (c.l1+c.l2 == 0) == unpenalised {
				f.active = append(f.active, c)
			}
		}
	}
	return f.rival(f.minimise())
}

// Solve returns the Optimum, rounded to float64.
func (p Problem) Solve(lambda float64) Point { return p.Optimum(lambda).Point }

// RivalAt makes a rival of a feasible point.
func (p Problem) RivalAt(lambda float64, at Point) Rival {
	f := newFrame(p, lambda, func(j int) bool { return at.X[j] != 0 || p.Factors[j] == 0 })
	f.moveTo(at)
	return f.rival(f.evaluate())
}

func (f *frame) rival(s state) Rival {
	rank, at := f.studyRank(s), f.point()
	return Rival{
		Point: at, Objective: s.objective, Resolution: f.resolution(at, s), Grey: rank.grey,
		Ambiguity: rank.objectiveShift,
	}
}

// resolution lets each number be off by half an ulp, with the worst signs for each row.
func (f *frame) resolution(at Point, s state) float64 {
	cost := 0.0
	for k, shift := range f.roundingShifts(at) {
		cost += s.curvatures[k] * shift * shift / 2
	}
	return cost
}

func (f *frame) roundingShifts(at Point) []float64 {
	shifts := filled(len(f.rows), halfULP(at.B))
	for j, x := range at.X {
		if x != 0 {
			step := halfULP(x)
			for k, i := range f.rows {
				shifts[k] += step * math.Abs(f.Columns[j][i])
			}
		}
	}
	return shifts
}

// CoordinateGain measures the optimality conditions, which hold where it is zero. It
// is the most that a step on one coefficient, or on the intercept, is sure to take off F,
// and so it is at most F − F*. It ignores the Shape.
func (p Problem) CoordinateGain(lambda float64, at Point) float64 {
	f := newFrame(p, lambda, func(j int) bool { return at.X[j] != 0 })
	f.moveTo(at)
	s, rowCurvature, most := f.evaluate(), 1.0, 0.0
	if p.Logistic {
		rowCurvature = 0.25
	}
	try := func(c *coordinate) {
		_, gain := c.stepAlone(s, rowCurvature)
		most = max(most, gain)
	}
	for _, c := range f.all() {
		try(c)
	}
	// The other columns are restated one at a time, since a large problem has thousands.
	for j, x := range at.X {
		if x == 0 {
			try(f.newCoordinate(j))
		}
	}
	return most
}
