package oracle

import (
	"math"
	"slices"
)

// stack restates a Family on a frame. Its vectors have one output after another: predictions
// on the rows that have weight, and variables that are the frame's coordinates and its intercept.
type stack struct {
	*frame
	family    Family
	variables []*coordinate
	width     int // the variables of one output
	// blocks has every norm of the penalty: the groups, and each variable at the weight within.
	blocks, groups []block
	y, events      []float64
	offsets        []wide
	// dependent is the share of its length under which a Newton step ignores a direction.
	dependent float64
}

// block is a term weight·‖(l1ᵥ·zᵥ)‖ of the penalty, over some variables.
type block struct {
	members []int
	weight  float64
}

func newStack(p Family, lambda float64) *stack {
	base := p.Base
	base.Logistic = true // which leaves the response alone
	base.Intercept = base.Intercept || p.Loss == Cox
	s := &stack{frame: newFrame(base, lambda, allColumns), family: p, width: len(base.Columns) + 1, dependent: dependences[0]}
	if p.Loss == Cox { // it cannot see a constant
		s.intercept.lower, s.intercept.upper, s.events = 0, 0, s.onRows(p.Events)
	}
	for _, offsets := range p.Offsets {
		s.variables = append(append(s.variables, s.coordinates...), s.intercept)
		s.offsets = append(s.offsets, widenAll(s.onRows(offsets))...)
	}
	for _, y := range p.Y {
		s.y = append(s.y, s.onRows(y)...)
	}
	s.findBlocks()
	return s
}

func (s *stack) findBlocks() {
	p, within, places := s.family, s.family.Within, map[[2]int]int{}
	for v, c := range s.variables {
		if c.l1 == 0 {
			continue
		}
		if within > 0 {
			s.blocks = append(s.blocks, block{[]int{v}, within})
		}
		key, size := [2]int{c.index, v / s.width}, 1
		if p.Groups != nil {
			key[0] = p.Groups[c.index]
			size = len(slices.DeleteFunc(slices.Clone(p.Groups), func(label int) bool { return label != key[0] }))
		}
		if p.Joint {
			key[1] = 0
		}
		if _, found := places[key]; !found {
			places[key] = len(s.groups)
			s.groups = append(s.groups, block{weight: (1 - within) * math.Sqrt(float64(size))})
		}
		s.groups[places[key]].members = append(s.groups[places[key]].members, v)
	}
	s.blocks = append(s.blocks, s.groups...)
}

func (s *stack) onRowsWide(v []wide) []wide {
	kept := make([]wide, len(s.rows))
	for k, i := range s.rows {
		kept[k] = v[i]
	}
	return kept
}

// ofOutput returns the part of a vector of predictions that a variable moves.
func (s *stack) ofOutput(t []wide, variable int) []wide {
	return t[variable/s.width*len(s.rows):][:len(s.rows)]
}

func (s *stack) predict(z []wide) []wide {
	t := slices.Clone(s.offsets)
	for v, c := range s.variables {
		addWide(s.ofOutput(t, v), z[v], c.column)
	}
	return t
}

// origin returns the feasible point nearest to zero. Its intercepts fit the mean, where that is easy.
func (s *stack) origin() []wide {
	z := make([]wide, len(s.variables))
	for v, c := range s.variables {
		z[v] = c.z
		if c == s.intercept && s.Intercept && s.family.onResiduals() {
			z[v], _ = centre(s.y[v/s.width*len(s.rows):][:len(s.rows)], s.shares)
		}
	}
	if last := s.width - 1; s.Intercept && s.family.Loss == Poisson {
		peak, rest := softmax(s.predict(z), slices.Clone(s.shares))
		z[last] = widen(math.Log(dot(s.shares, s.y)) - rest).minus(peak)
	}
	return z
}

func (s *stack) restate(at []Point) (z []wide) {
	for _, output := range at {
		b := widen(output.B)
		for j, c := range s.coordinates {
			z, b = append(z, widen(output.X[j]*c.scale)), b.plus(c.mean.times(widen(output.X[j])))
		}
		z = append(z, b.clamped(s.intercept.lower, s.intercept.upper))
	}
	return z
}

func (s *stack) points(z []wide) (at []Point) {
	for z := range slices.Chunk(z, s.width) {
		x, b := make([]float64, s.width-1), z[s.width-1]
		for j, c := range s.coordinates {
			x[j], b = z[j].high/c.scale, b.minus(c.mean.times(z[j].shifted(1/c.scale)))
		}
		if s.family.Loss == Cox {
			b = wide{}
		}
		at = append(at, Point{x, b.high})
	}
	return at
}

func (s *stack) slopeNorm(e evaluation) float64 {
	total := 0.0
	for i, u := range e.slopes {
		total += u * u / s.shares[i%len(s.shares)]
	}
	return math.Sqrt(total)
}

// peakCurvature returns the largest second derivative in one prediction, for its row's weight.
func (s *stack) peakCurvature(e evaluation) (peak float64) {
	for i, curvature := range e.diagonal() {
		peak = max(peak, curvature/s.shares[i%len(s.shares)])
	}
	return peak
}
