package plots

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lariat-go/lariat"
)

const (
	maxLines      = 300 // more would be a smear, and a huge SVG
	maxNameLength = 28
	rounding      = 1e-15 // relative differences below it are noise
)

// Convergence draws the duality gap of one fit against its epochs, with the
// objective's distance from its last value.
func Convergence(dataName string, trace []lariat.Progress) *Figure {
	f := newFigure("Convergence on "+dataName, "epochs", "error in the objective")
	f.plot.Y.Tick.Marker = plot.TickerFunc(logTicks)
	var gaps, excesses plotter.XYs
	for _, p := range trace {
		if p.Gap != nil {
			gaps = appendLog(gaps, p.Epochs, *p.Gap)
		}
		if excess := p.Objective - trace[len(trace)-1].Objective; excess > rounding*p.Objective {
			excesses = appendLog(excesses, p.Epochs, excess)
		}
	}
	for k, points := range []plotter.XYs{gaps, excesses} {
		if len(points) == 0 {
			continue
		}
		line := f.line(points, draw.LineStyle{Color: palette[k], Width: 1.5})
		f.legend.Add([]string{"duality gap", "objective − final"}[k], line)
		if len(points) <= 60 {
			f.dots(points, palette[k])
		}
	}
	if len(gaps)+len(excesses) == 0 {
		f.plot.Title.Text += ": optimal from the start"
		f.plot.Y.Min, f.plot.Y.Max = -16, 0
	}
	f.plot.X.Min, f.plot.X.Max = 0, max(f.plot.X.Max, 1)
	f.plot.Y.Min, f.plot.Y.Max = math.Floor(f.plot.Y.Min), math.Floor(f.plot.Y.Max)+1
	return f
}

// appendLog appends (x, log₁₀ y), if a logarithmic axis has a place for it.
func appendLog(points plotter.XYs, x, y float64) plotter.XYs {
	if y > 0 && !math.IsInf(y, 1) {
		return append(points, plotter.XY{X: x, Y: math.Log10(y)})
	}
	return points
}

// Path draws each coefficient against λ, and names the ones that grow largest.
func Path(dataName string, models []*lariat.Model, name func(output, column int) string) *Figure {
	f := newFigure("Coefficient path on "+dataName, "λ", "coefficient")
	lambdas, peak := make([]float64, len(models)), map[coefficient]float64{}
	for l, m := range models {
		lambdas[l] = m.Lambda
		for output := range max(len(m.Outputs), 1) {
			c := coefficientsOf(m, output)
			for k, column := range c.Index {
				j := coefficient{output, column}
				peak[j] = max(peak[j], math.Abs(c.Value[k]))
			}
		}
	}
	columns := slices.SortedFunc(maps.Keys(peak), func(a, b coefficient) int {
		return cmp.Or(cmp.Compare(peak[b], peak[a]), a.output-b.output, a.column-b.column)
	})
	if len(columns) > maxLines {
		f.plot.Y.Label.Text = fmt.Sprintf("coefficient (the %d largest of %d)", maxLines, len(columns))
		columns = columns[:maxLines]
	}
	position := f.lambdaAxis(lambdas)
	trajectory := func(j coefficient) plotter.XYs {
		points := make(plotter.XYs, len(models))
		for l, m := range models {
			points[l].X = position(m.Lambda)
			c := coefficientsOf(m, j.output)
			if k, found := slices.BinarySearch(c.Index, j.column); found {
				points[l].Y = c.Value[k]
			}
		}
		return points
	}
	named := min(len(columns), len(palette))
	for _, j := range columns[named:] {
		f.line(trajectory(j), draw.LineStyle{Color: grey, Width: 0.5})
	}
	for k, j := range columns[:named] {
		f.legend.Add(shorten(name(j.output, j.column)), f.line(trajectory(j), draw.LineStyle{Color: palette[k], Width: 1.5}))
	}
	if len(columns) == 0 {
		f.legend.Add("all zero", f.line(trajectory(coefficient{}), draw.LineStyle{Color: palette[0], Width: 1.5}))
	}
	return f
}

type coefficient struct{ output, column int }

func coefficientsOf(m *lariat.Model, output int) lariat.Coefficients {
	if len(m.Outputs) == 0 {
		return m.Coefficients
	}
	return m.Outputs[output].Coefficients
}

func shorten(name string) string {
	if runes := []rune(name); len(runes) > maxNameLength {
		return string(runes[:maxNameLength-1]) + "…"
	}
	return name
}

// CrossValidation draws the mean score against λ, with bars of one standard error,
// a line at the λ of each rule, and the number of non-zeros along the top.
func CrossValidation(dataName, scoreName string, r *lariat.CVResult) *Figure {
	f := newFigure("Cross-validation on "+dataName, "λ", "held-out "+scoreName)
	position := f.lambdaAxis(r.Lambdas)
	bars := &plotter.YErrorBars{LineStyle: draw.LineStyle{Color: grey, Width: 0.75}, CapWidth: 3}
	for l, lambda := range r.Lambdas {
		bars.XYs = append(bars.XYs, plotter.XY{X: position(lambda), Y: r.Mean[l]})
		bars.YErrors = append(bars.YErrors, struct{ Low, High float64 }{r.StdErr[l], r.StdErr[l]})
	}
	f.plot.Add(bars)
	var counts plotter.XYs
	for l, count := range r.NonZeros {
		counts = append(counts, plotter.XY{X: position(r.Lambdas[l]), Y: count})
	}
	f.addTopAxis("non-zero columns, as the folds' mean", counts)
	f.legend.Add("mean ± standard error", f.dots(bars.XYs, palette[1]))
	low, high := f.plot.Y.Min, f.plot.Y.Max
	pad := cmp.Or(high-low, high, 1) / 20
	mark := func(name string, lambda float64, style draw.LineStyle) {
		x := position(lambda)
		f.legend.Add(fmt.Sprintf("%s = %.4g", name, lambda), f.line(plotter.XYs{{X: x, Y: low - pad}, {X: x, Y: high + pad}}, style))
	}
	mark("λ min", r.LambdaMin, draw.LineStyle{Color: palette[0], Width: 1.25})
	mark("λ 1se", r.Lambda1SE, draw.LineStyle{Color: palette[2], Width: 1.25, Dashes: []vg.Length{5, 3}})
	return f
}

// lambdaAxis makes the x axis logarithmic, unless a λ is zero, and returns the
// position of a λ on it.
func (f *Figure) lambdaAxis(lambdas []float64) func(float64) float64 {
	if slices.Contains(lambdas, 0) {
		return func(lambda float64) float64 { return lambda }
	}
	f.plot.X.Tick.Marker = plot.TickerFunc(logTicks)
	return math.Log10
}
