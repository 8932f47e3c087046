package oracle

import (
	"flag"
	"math"
	"math/big"
	"slices"
	"testing"
)

var exactSeeds = flag.Uint64("exact-seeds", 400, "the number of generated cases from which to check the small ones in exact arithmetic")

// forSmallCases calls check on the generated cases that math/big can afford, and requires
// that it had something to say about a fair share of the seeds.
func forSmallCases(t *testing.T, check func(seed uint64, c Case, lambda float64) (checked bool)) {
	t.Parallel()
	count := uint64(0)
	for seed := range *exactSeeds {
		c, lambda := Generate(seed), 0.0
		if len(c.Y) > 16 || len(c.Columns) > 8 {
			continue
		}
		if !c.Constrained {
			lambda, _ = c.LambdaMax()
			lambda *= c.Ratios[0]
		}
		if check(seed, c, lambda) {
			count++
		}
	}
	if count < *exactSeeds/40 {
		t.Errorf("only %d of %d seeds were checked", count, *exactSeeds)
	}
}

// This is what makes a finding the solver's fault: its model is as bad as the oracle
// says, and a point as good as the rival exists. The oracle may use half of the allowance.
func TestObjectivesAreExactToAFewULPs(t *testing.T) {
	forSmallCases(t, func(seed uint64, c Case, lambda float64) bool {
		exact, f := newBigProblem(c.Problem, lambda), newFrame(c.Problem, lambda, allColumns)
		solve := f.minimise
		if c.Shape != Unconstrained {
			solve = f.minimiseConstrained
		}
		rival := f.rival(solve())
		if !c.Feasible(rival.Point) {
			t.Errorf("seed %d: %v is not feasible", seed, rival.Point)
		}
		allowance := c.Rounding(lambda, rival.Point) / 2
		if want, _, _ := exact.evaluate(position(f)); !(math.Abs(rival.Objective-want.float()) <= allowance+1e-50*c.NullLoss()) {
			t.Errorf("seed %d: the optimum's objective is %.17g, not %.17g", seed, want.float(), rival.Objective)
		}
		for j, column := range c.Columns {
			exact.columns[j] = numbers(column) // Objective takes no column for a constant
		}
		want, _, _ := exact.evaluate(numbers(append(rival.X, rival.B)))
		if got := c.Objective(lambda, rival.Point); !(math.Abs(got-want.float()) <= allowance) {
			t.Errorf("seed %d: the rounded optimum's objective is %.17g, not %.17g", seed, want.float(), got)
		}
		return true
	})
}

// dependsButForRounding reports columns on which exact arithmetic goes where the convention forbids.
func dependsButForRounding(f *frame, s state) bool {
	r := f.studyRank(s)
	return r.grey || r.slopeShift > 1e-25*s.slopeNorm
}

// This is what makes the checks sharp.
func TestExactArithmeticCannotImproveTheOptimum(t *testing.T) {
	forSmallCases(t, func(seed uint64, c Case, lambda float64) bool {
		f := newFrame(c.Problem, lambda, allColumns)
		s := f.minimise()
		if c.Shape != Unconstrained || c.Existence(lambda) != Exists || dependsButForRounding(f, s) {
			return false
		}
		best, _ := newBigProblem(c.Problem, lambda).improve(position(f))
		if gain := s.objective - best.float(); !(gain <= 1e-13*s.objective+1e-25*c.NullLoss()) {
			t.Errorf("seed %d: %.3g can be taken off %.3g", seed, gain, s.objective)
		}
		return true
	})
}

