package split

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// within returns those of some increasing columns that are the part's.
func (p Part) within(columns []int) []int {
	_, cols, _ := p.X.Shape()
	from, _ := slices.BinarySearch(columns, p.First)
	to, _ := slices.BinarySearch(columns, p.First+cols)
	return columns[from:to]
}

// scan makes a shortlist for each vector of slopes. A margin needs a column's own norm only
// where the largest norm would put it on the list.
func (p Part) scan(q *question) (*answer, error) {
	rows, cols, _ := p.X.Shape()
	a := &answer{shortlists: make([]shortlist, len(q.doubts))}
	products := make([]float64, cols)
	for n, doubt := range q.doubts {
		p.X.Products(q.slopes[n*rows:][:rows], products)
		list, members := &a.shortlists[n], p.within(q.columns)
		list.selection = q.wanted
		for j, gradient := range products {
			c := candidate{p.First + j, gradient, doubt * q.largestNorm}
			if len(members) > 0 && members[0] == c.column {
				members = members[1:]
				continue
			}
			if list.dismiss(c) {
				continue
			}
			norm := p.norm(j)
			if !vec.Finite(gradient + norm) {
				return nil, design.TooLarge(c.column)
			}
			c.margin, a.largestNorm = doubt*norm, max(a.largestNorm, norm)
			list.offer(c)
		}
		list.trim()
	}
	return a, nil
}

// norm bounds that of the part's j-th column, under any weights up to 1.
func (p Part) norm(j int) float64 {
	var abs, squares [1]float64
	if foreign := p.X.Foreign(); foreign != nil && !foreign.Underflows() {
		foreign.Norms(j, abs[:], squares[:])
	} else {
		p.X.Columns().Norms(j, abs[:], squares[:])
	}
	if squares[0] < design.Tiny {
		return abs[0] // the squares may have underflowed
	}
	return math.Sqrt(squares[0])
}

func (p Part) fetch(q *question) *answer {
	a, columns := new(answer), p.within(q.columns)
	for k, column := range p.gather(columns) {
		a.fetched = append(a.fetched, fetched{columns[k], column.Indices(), column.Values()})
	}
	return a
}
