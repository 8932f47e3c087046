package certify

import (
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/internal/engine/wide"
)

// recessionCone returns zero in a logistic problem that has no minimiser just if the point's
// has none. It has no weights, penalised columns or finite ranges. It is nil if there plainly is one.
func recessionCone(p *iterate.Point, lambda float64) (*iterate.Point, error) {
	m := p.Matrix
	receding, mayRecede := p.Loss().(loss.Receding)
	if !mayRecede && p.Family != &loss.Logistic || lambda > 0 && !slices.Contains(p.Penalty.Factors, 0) || p.Penalty.Bounded(m.Coordinates()) {
		return nil, nil
	}
	cone := openDirections(p, lambda)
	if mayRecede {
		return marginCone(m, receding.Margins(), cone)
	}
	counted := make([]float64, m.Rows)
	for i, w := range m.Weights {
		counted[i] = math.Ceil(w)
	}
	m, err := m.Reweighted(counted)
	if err != nil {
		return nil, err
	}
	return iterate.New(iterate.Problem{Matrix: m, Family: p.Family, Data: loss.Data{Y: p.Data.Y}, Penalty: cone})
}

// openDirections returns the penalty that allows only the ways in which a coefficient is free to grow.
func openDirections(p *iterate.Point, lambda float64) *penalty.Penalty {
	count := p.Matrix.Coordinates()
	cone := &penalty.Penalty{L1Ratio: 1, Factors: make([]float64, count), Lower: make([]float64, count), Upper: make([]float64, count)}
	for j := range count {
		t := p.Penalty.Term(j, lambda)
		if !t.Unpenalised() || t.Finite() {
			cone.Factors[j] = vec.Inf
		}
		if !vec.Finite(t.Lower) {
			cone.Lower[j] = t.Lower
		}
		if !vec.Finite(t.Upper) {
			cone.Upper[j] = t.Upper
		}
	}
	return cone
}

// marginCone has a row for each margin, and a column for each intercept and each open direction.
// The logistic loss needs two classes, so every other row changes sign with its label.
func marginCone(m *design.Matrix, margins []loss.Margin, open *penalty.Penalty) (*iterate.Point, error) {
	if len(margins) == 0 {
		return nil, nil
	}
	margins = append(margins, margins[0]) // so that there are two
	columns, cone := m.WithIntercepts(nil), &penalty.Penalty{L1Ratio: 1}
	cone.Lower, cone.Upper = slices.Repeat([]float64{-vec.Inf}, len(columns)), slices.Repeat([]float64{vec.Inf}, len(columns))
	m.HoldWhere(func(j int) bool { return !open.Excludes(j) })
	loader := m.NewLoader(false)
	for j := range m.Coordinates() {
		if open.Excludes(j) {
			continue
		}
		column, err := loader.Load(j)
		if err != nil {
			return nil, err
		}
		columns, cone.Lower, cone.Upper = append(columns, column), append(cone.Lower, open.Lower[j]), append(cone.Upper, open.Upper[j])
	}
	signs := make([]float64, len(margins))
	for r := range signs {
		signs[r] = float64(1 - r%2*2)
	}
	derived, err := differences(m, margins, signs, columns)
	if err != nil {
		return nil, err
	}
	cone.Factors = make([]float64, len(columns))
	return iterate.New(iterate.Problem{Matrix: derived, Family: &loss.Logistic, Data: loss.Data{Y: signs}, Penalty: cone})
}

// differences returns each column's margins, times their signs.
func differences(m *design.Matrix, margins []loss.Margin, signs []float64, columns []design.Column) (*design.Matrix, error) {
	touching := make([][]int32, m.Height())
	for r, margin := range margins {
		for _, i := range [...]int{margin.Plus, margin.Minus} {
			if i != loss.None {
				touching[i] = append(touching[i], int32(r))
			}
		}
	}
	var b design.Builder
	var padded wide.Vector
	padded.Reset(1 + m.Height()) // None is the place before the first
	full := wide.Vector{High: padded.High[1:], Low: padded.Low[1:]}
	var places []int
	var rows []int32
	for _, c := range columns {
		m.Spread(&c, full)
		places, rows = places[:0], rows[:0]
		for n := range c.Vector.Len() {
			places = append(places, c.First+vec.RowOf(c.Vector.Indices(), n))
			rows = append(rows, touching[places[n]]...)
		}
		slices.Sort(rows)
		for _, r := range slices.Compact(rows) {
			var difference wide.Sum
			difference.AddScaled(signs[r], padded.At(1+margins[r].Plus))
			difference.AddScaled(-signs[r], padded.At(1+margins[r].Minus))
			b.Add(int(r), difference)
		}
		b.End(m.Remoteness(&c) * math.Sqrt(float64(len(margins))/m.TotalWeight))
		for _, i := range places {
			full.High[i], full.Low[i] = 0, 0
		}
	}
	return b.Matrix(len(margins), nil, m.Threads)
}

// noMinimiser is ErrSeparable, in the words of a loss.
type noMinimiser struct{ *loss.Family }

func (e noMinimiser) Error() string { return noMinimiserText(e.Recedes) }

func (noMinimiser) Unwrap() error { return ErrSeparable }

func noMinimiserText(cause string) string {
	return "unpenalised columns " + cause + ", so their coefficients grow without end and there is no minimiser; penalise or bound them"
}