func TestLambdaMaxIsExact(t *testing.T) {
	forSmallCases(t, func(seed uint64, c Case, _ float64) bool {
		f := newFrame(c.Problem, 1, func(j int) bool { return c.Factors[j] == 0 })
		if c.Alpha == 0 || len(f.coordinates) == 0 || c.Existence(1) != Exists || dependsButForRounding(f, f.minimise()) {
			return false
		}
		exact := newBigProblem(c.Problem, 1)
		for j := range c.Columns {
			if c.Penalised(j) {
				exact.lower[j], exact.upper[j] = num(0), num(0)
			}
		}
		_, slopes := exact.improve(position(f))
		want := 0.0
		for j := range c.Columns {
			gradient := numberDot(exact.columns[j], slopes)
			if c.Penalised(j) && (gradient.Sign() < 0 && c.Upper[j] != 0 || gradient.Sign() > 0 && c.Lower[j] != 0) {
				want = max(want, gradient.abs().over(exact.l1[j]).float())
			}
		}
		if got, ceiling := c.LambdaMax(); ceiling > 0 && !(math.Abs(got-want) <= 1e-10*ceiling) {
			t.Errorf("seed %d: λmax is %.15g, not %.15g", seed, want, got)
		}
		return true
	})
}

// A penalised optimum is also the optimum of the constraint that it just meets.
func TestConstraintsAgreeWithTheirPenalties(t *testing.T) {
	forSmallCases(t, func(seed uint64, c Case, _ float64) bool {
		p, shape := Lasso(c.Columns, c.Y), L1Ball+Shape(seed%3)
		p.Weights, p.Logistic, p.Intercept = c.Weights, c.Logistic, c.Intercept
		lambda, _ := p.LambdaMax()
		constrained := p
		switch shape {
		case L2Ball:
			p.Alpha = 0
		case Simplex:
			p.Lower = filled(len(p.Columns), 0)
		}
		f := newFrame(p, lambda/20, allColumns)
		want := f.minimise().loss
		constrained.Shape = shape
		for _, x := range f.point().X {
			if shape == L2Ball {
				constrained.Radius = math.Hypot(constrained.Radius, x)
			} else {
				constrained.Radius += math.Abs(x)
			}
		}
		if constrained.Radius == 0 || c.Extreme {
			return false
		}
		optimum := constrained.Optimum(0)
		if got := optimum.Objective; !(math.Abs(got-want) <= 1e-13*p.NullLoss()+optimum.Ambiguity) {
			t.Errorf("seed %d: the loss is %.17g under the penalty and %.17g under shape %d", seed, want, got, shape)
		}
		return true
	})
}

// overlapsExactly applies Stiemke's lemma in rational numbers, at λ = 0, with u = 1 + v.
func overlapsExactly(p Problem) bool {
	columns, lower := slices.Clone(p.Columns), slices.Clone(p.Lower)
	if p.Intercept {
		columns, lower = append(columns, filled(len(p.Y), 1)), append(lower, math.Inf(-1))
	}
	rows := make([][]*big.Rat, len(columns))
	for j, column := range columns {
		total := new(big.Rat)
		for i, a := range column {
			rows[j] = append(rows[j], new(big.Rat).SetFloat64(p.Y[i]*a))
			total.Sub(total, rows[j][i])
		}
		for k := range columns {
			if rows[j] = append(rows[j], new(big.Rat)); k == j && lower[j] == 0 {
				rows[j][len(rows[j])-1].SetInt64(1)
			}
		}
		rows[j] = append(rows[j], total)
	}
	return hasNonNegativeSolution(rows)
}

// The difference of two columns can separate classes as well as any column can.
func TestExistenceIsExactBesideTwins(t *testing.T) {
	t.Parallel()
	counts := map[Existence]uint64{}
	for seed := range *exactSeeds / 4 {
		g := newGenerator(seed)
		n := 6 + g.IntN(6)
		g.Problem = Lasso([][]float64{g.normals(n), g.normals(n), g.normals(n)}, make([]float64, n))
		g.Logistic, g.Intercept = true, g.chance(0.5)
		g.drawTwins()
		g.drawResponse()
		for j := range g.Lower {
			g.Lower[j] = g.pick(0, math.Inf(-1), math.Inf(-1))
		}
		f := newFrame(g.Problem, 0, allColumns)
		if dependsButForRounding(f, f.evaluate()) {
			continue
		}
		got := g.Existence(0)
		counts[got]++
		if got != Borderline && (got == Exists) != overlapsExactly(g.Problem) {
			t.Errorf("seed %d: got %d", seed, got)
		}
	}
	if min(counts[Exists], counts[Separable]) <= counts[Borderline] {
		t.Errorf("too few were decided: %v", counts)
	}
	t.Log(counts)
}
