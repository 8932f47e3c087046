package layout

import "math"

// bounds returns bounds on Σ|a| and Σa², from a computed Σa² of count entries.
//
// A sum of k terms is off by at most k·ε/2 of their sizes, however it is ordered. The slack
// covers that in Σa², and twice that in the (Σa)²/k that a caller may take from it. The bound
// on Σ|a| is Cauchy–Schwarz, which spares a pass one more sum for each column.
func bounds(squares, count float64) (abs, boundedSquares float64) {
	const slackPerEntry = 2 * 0x1p-52
	squares *= 1 + slackPerEntry*(count+1)
	return math.Sqrt(count * squares), squares
}

// leastSquares is a Σa² beside which whatever underflowed is far inside the slack.
const leastSquares = 0x1p-900

// underflows reports that a value is not zero, yet too small for a sum of squares to show it.
func underflows[V Value](a V) bool { return a != 0 && float64(a)*float64(a) < leastSquares }
