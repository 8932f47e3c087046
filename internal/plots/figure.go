// Package plots draws the command's three figures, as SVG or PNG.
package plots

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Format is an image format.
type Format string

// The formats.
const (
	SVG Format = ".svg"
	PNG Format = ".png"
)

// FormatOf returns the format that a file name asks for.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(filepath.Ext(path)))
	if format != SVG && format != PNG {
		return "", fmt.Errorf("%q must end in %s or %s", path, SVG, PNG)
	}
	return format, nil
}

const (
	width, height = 8 * vg.Inch, 5 * vg.Inch
	margin        = vg.Length(10)
	dotsPerInch   = 144
)

var (
	palette = []color.Color{
		rgb(0x1f77b4), rgb(0xd62728), rgb(0x2ca02c), rgb(0xff7f0e), rgb(0x9467bd),
		rgb(0x8c564b), rgb(0xe377c2), rgb(0x17becf), rgb(0xbcbd22), rgb(0x222222),
	}
	grey, paleGrey = rgb(0xb4b4b4), rgb(0xececec)
)

func rgb(hex uint32) color.Color {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Figure is a plot with its legend, which stands to the right so as to hide no data.
type Figure struct {
	plot   *plot.Plot
	legend plot.Legend
	err    error // the first failure to add something
}

func newFigure(title, xLabel, yLabel string) *Figure {
	f := &Figure{plot: plot.New(), legend: plot.NewLegend()}
	p := f.plot
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.Padding, p.X.Label.Padding, p.Y.Label.Padding = margin, margin/2, margin/2
	for _, style := range []*draw.TextStyle{
		&p.Title.TextStyle, &p.X.Label.TextStyle, &p.Y.Label.TextStyle, &p.X.Tick.Label, &p.Y.Tick.Label, &f.legend.TextStyle,
	} {
		style.Font.Variant = "Sans"
	}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.TickerFunc(linearTicks), plot.TickerFunc(linearTicks)
	f.legend.Top, f.legend.Left, f.legend.Padding, f.legend.TextStyle.Font.Size = true, true, 3, 10
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = paleGrey, paleGrey
	p.Add(grid)
	return f
}

// line adds a line through points, or a dot if there is only one, and returns what
// stands for it in a legend.
func (f *Figure) line(points plotter.XYs, style draw.LineStyle) plot.Thumbnailer {
	line := &plotter.Line{XYs: points, LineStyle: style}
	for _, p := range points {
		if err := plotter.CheckFloats(p.X, p.Y); err != nil {
			f.err = err
		}
	}
	switch len(points) {
	case 0:
	case 1:
		f.dots(points, style.Color)
	default:
		f.plot.Add(line)
	}
	return line
}

func (f *Figure) dots(points plotter.XYs, c color.Color) plot.Thumbnailer {
	dots := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Radius: 2, Shape: draw.CircleGlyph{}}}
	f.plot.Add(dots)
	return dots
}

// Write renders the figure.
func (f *Figure) Write(w io.Writer, format Format) error {
	if f.err != nil {
		return fmt.Errorf("cannot plot: %w", f.err)
	}
	var image vg.CanvasWriterTo = vgsvg.New(width, height)
	if format == PNG {
		image = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))}
	}
	page := draw.New(image)
	page.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	page = draw.Crop(page, margin, -margin, margin, -margin)
	legendWidth := f.legend.Rectangle(page).Size().X
	f.plot.Draw(draw.Crop(page, 0, -legendWidth-2*margin, 0, 0))
	f.legend.Draw(draw.Crop(page, page.Size().X-legendWidth, 0, 0, -3*margin))
	var rendered bytes.Buffer
	if _, err := image.WriteTo(&rendered); err != nil {
		return err
	}
	file := rendered.Bytes()
	if format == SVG {
		// A viewer may lack the font. Arial and Helvetica have the same widths.
		const font = `style="font-family:Liberation Sans`
		file = bytes.ReplaceAll(file, []byte(font), []byte(font+",Arial,Helvetica,DejaVu Sans,sans-serif"))
	}
	_, err := w.Write(file)
	return err
}

// linearTicks labels three to eight round numbers, in a notation that suits any scale.
func linearTicks(low, high float64) (ticks []plot.Tick) {
	const most = 8
	step := math.Pow10(int(math.Floor(math.Log10((high - low) / most))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > most {
			step *= factor
		}
	}
	for k := range most + 1 {
		if v := (math.Ceil(low/step) + float64(k)) * step; v <= high {
			ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 8, 64)})
		}
	}
	return ticks
}

// logTicks labels an axis whose coordinates are logarithms to base 10.
func logTicks(low, high float64) []plot.Tick {
	label := func(v float64) string { return strconv.FormatFloat(v, 'g', 3, 64) }
	var ticks []plot.Tick
	if high-low < 1 {
		for _, tick := range linearTicks(math.Pow(10, low), math.Pow(10, high)) {
			ticks = append(ticks, plot.Tick{Value: math.Log10(tick.Value), Label: tick.Label})
		}
		return ticks
	}
	stride := int(math.Ceil((high - low) / 10))
	for decade := int(math.Floor(low)); float64(decade) <= high; decade++ {
		for digit := 1.0; digit < 10; digit++ {
			tick := plot.Tick{Value: float64(decade) + math.Log10(digit)}
			if digit == 1 && decade%stride == 0 || high-low < 2.5 && (digit == 2 || digit == 5) {
				tick.Label = label(digit * math.Pow10(decade))
			}
			if digit == 1 || high-low < 8 {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}
