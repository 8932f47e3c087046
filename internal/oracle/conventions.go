package oracle

import "math"

// Data in float64 cannot tell a column that is constant, or a combination of others, from
// one that is so but for rounding. Lariat draws those two lines as follows.
const (
	// A column is constant if, over the rows that have weight, its range is at most
	// constantRange times its largest magnitude. Standardize leaves it unscaled, and
	// beside an intercept it is taken to be exactly constant.
	constantRange = 64 * epsilon

	// A column depends exactly on others if its weighted residual from their span is at
	// most min(dependentUncentred·U, dependentCentred·C). U is the root sum of squares of
	// the weighted norms of the combination's terms, its own included. C is the same with
	// centred norms, or U if there is no intercept.
	dependentUncentred = 32 * epsilon
	dependentCentred   = 1e-11

	// Within a factor of greyZone of that threshold, either reading is right.
	greyZone = 10

	// faintPenalty is the most that the loss can pull along a dependent direction, relative
	// to the slopes' norm. A stronger penalty keeps a column off such directions by itself.
	faintPenalty = greyZone * dependentCentred
)

// A reading multiplies the threshold of dependence.
type reading float64

const (
	// cautious uses no direction that a solver may take to be absent.
	cautious reading = greyZone
	// bold uses every direction that a solver may take to be present.
	bold reading = 1.0 / greyZone
)

// readings steps through the grey zone, which may hold several directions.
var readings = []reading{cautious, 3, 1, 0.3, bold}

// constantSpread reports whether a column is constant, and its range.
func constantSpread(column, shares []float64) (spread float64, constant bool) {
	least, most := math.Inf(1), math.Inf(-1)
	for i, a := range column {
		if shares[i] > 0 && a < least {
			least = a
		}
		if shares[i] > 0 && a > most {
			most = a
		}
	}
	return most - least, most-least <= constantRange*max(most, -least)
}

// extent is the weighted norm of a column, about zero and about its mean.
type extent struct{ uncentred, centred float64 }

// dependenceThreshold returns the residual up to which a combination counts as zero.
func dependenceThreshold(combination []wide, extents []extent) float64 {
	var uncentred, centred float64
	for k, v := range combination {
		uncentred += square(v.high * extents[k].uncentred)
		centred += square(v.high * extents[k].centred)
	}
	return min(dependentUncentred*math.Sqrt(uncentred), dependentCentred*math.Sqrt(centred))
}
