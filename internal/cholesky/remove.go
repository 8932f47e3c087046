package cholesky

import (
	"math"
	"slices"
)

// rotation is a Givens rotation of two neighbouring columns.
type rotation struct{ cos, sin float64 }

// Remove deletes row and column p, in time proportional to (Len−p)². If solved is not
// nil it must be L⁻¹b for some b, and the result is the same for the smaller system.
func (f *Factor) Remove(p int, solved []float64) []float64 {
	f.spare = append(f.spare, f.rows[p])
	f.rows = slices.Delete(f.rows, p, p+1)
	f.inverse = f.inverse[:len(f.rows)]
	f.turns = f.turns[:0]
	// Each later row now reaches one place past the diagonal. Rotations fold that back.
	for i := p; i < len(f.rows); {
		count, shared := 1, 0
		if i+block <= len(f.rows) {
			count, shared = block, len(f.turns)
			rotateFour(f.rows[i][p:], f.rows[i+1][p:], f.rows[i+2][p:], f.rows[i+3][p:], f.turns)
		}
		for end := i + count; i < end; i++ {
			row := f.rows[i]
			rotate(row[p+shared:], f.turns[shared:])
			length := math.Sqrt(row[i]*row[i] + row[i+1]*row[i+1])
			f.inverse[i] = 1 / length
			f.turns = append(f.turns, rotation{row[i] * f.inverse[i], row[i+1] * f.inverse[i]})
			row[i] = length
			f.rows[i] = row[:i+1]
		}
	}
	if solved == nil {
		return nil
	}
	rotate(solved[p:], f.turns)
	return solved[:len(f.rows)]
}

func rotate(row []float64, turns []rotation) {
	carry := row[0]
	for k, t := range turns {
		next := row[k+1]
		row[k], carry = t.cos*carry+t.sin*next, t.cos*next-t.sin*carry
	}
	row[len(turns)] = carry
}

// rotateFour is rotate on four rows at once, which hides the latency of the carry.
func rotateFour(a, b, c, d []float64, turns []rotation) {
	n := len(turns)
	ca, cb, cc, cd := a[0], b[0], c[0], d[0]
	a, b, c, d = a[:n+1], b[:n+1], c[:n+1], d[:n+1]
	for k, t := range turns {
		na, nb, nc, nd := a[k+1], b[k+1], c[k+1], d[k+1]
		a[k], ca = t.cos*ca+t.sin*na, t.cos*na-t.sin*ca
		b[k], cb = t.cos*cb+t.sin*nb, t.cos*nb-t.sin*cb
		c[k], cc = t.cos*cc+t.sin*nc, t.cos*nc-t.sin*cc
		d[k], cd = t.cos*cd+t.sin*nd, t.cos*nd-t.sin*cd
	}
	a[n], b[n], c[n], d[n] = ca, cb, cc, cd
}
