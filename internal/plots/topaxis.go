package plots

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// topAxis writes a count above each of its points that has room, between the plot and its title.
type topAxis struct {
	name   string
	counts plotter.XYs
}

const topAxisHeight = 3 * margin

func (f *Figure) addTopAxis(name string, counts plotter.XYs) {
	f.plot.Title.Padding += topAxisHeight
	f.plot.Add(topAxis{name, counts})
}

// Plot implements [plot.Plotter].
func (a topAxis) Plot(c draw.Canvas, p *plot.Plot) {
	style := p.X.Tick.Label
	style.XAlign, style.YAlign = draw.XCenter, draw.YBottom
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y + topAxisHeight - margin}, a.name)
	position, _ := p.Transforms(&c)
	edge := vg.Length(math.Inf(1)) // of the last label; λ falls, so they go from right to left
	for _, count := range a.counts {
		label := strconv.FormatFloat(count.Y, 'f', 0, 64)
		if x, half := position(count.X), style.Width(label)/2; x+half+margin < edge {
			c.FillText(style, vg.Point{X: x, Y: c.Max.Y + margin/2}, label)
			edge = x - half
		}
	}
}
