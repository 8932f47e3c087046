package oracle

import "slices"

// hessian returns the lower triangle, in the variables.
func (s *stack) hessian(springs []spring) [][]wide {
	hessian := make([][]wide, len(s.variables))
	moved, forces := make([]wide, len(s.offsets)), make([]wide, len(s.offsets))
	for v, c := range s.variables {
		if hessian[v] = make([]wide, v+1); !c.movable() {
			continue
		}
		clear(moved)
		clear(forces)
		copy(s.ofOutput(moved, v), c.column)
		for _, spring := range springs {
			if spring.j == ground {
				forces[spring.i] = forces[spring.i].plus(moved[spring.i].times(widen(spring.curvature)))
			} else if moved[spring.i] != moved[spring.j] {
				force := moved[spring.i].minus(moved[spring.j]).times(widen(spring.curvature))
				forces[spring.i], forces[spring.j] = forces[spring.i].plus(force), forces[spring.j].minus(force)
			}
		}
		for w, other := range s.variables[:v+1] {
			hessian[v][w] = wideDot(other.column, s.ofOutput(forces, w))
		}
	}
	return hessian
}

// newtonStep solves by L·D·Lᵀ, which overwrites the Hessian, and holds the variables that
// are fixed or that depend on earlier ones.
func (s *stack) newtonStep(h [][]wide, gradient []wide) []wide {
	step, scaledRow := make([]wide, len(h)), make([]wide, len(h))
	for v, row := range h {
		for w := range v {
			scaledRow[w], row[w] = row[w].minus(wideDot(scaledRow[:w], h[w])), wide{}
			if h[w][w].high > 0 {
				row[w] = scaledRow[w].over(h[w][w])
			}
		}
		least := square(s.dependent) * row[v].high
		if row[v] = row[v].minus(wideDot(scaledRow[:v], row)); !(row[v].high > least) || !s.variables[v].movable() {
			clear(row)
			continue
		}
		step[v] = gradient[v].negated().minus(wideDot(row[:v], step))
	}
	for v, row := range h {
		if row[v].high > 0 {
			step[v] = step[v].over(row[v])
		}
	}
	for v, row := range slices.Backward(h) {
		addWide(step, step[v].negated(), row[:v])
	}
	return step
}
