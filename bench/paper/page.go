package main

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	imagedraw "image/draw"
	"image/png"
	"math"
	"os"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

var inks = []color.RGBA{{214, 39, 40, 255}, {31, 119, 180, 255}, {44, 160, 44, 255}, {34, 34, 34, 255}, {255, 127, 14, 255}}

func lineStyle(k int) draw.LineStyle {
	dashes := [][]vg.Length{nil, {6, 2}, {6, 2, 1.5, 2}, {2, 2}, nil}
	return draw.LineStyle{Color: inks[k], Width: 1.5, Dashes: dashes[k]}
}

func newPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	for _, style := range []*draw.TextStyle{&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label} {
		style.Font.Variant, style.Font.Size = "Sans", 10
	}
	return p
}

// errorPanel draws curves on a logarithmic scale that reaches down to the floor.
func errorPanel(title, xLabel, yLabel string, curves []plotter.XYs) *plot.Plot {
	p := newPanel(title, xLabel, yLabel)
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 230}, color.Gray{Y: 230}
	p.Add(grid)
	for k, curve := range curves {
		p.Add(&plotter.Line{XYs: curve, LineStyle: lineStyle(k)})
	}
	var ticks plot.ConstantTicks
	for decade := 0; decade >= -10; decade -= 2 {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(decade), Label: fmt.Sprintf("%.0e", math.Pow10(decade))})
	}
	p.Y.Scale, p.Y.Tick.Marker, p.Y.Min, p.Y.Max = plot.LogScale{}, ticks, floor, max(p.Y.Max, 1)
	return p
}

// savePage writes panels in a grid, under a title and one legend.
func savePage(file, title string, legend []string, panels []*plot.Plot, across int) error {
	const header, margin = 48, 10
	down := len(panels) / across
	width, height := vg.Length(180+220*across), header+vg.Length(110+170*down)
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(110))
	page := draw.New(canvas)

	style := panels[0].Title.TextStyle
	style.Font.Size, style.XAlign, style.YAlign = 12, draw.XLeft, draw.YCenter
	page.FillText(style, vg.Point{X: margin, Y: height - 14}, title)
	style.Font.Size = 10
	at := vg.Point{X: margin, Y: height - 34}
	for k, name := range legend {
		page.StrokeLine2(lineStyle(k), at.X, at.Y, at.X+24, at.Y)
		page.FillText(style, at.Add(vg.Point{X: 28}), name)
		at.X += 48 + style.Width(name)
	}

	tiles := draw.Tiles{
		Rows: down, Cols: across, PadX: 2 * margin, PadY: margin,
		PadTop: header, PadBottom: margin, PadLeft: margin, PadRight: margin,
	}
	for k, panel := range panels {
		panel.Draw(tiles.At(page, k%across, k/across))
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, withFewColours(canvas.Image())); err != nil {
		return err
	}
	return os.WriteFile(file, encoded.Bytes(), 0o644)
}

// withFewColours keeps only tints of the inks and of black, which makes the file a third the size.
func withFewColours(full image.Image) image.Image {
	const tints = 12
	palette := color.Palette{color.White}
	for _, ink := range append([]color.RGBA{{A: 255}}, inks...) {
		for k := 1; k <= tints; k++ {
			tint := func(v uint8) uint8 { return uint8(255 - (255-int(v))*k/tints) }
			palette = append(palette, color.RGBA{tint(ink.R), tint(ink.G), tint(ink.B), 255})
		}
	}
	few := image.NewPaletted(full.Bounds(), palette)
	imagedraw.Draw(few, few.Bounds(), full, image.Point{}, imagedraw.Src)
	return few
}
