package split

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/solvers"
)

// byColumns fits parts that are runs of columns. It fetches the working set, once, and holds it
// as one part of its own, whose rows are all the rows.
type byColumns struct {
	*task
	held    rows
	part    Part
	columns []int // of the part, in the whole matrix
	// largestNorm bounds that of every column. The first scan finds it.
	largestNorm float64
}

func (b *byColumns) begin() (census, point, error) {
	b.largestNorm = vec.Inf
	b.held.ask = func(q *question) (*answer, error) { return b.part.answer(q) }
	err := b.hold(nil)
	return b.held.census, b.held.start(), err
}

func (b *byColumns) width() int { return len(b.part.Y) }

func (b *byColumns) entries() int {
	_, _, entries := b.part.X.Shape()
	return entries
}

// choose keeps the idle members, so that no column is fetched twice.
func (b *byColumns) choose(needed, members []int) ([]int, error) {
	missing := slices.DeleteFunc(needed, func(j int) bool {
		_, found := slices.BinarySearch(members, j)
		return found
	})
	if len(missing) == 0 {
		return members, nil
	}
	a, err := b.ask(&question{header: header{kind: askFetch}, columns: missing})
	if err != nil {
		return nil, err
	}
	all := a.fetched
	for _, c := range all {
		if err := requireRange(c); err != nil {
			return nil, err
		}
	}
	for k, j := range b.columns {
		column := b.part.X.Columns().Column(k)
		all = append(all, fetched{j, column.Indices(), column.Values()})
	}
	err = b.hold(all)
	return b.columns, err
}

// requireRange names a column as the caller knows it, where the engine would give its place.
func requireRange(c fetched) error {
	switch peak := vec.Peak(c.values); {
	case peak > design.Huge:
		return design.TooLarge(c.column)
	case peak > 0 && peak < design.Tiny:
		return design.TooSmall(c.column)
	}
	return nil
}

// hold makes the part from some columns.
func (b *byColumns) hold(columns []fetched) error {
	slices.SortFunc(columns, func(a, b fetched) int { return a.column - b.column })
	rows, offsets := len(b.part.Y), make([]int64, len(columns)+1)
	for k, c := range columns {
		offsets[k+1] = offsets[k] + int64(len(c.values))
	}
	indices, values := make([]int32, 0, offsets[len(columns)]), make([]float64, 0, offsets[len(columns)])
	everyRow := layout.Span[int32](0, rows)
	b.columns = nil
	for _, c := range columns {
		if len(c.values) == rows {
			c.indices = everyRow
		}
		b.columns, indices, values = append(b.columns, c.column), append(indices, c.indices...), append(values, c.values...)
	}
	x, err := csc.WrapByColumns(rows, len(columns), offsets, indices, values)
	if err != nil {
		return err
	}
	b.part.X = (*layout.Matrix)(x)
	return b.held.survey()
}

func (b *byColumns) improve(s *step) ([]*measurement, error) {
	if len(s.columns) == 0 {
		return nil, effort.ErrNoProgress // the intercept is as good as it can be
	}
	problem := solvers.Problem{
		X: (*csc.Matrix)(b.part.X), Y: b.part.Y, Weights: b.part.Weights, Loss: b.Loss, NoIntercept: b.NoIntercept,
	}
	var points []point
	places := layout.Span[int](0, len(s.columns))
	err := b.solve(problem, s.from.on(s.columns).x, s, func(x []float64, intercept float64) {
		offset := b.held.offset(point{columns: places, x: x})
		offset.Add(-intercept)
		points = append(points, point{s.columns, x, -offset.Value()})
	})
	if err != nil {
		return nil, err
	}
	return b.measure(points, s.wanted)
}

// measure takes the members here, and has the parts scan the rest against the same slopes.
func (b *byColumns) measure(points []point, wanted selection) ([]*measurement, error) {
	q := &question{header: header{kind: askScan, wanted: wanted, largestNorm: b.largestNorm}, columns: b.columns}
	measured := make([]*measurement, len(points))
	for n, p := range points {
		m, slopes := b.measureHeld(p)
		rounding, imbalance := m.Doubt()
		measured[n], q.slopes, q.doubts = m, append(q.slopes, slopes...), append(q.doubts, rounding+imbalance)
	}
	a, err := b.ask(q)
	if err != nil {
		return nil, err
	}
	if math.IsInf(b.largestNorm, 0) {
		b.largestNorm = a.largestNorm
	}
	for n, m := range measured {
		m.outside = a.shortlists[n]
	}
	return measured, nil
}

func (b *byColumns) measureHeld(p point) (m *measurement, slopes []float64) {
	p.columns = layout.Span[int](0, len(p.x))
	// The engine's intercept is rounded to float64, which beside a distant mean is too coarse for slopes.
	e := b.part.newEvaluation(b.held.about(askMembers, p))
	p.intercept -= b.held.newMeasurement(p, e.differentiate(0)).InterceptStep()
	e.intercepts[0] = p.intercept
	m = b.held.newMeasurement(p, e.differentiate(0))
	products, centre := make([]float64, len(p.x)), b.held.centrer(m)
	e.products(products)
	for k, product := range products {
		m.members = append(m.members, centre(k, product))
	}
	m.columns = b.columns
	return m, e.run.Slopes
}
