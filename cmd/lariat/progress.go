package main

import (
	"fmt"
	"io"
	"math"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/lariat-go/lariat"
)

const (
	barRefresh = 100 * time.Millisecond
	barSteps   = 1000
)

// progressBar shows how far long work has got. Off a terminal it is nil, and does nothing.
type progressBar struct {
	out      io.Writer
	nextDraw time.Time
	bar      *progressbar.ProgressBar
	firstGap float64
	best     float64
}

func (c *console) newProgressBar() *progressBar {
	if c.quiet || !c.terminal {
		return nil
	}
	return &progressBar{out: c.stderr, nextDraw: time.Now().Add(c.barDelay)}
}

// show draws the bar at a fraction of the work, or a spinner if that is negative.
// A terminal that cannot be written to is no reason to stop, so errors are dropped.
func (p *progressBar) show(fraction float64, format string, args ...any) {
	if p == nil || time.Now().Before(p.nextDraw) {
		return
	}
	p.nextDraw = time.Now().Add(barRefresh)
	description := fmt.Sprintf(format, args...)
	if p.bar == nil {
		steps := barSteps
		if fraction < 0 {
			steps = -1
		}
		p.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetDescription(description), progressbar.OptionShowDescriptionAtLineEnd())
	}
	_ = p.bar.Set(min(int(max(fraction, 0)*barSteps), barSteps-1))
	p.bar.Describe(description)
}

func (p *progressBar) clear() {
	if p != nil && p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progressBar) showRead(read, total int64) {
	fraction := -1.0
	if total > 0 {
		fraction = float64(read) / float64(total)
	}
	p.show(fraction, "reading, %.0f MB", float64(read)/1e6)
}

// showFit measures one fit by how many of the gap's decades it has closed.
func (p *progressBar) showFit(state lariat.Progress, tol float64) {
	if p == nil {
		return
	}
	if state.Gap == nil {
		p.show(-1, "epoch %.0f, objective %.6g", state.Epochs, state.Objective)
		return
	}
	gap := *state.Gap / state.Objective
	if p.firstGap == 0 && gap > 0 && !math.IsInf(gap, 1) {
		p.firstGap = gap
	}
	if closed := math.Log(p.firstGap/gap) / math.Log(p.firstGap/tol); closed > p.best {
		p.best = min(closed, 1)
	}
	p.show(p.best, "epoch %.0f, gap %.1e, %s", state.Epochs, gap, plural(state.NonZeros, "non-zero"))
}
