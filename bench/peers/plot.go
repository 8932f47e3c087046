package main

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours of the peers, in their order: Okabe and Ito's and a grey, which the colour-blind can tell apart.
var peerColours = []color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
	{0x00, 0x9e, 0x73, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xf0, 0xe4, 0x42, 0xff}, {0x99, 0x99, 0x99, 0xff},
}

// savePlot draws a line of dots for each case, on a logarithmic axis of time.
func savePlot(title string, rows []row, files ...string) error {
	p := plot.New()
	p.Title.Text, p.X.Label.Text = title, "time to the target; a ring is a lower bound"
	for _, style := range []*draw.TextStyle{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &p.Legend.TextStyle} {
		style.Font.Variant = "Sans"
	}
	p.Title.Padding, p.X.Label.Padding, p.Legend.Padding = 8, 6, 3
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{0xdd}, color.Gray{0xee}
	p.Add(grid)

	addDots := func(name string, c color.Color, shape draw.GlyphDrawer, cellOf func(row) cell) {
		dots := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3.5, Shape: shape}}
		rings := &plotter.Scatter{GlyphStyle: draw.GlyphStyle{Color: c, Radius: 3.5, Shape: draw.RingGlyph{}}}
		for k, r := range rows {
			c := cellOf(r)
			point := plotter.XY{X: math.Log10(c.Seconds), Y: -float64(k)}
			if c.timed() {
				dots.XYs = append(dots.XYs, point)
			} else if c.Seconds > 0 {
				rings.XYs = append(rings.XYs, point)
			}
		}
		p.Add(rings, dots)
		p.Legend.Add(name, dots)
	}
	addDots(lariatName, color.Black, draw.BoxGlyph{}, func(r row) cell { return r.lariat })
	for k, peer := range peers {
		if slices.Contains(racers(rows), peer.name) {
			addDots(peer.name, peerColours[k%len(peerColours)], draw.CircleGlyph{}, func(r row) cell { return r.peers[peer.name] })
		}
	}
	if p.X.Min > p.X.Max {
		return nil // nothing has a time
	}

	var cases, decades plot.ConstantTicks
	for k, r := range rows {
		label := r.name
		if ratio, atLeast, known := r.speedup(); known {
			label += "   " + bounded(ratio, atLeast)
		}
		cases = append(cases, plot.Tick{Value: -float64(k), Label: "  " + label})
	}
	p.X.Min, p.X.Max = math.Floor(p.X.Min), math.Ceil(p.X.Max)
	for power := p.X.Min; power <= p.X.Max; power++ {
		decades = append(decades, plot.Tick{Value: power, Label: decadeLabel(int(power))})
	}
	p.X.Max += 0.2 * (p.X.Max - p.X.Min) // room for the legend
	p.Y.Min, p.Y.Max = 0.3-float64(len(rows)), 0.7
	p.X.Tick.Marker, p.Y.Tick.Marker, p.Legend.Top = decades, cases, true
	for _, file := range files {
		if err := p.Save(9*vg.Inch, vg.Length(90+16*max(len(rows), 7)), file); err != nil {
			return err
		}
	}
	return nil
}

func decadeLabel(power int) string {
	if power < 0 {
		return fmt.Sprint(math.Pow10(power+3), " ms")
	}
	return fmt.Sprint(math.Pow10(power), " s")
}
