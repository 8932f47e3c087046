package split

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

type kind int

const (
	// Of parts that are rows.
	askSurvey    kind = iota // the census, and every column's sum and squares
	askGradients             // at each point, the loss and every column's gradient
	askMembers               // the same, for the working set alone
	askDiagonal              // with the set's sums and squares under the curvature, at one point
	askGram                  // with its sums and its Gram matrix
	// Of parts that are columns.
	askScan  // for each vector of slopes, a shortlist of the columns outside the set
	askFetch // some columns' entries
)

// question is what every part is asked in one round.
type question struct {
	header
	columns []int // the working set, or those to fetch, increasing

	shifted    []int // the columns that are centred first, increasing
	shifts     []float64
	x          []float64 // the set's coefficients, one point after another
	intercepts []float64

	slopes []float64 // one vector after another
	doubts []float64 // the error in each one's products, over a column's norm
}

type header struct {
	kind   kind
	family int     // its place in loss.Families
	unit   float64 // the weight that counts as 1
	origin float64 // is taken off the response

	wanted      selection
	largestNorm float64 // bounds the norm of every column
}

func (q *question) fields(c *codec) {
	fixed(c, &q.header)
	array(c, &q.columns)
	array(c, &q.shifted)
	for _, values := range []*[]float64{&q.shifts, &q.x, &q.intercepts, &q.slopes, &q.doubts} {
		array(c, values)
	}
}

// answer is that of any number of parts. The zero value is that of none.
type answer struct {
	census        census
	totals        []loss.Totals // for each point
	gradients     []float64     // one point after another
	sums, squares []float64
	gram          []float64  // the lower triangle, by rows
	ranges        []interval // of the shifted columns

	shortlists  []shortlist
	largestNorm float64
	fetched     []fetched
}

// fetched is one column. It has no indices if it is full.
type fetched struct {
	column  int
	indices []int32
	values  []float64
}

func (a *answer) fields(c *codec) {
	fixed(c, &a.census)
	array(c, &a.totals)
	for _, values := range []*[]float64{&a.gradients, &a.sums, &a.squares, &a.gram} {
		array(c, values)
	}
	array(c, &a.ranges)
	fixed(c, &a.largestNorm)
	const leastSize = 16 // of an element that has two fields
	resize(c, &a.shortlists, leastSize)
	for k := range a.shortlists {
		fixed(c, &a.shortlists[k].selection)
		fixed(c, &a.shortlists[k].rest)
		array(c, &a.shortlists[k].candidates)
	}
	resize(c, &a.fetched, leastSize)
	for k := range a.fetched {
		fixed(c, &a.fetched[k].column)
		array(c, &a.fetched[k].indices)
		array(c, &a.fetched[k].values)
	}
}

// add takes in the answer of other parts to the same question, and may keep its slices.
func (a *answer) add(b *answer) error {
	if unit := max(a.census.unit, b.census.unit); unit > 0 {
		a.rescale(unit)
		b.rescale(unit)
		a.census.add(b.census)
	}
	a.largestNorm, a.fetched = max(a.largestNorm, b.largestNorm), append(a.fetched, b.fetched...)
	return errors.Join(
		combine(&a.gradients, b.gradients, addVector), combine(&a.gram, b.gram, addVector),
		combine(&a.sums, b.sums, addVector), combine(&a.squares, b.squares, addVector),
		combine(&a.totals, b.totals, eachPair((*loss.Totals).Add)), combine(&a.ranges, b.ranges, eachPair((*interval).cover)),
		combine(&a.shortlists, b.shortlists, eachPair((*shortlist).merge)))
}

// rescale gives a survey another unit of weight.
func (a *answer) rescale(unit float64) {
	if ratio := a.census.unit / unit; ratio != 1 {
		a.census.unit, a.census.weight = unit, ratio*a.census.weight
		floats.Scale(ratio, a.sums)
		floats.Scale(ratio, a.squares)
	}
}

func addVector(to, from []float64) { vec.Axpy(1, from, to) }

func eachPair[T any](add func(to *T, from T)) func(to, from []T) {
	return func(to, from []T) {
		for k := range to {
			add(&to[k], from[k])
		}
	}
}

// combine treats an empty slice as one of zeros.
func combine[T any](to *[]T, from []T, add func(to, from []T)) error {
	switch {
	case len(*to) == 0:
		*to = from
	case len(from) == len(*to):
		add(*to, from)
	case len(from) > 0:
		return errors.New("the parts do not all have the same number of columns")
	}
	return nil
}

// census describes the rows that have weight.
type census struct {
	parts, longest int     // longest is the most rows in a part
	unit, weight   float64 // the greatest weight, and the total in that unit
	mean           float64 // of the response
	interval
}

// interval is the range of some values on those rows.
type interval struct{ low, high float64 }

func (i *interval) cover(more interval) { i.low, i.high = min(i.low, more.low), max(i.high, more.high) }

// add needs both to have one unit.
func (c *census) add(more census) {
	switch {
	case c.parts == 0:
		*c = more
	case more.parts > 0:
		c.parts, c.longest, c.weight = c.parts+more.parts, max(c.longest, more.longest), c.weight+more.weight
		c.mean += (more.mean - c.mean) * (more.weight / c.weight) // exact for a constant
		c.cover(more.interval)
	}
}
