package kernels

import "math"

// The pure-Go twins. They are always compiled: they define what the assembly
// computes, and run wherever there is none.

func dotGeneric(v Vector, x []float64) (sum float64) {
	values := v.Values()
	if !v.full() {
		for k, i := range v.Indices() {
			sum += values[k] * x[i]
		}
		return sum
	}
	// Four sums, so that a long loop does not wait on each addition.
	var s1, s2, s3 float64
	for ; len(values) >= 4 && len(x) >= 4; values, x = values[4:], x[4:] {
		sum += values[0] * x[0]
		s1 += values[1] * x[1]
		s2 += values[2] * x[2]
		s3 += values[3] * x[3]
	}
	for i, value := range values {
		sum += value * x[i]
	}
	return (sum + s1) + (s2 + s3)
}

func axpyGeneric(alpha float64, v Vector, y []float64) {
	values := v.Values()
	if v.full() {
		y = y[:len(values)]
		for i, value := range values {
			y[i] += alpha * value
		}
		return
	}
	for k, i := range v.Indices() {
		y[i] += alpha * values[k]
	}
}

func dotPairGeneric(v Vector, x [][2]float64) (first, second float64) {
	values := v.Values()
	if v.full() {
		x = x[:len(values)]
		for i, value := range values {
			first += value * x[i][0]
			second += value * x[i][1]
		}
		return first, second
	}
	for k, i := range v.Indices() {
		first += values[k] * x[i][0]
		second += values[k] * x[i][1]
	}
	return first, second
}

func axpyPairGeneric(alpha, beta float64, v Vector, y [][2]float64) {
	values := v.Values()
	if v.full() {
		y = y[:len(values)]
		for i, value := range values {
			y[i][0] += alpha * value
			y[i][1] += beta * value
		}
		return
	}
	for k, i := range v.Indices() {
		value := values[k]
		y[i][0] += alpha * value
		y[i][1] += beta * value
	}
}

func dotPanelGeneric(v Vector, panel [][8]float64, out *[8]float64) {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	indices := v.Indices()
	for i, value := range v.Values() {
		if indices != nil {
			i = int(indices[i])
		}
		row := &panel[i]
		s0 += value * row[0]
		s1 += value * row[1]
		s2 += value * row[2]
		s3 += value * row[3]
		s4 += value * row[4]
		s5 += value * row[5]
		s6 += value * row[6]
		s7 += value * row[7]
	}
	*out = [8]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

func dotBlockGeneric(a, b *[4][]float64, out *[4][4]float64) {
	n := len(a[0])
	b0, b1, b2, b3 := b[0][:n], b[1][:n], b[2][:n], b[3][:n]
	for i := range a {
		var s0, s1, s2, s3 float64
		for k, value := range a[i][:n] {
			s0 += value * b0[k]
			s1 += value * b1[k]
			s2 += value * b2[k]
			s3 += value * b3[k]
		}
		out[i] = [4]float64{s0, s1, s2, s3}
	}
}

func normsGeneric(offsets []int64, values, abs, squares []float64) {
	for k := range abs {
		var sum, sumSquares float64
		for _, value := range values[offsets[k]:offsets[k+1]] {
			sum += math.Abs(value)
			sumSquares += value * value
		}
		abs[k], squares[k] = sum, sumSquares
	}
}
