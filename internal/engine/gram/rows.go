package gram

import "github.com/lariat-go/lariat/internal/engine/vec"

// byRows holds the entries of a plan's short columns, row by row. Within a row they are in
// the order of the columns.
type byRows struct {
	starts  []int32
	columns []uint16 // which is enough for Limit
	values  []float64
}

func (g *Matrix) multiplyByRows(plan *Plan, t team) {
	r := &g.byRows
	r.transpose(plan, len(g.weights))
	g.shareRows(plan, t, func(k int, row []float64) {
		if !plan.special[k] {
			return
		}
		clear(row)
		column := plan.columns[k].Vector
		indices, columns, values := column.Indices(), r.columns, r.values[:len(r.columns)]
		for n, v := range column.Values() {
			i := indices[n]
			v *= g.weights[i]
			// Column k is in this row too, and ends the part that is under the diagonal.
			for at, other := int(r.starts[i]), -1; other != k; at++ {
				other = int(columns[at])
				row[other] += v * values[at]
			}
		}
	})
}

func (r *byRows) transpose(plan *Plan, rows int) {
	r.starts = vec.Resized(r.starts, rows)
	ends := r.starts
	clear(ends)
	for k, short := range plan.special {
		if short {
			for _, i := range plan.columns[k].Vector.Indices() {
				ends[i]++
			}
		}
	}
	var total int32
	for i, count := range ends {
		total += count
		ends[i] = total
	}
	r.columns, r.values = vec.Resized(r.columns, int(total)), vec.Resized(r.values, int(total))
	// Filling each row from its end leaves its start behind.
	for k := len(plan.special) - 1; k >= 0; k-- {
		if !plan.special[k] {
			continue
		}
		column := plan.columns[k].Vector
		values := column.Values()
		for n, i := range column.Indices() {
			ends[i]--
			r.columns[ends[i]], r.values[ends[i]] = uint16(k), values[n]
		}
	}
}
