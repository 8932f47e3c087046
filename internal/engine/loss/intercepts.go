package loss

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/cholesky"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

const (
	// An old Hessian serves while each step leaves less than this of the imbalance.
	staleContraction = 0.1
	// The odds are taken again once an intercept has moved so far, before any can have underflowed.
	furthestMove = 20
	// After so many steps, a long one is followed by a search along its line.
	plainSteps = 3
)

// interceptSolver finds the multinomial intercepts by Newton's method. A step multiplies each
// class's odds by a factor, and so takes no exponentials.
type interceptSolver struct {
	factor cholesky.Factor
	solved bool
	step   []float64
	// start is where the last solve began, and strayed says that it went far. calm is where the
	// last one ended that did not.
	start, calm []float64
	strayed     bool
}

// imbalance returns the largest slope of an intercept, as a share of its parts.
func (l *multinomial) imbalance() (worst float64) {
	for k, gained := range l.gained {
		worst = max(worst, math.Abs(gained-l.lost[k])/(gained+l.lost[k]+saturatedSlope*l.shares[k]))
	}
	return worst
}

func (s *interceptSolver) solve(l *multinomial) {
	const mostSteps = 200
	s.recall(l)
	start := append(s.start[:0], l.intercepts...)
	imbalance := l.imbalance()
	// Any more would be a gradient along columns that add up to the intercept's, where nothing resists it.
	enough := vec.SumRounding(l.Rows)
	stale := s.solved && imbalance < staleContraction
	for steps := 0; imbalance > enough && steps < mostSteps; steps++ {
		if !stale {
			s.factorise(l)
		}
		length := s.move(l)
		if l.follow(); length > furthestMove && steps >= plainSteps {
			s.search(l, length)
		}
		before := imbalance
		if imbalance = l.imbalance(); !stale && length < smallStep && imbalance >= before {
			break // only rounding is left
		}
		stale = imbalance < staleContraction*before
	}
	s.solved = s.factor.Len() > 0
	if !vec.Finite(floats.Sum(l.intercepts)) {
		clear(l.intercepts) // the predictions overflow, and are no start for the next
	}
	s.start, s.strayed = start, !(floats.Distance(l.intercepts, start, vec.Inf) <= furthestMove)
	if !s.strayed || s.calm == nil {
		s.calm = append(s.calm[:0], l.intercepts...)
	}
}

// follow brings the odds up to date with the intercepts.
func (l *multinomial) follow() {
	if floats.Distance(l.intercepts, l.origins, vec.Inf) > furthestMove {
		l.exponentiate()
	} else {
		l.normalise()
	}
}

// recall goes back to the calm intercepts if they are the better start. A line search may have
// taken the others a long way, to a point that it then refused.
func (s *interceptSolver) recall(l *multinomial) {
	if !s.strayed {
		return
	}
	try := func() (value float64) {
		for i := range l.own {
			value += l.Weights[i] * (math.Log(l.rivals[i]+l.ownOdds[i]) - l.ownLogs[i])
		}
		return value
	}
	far, value := slices.Clone(l.intercepts), try()
	copy(l.intercepts, s.calm)
	if l.exponentiate(); try() > value {
		copy(l.intercepts, far)
		l.exponentiate()
	}
}

// search goes on along the last step, which had that width, to near the minimum on its line.
// Among saturated rows a damped step covers only a few dozen units.
func (s *interceptSolver) search(l *multinomial, width float64) {
	tried, from := newBracket(furthestMove), slices.Clone(l.intercepts)
	for distance, steps := 0.0, 0; steps < mostInterceptSteps && tried.high-tried.low > 1; steps++ {
		slope, ok := 0.0, false
		for k, step := range s.step {
			slope += step / width * (l.gained[k] - l.lost[k])
		}
		if !(math.Abs(slope) > 0) || steps == 0 && slope > 0 {
			return
		}
		if distance, ok = tried.next(distance, -math.Copysign(vec.Inf, slope)); !ok {
			return
		}
		floats.AddScaledTo(l.intercepts, from, distance/width, s.step)
		l.follow()
	}
}

// move takes a damped step, and returns its length. The third derivative along a step is at most
// its range R times the second, so the share log(1 + R)/R of it is sure to gain.
func (s *interceptSolver) move(l *multinomial) (length float64) {
	s.step = vec.Resized(s.step, l.Outputs)
	floats.SubTo(s.step, l.lost, l.gained)
	free := s.step[:l.Outputs-1]
	s.factor.Forward(free)
	s.factor.Backward(free)
	s.step[len(free)] = 0
	width := floats.Max(s.step) - floats.Min(s.step)
	if !(width > 0 && vec.Finite(width)) {
		return 0
	}
	vec.Axpy(math.Log1p(width)/width, s.step, l.intercepts)
	return width
}

// factorise holds the last class still. The Hessian is a graph's Laplacian, with the weight
// Σ w·pⱼ·pₖ between two classes, so its diagonal is a sum of positive terms.
func (s *interceptSolver) factorise(l *multinomial) {
	const side = 4
	classes := l.Outputs
	roots := l.Roots()
	links := make([]float64, classes*classes)
	for from := 0; from < l.Rows; from += band {
		four := func(first int) (parts [side][]float64) {
			for n := range parts {
				parts[n] = l.Section(roots, min(first+n, classes-1))[from:min(from+band, l.Rows)]
			}
			return parts
		}
		for j := 0; j < classes; j += side {
			for k, left := 0, four(j); k <= j; k += side {
				var products [side][side]float64
				right := four(k)
				kernels.DotBlock(&left, &right, &products)
				for n := range min(side, classes-j) {
					floats.Add(links[(j+n)*classes+k:][:min(side, classes-k)], products[n][:min(side, classes-k)])
				}
			}
		}
	}
	s.factor.Truncate(0)
	s.factor.Append(classes-1, func(j int, row []float64) {
		row[j] = saturatedSlope * l.shares[j]
		for k := range classes {
			link := links[max(j, k)*classes+min(j, k)]
			if k < j {
				row[k] = -link
			}
			if k != j {
				row[j] += link
			}
		}
	})
}
