package loss

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// riskSets is the order of a survival problem's rows. Each set is the one before and some more.
type riskSets struct {
	// rows are those that are ever at risk, from the latest time to the earliest.
	rows                       []int32
	logWeights, inverseWeights []float64 // of those rows
	deaths                     []float64 // for every row, its weight if it ends in an event
	sets                       []riskSet
}

// riskSet is the rows up to end. Those from firstDeath on die at its time.
type riskSet struct {
	firstDeath, end int
	weight          float64 // of the deaths
	constant        float64 // turns the design's weights inside its logarithms into the caller's
}

func newRiskSets(m *design.Matrix, times, events []float64) riskSets {
	r := riskSets{deaths: make([]float64, m.Rows)}
	vec.Multiply(events, m.Weights, r.deaths)
	r.rows = byFallingTime(m.Weights, times, events)
	for n, i := range r.rows {
		if events[i] == 0 {
			continue
		}
		if last := len(r.sets) - 1; last < 0 || times[r.rows[r.sets[last].firstDeath]] != times[i] {
			r.sets = append(r.sets, riskSet{firstDeath: n})
		}
		set := &r.sets[len(r.sets)-1]
		set.end, set.weight = n+1, set.weight+m.Weights[i]
	}
	end := 0
	for k := range r.sets {
		set := &r.sets[k]
		end = set.end
		if unit := max(m.WeightUnit, float64(end-set.firstDeath)/set.weight); unit != 1 {
			set.constant = set.weight * math.Log(unit)
		}
	}
	r.rows, r.logWeights, r.inverseWeights = r.rows[:end], make([]float64, end), m.Ones[:end]
	if !m.Unweighted {
		r.inverseWeights = make([]float64, end)
		for n, i := range r.rows {
			r.logWeights[n], r.inverseWeights[n] = math.Log(m.Weights[i]), 1/(m.Weights[i]+leastNormal)
		}
	}
	return r
}

// byFallingTime sorts the rows that have weight. At equal times the censored come first.
// It is a radix sort, since comparisons would take as long as the rest of a small fit.
func byFallingTime(weights, times, events []float64) []int32 {
	const digit = 8
	rows, keys := make([]int32, 0, len(weights)), make([]uint64, len(weights))
	var differing uint64
	for i, w := range weights {
		if w > 0 {
			// A time has no sign, which leaves a bit for the event.
			rows, keys[i] = append(rows, int32(i)), ^(math.Float64bits(times[i])<<1)&^1|uint64(events[i])
			differing |= keys[i] ^ keys[rows[0]]
		}
	}
	sorted := make([]int32, len(rows))
	for shift := 0; shift < 64; shift += digit {
		if uint8(differing>>shift) == 0 {
			continue
		}
		var starts [1<<digit + 1]int
		for _, i := range rows {
			starts[int(uint8(keys[i]>>shift))+1]++
		}
		for k := range 1 << digit {
			starts[k+1] += starts[k]
		}
		for _, i := range rows {
			start := &starts[uint8(keys[i]>>shift)]
			sorted[*start] = i
			*start++
		}
		rows, sorted = sorted, rows
	}
	return rows
}

// Margins puts each death above the rest of its risk set, through a chain of one death from each.
func (r *riskSets) Margins() (margins []Margin) {
	first := 0
	for _, set := range r.sets {
		death := int(r.rows[set.end-1])
		for n := max(first-1, 0); n < set.end-1; n++ {
			margins = append(margins, Margin{death, int(r.rows[n])})
			if n >= set.firstDeath {
				margins = append(margins, Margin{int(r.rows[n]), death})
			}
		}
		first = set.end
	}
	return margins
}
