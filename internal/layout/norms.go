package layout

import "math"

// bounds returns bounds on Σ|a| and Σa², from a computed Σa² of count entries.
//
// A sum of k terms is off by at most k·ε/2 of their sizes, however it is ordered. The slack
// covers that in Σa², and twice that in the (Σa)²/k which a caller may take from it. The bound
// on Σ|a| is Cauchy–Schwarz, which spares a pass one more sum for each column.
func bounds(squares float64, count int) (abs, boundedSquares float64) {
	const slackPerEntry = 2 * 0x1p-52
	k := float64(count)
	squares *= 1 + slackPerEntry*(k+1)
	return math.Sqrt(k * squares), squares
}

// leastSquarable is the size from which a square keeps all its digits, with room to spare.
const leastSquarable = 0x1p-500

// smallness orders values by size, except that zero comes last.
func smallness(v float64) uint64 { return math.Float64bits(v)<<1 - 1 }
