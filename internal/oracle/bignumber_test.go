package oracle

import (
	"math"
	"math/big"
)

// number has 150 digits, so that to a test of 32 it is exact. Its methods change nothing.
type number struct{ *big.Float }

const bits = 512

func blank() *big.Float { return new(big.Float).SetPrec(bits) }

func num(v float64) number { return number{blank().SetFloat64(v)} }

func (a wide) exact() number { return num(a.high).plus(num(a.low)) }

func (a number) plus(b number) number  { return number{blank().Add(a.Float, b.Float)} }
func (a number) minus(b number) number { return number{blank().Sub(a.Float, b.Float)} }
func (a number) times(b number) number { return number{blank().Mul(a.Float, b.Float)} }
func (a number) over(b number) number  { return number{blank().Quo(a.Float, b.Float)} }
func (a number) abs() number           { return number{blank().Abs(a.Float)} }
func (a number) less(b number) bool    { return a.Cmp(b.Float) < 0 }

func (a number) float() float64 {
	v, _ := a.Float64()
	return v
}

// exp sums the series for a small fraction of a, and squares its way back. It is for a ≤ 1.
func (a number) exp() number {
	// Past this the value matters to nothing, and adding it to 1 is slow.
	if a.float() < -1000 {
		return num(0)
	}
	const halvings, terms = 30, 16
	small, sum := a.times(num(math.Ldexp(1, -halvings))), num(1)
	for k := terms; k > 0; k-- {
		sum = num(1).plus(sum.times(small).over(num(float64(k))))
	}
	for range halvings {
		sum = sum.times(sum)
	}
	return sum
}

// log1p takes a Newton step from the float64 value, which doubles its digits.
func (a number) log1p() number {
	guess := num(math.Log1p(a.float()))
	if a.float() < 1e-40 {
		return a
	}
	return guess.plus(num(1).plus(a).over(guess.exp())).minus(num(1))
}

func numberDot(a, b []number) number {
	total := num(0)
	for i := range a {
		total = total.plus(a[i].times(b[i]))
	}
	return total
}

func numbers(v []float64) []number {
	result := make([]number, len(v))
	for i, a := range v {
		result[i] = num(a)
	}
	return result
}

// eliminate solves a positive definite system, whose rows end with the right-hand side.
func eliminate(rows [][]number) []number {
	k := len(rows)
	for pivot := range k {
		for i := range k {
			if i != pivot {
				multiple := rows[i][pivot].over(rows[pivot][pivot])
				for j := pivot; j <= k; j++ {
					rows[i][j] = rows[i][j].minus(multiple.times(rows[pivot][j]))
				}
			}
		}
	}
	solution := make([]number, k)
	for i := range k {
		solution[i] = rows[i][k].over(rows[i][i])
	}
	return solution
}

// hasNonNegativeSolution reports whether A·v = b for some v ≥ 0, given the rows of [A b].
// It is the first phase of the simplex method, with Bland's rule, in rational numbers.
func hasNonNegativeSolution(rows [][]*big.Rat) bool {
	last := len(rows[0]) - 1
	cost, basic := make([]*big.Rat, last+1), make([]int, len(rows))
	for j := range cost {
		cost[j] = new(big.Rat)
	}
	for i, row := range rows {
		basic[i] = last + i
		for j, negative := 0, row[last].Sign() < 0; j <= last; j++ {
			if negative {
				row[j].Neg(row[j])
			}
			cost[j].Add(cost[j], row[j])
		}
	}
	for entering := 0; entering < last; entering++ {
		if cost[entering].Sign() <= 0 {
			continue
		}
		leaving, least := -1, new(big.Rat)
		for i, row := range rows {
			if row[entering].Sign() > 0 {
				ratio := new(big.Rat).Quo(row[last], row[entering])
				if order := ratio.Cmp(least); leaving < 0 || order < 0 || order == 0 && basic[i] < basic[leaving] {
					leaving, least = i, ratio
				}
			}
		}
		for i, row := range append(rows[:len(rows):len(rows)], cost) {
			if i != leaving {
				multiple := new(big.Rat).Quo(row[entering], rows[leaving][entering])
				for j := range row {
					row[j].Sub(row[j], new(big.Rat).Mul(multiple, rows[leaving][j]))
				}
			}
		}
		basic[leaving], entering = entering, -1
	}
	return cost[last].Sign() == 0
}
