package main

import (
	"fmt"
	"io"
	"math"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/paging"
)

const (
	barRefresh = 100 * time.Millisecond
	barSteps   = 1000
)

// progressBar shows how far long work has got. Off a terminal it is nil, and does nothing.
type progressBar struct {
	out      io.Writer
	firstGap float64
	best     float64

	mutex    sync.Mutex // passes are reported from any goroutine
	nextDraw time.Time
	bar      *progressbar.ProgressBar
	steps    int // of the bar, or −1 for a spinner
	// fraction and description are the last that show was given, drawn or not.
	fraction    float64
	description string
}

func (c *console) newProgressBar() *progressBar {
	if c.quiet || !c.terminal {
		return nil
	}
	return &progressBar{out: c.stderr, nextDraw: time.Now().Add(c.barDelay)}
}

// show draws the bar at a fraction of the work, or a spinner if that is negative.
func (p *progressBar) show(fraction float64, format string, args ...any) {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.fraction, p.description = fraction, fmt.Sprintf(format, args...)
	p.draw(p.description)
}

// followPasses adds each long pass over a mapped file to what the bar says.
func (p *progressBar) followPasses(x *csc.Matrix) {
	if p != nil {
		(*layout.Matrix)(x).Pager().Observe(p.showPass)
	}
}

func (p *progressBar) showPass(pass paging.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	description := fmt.Sprintf("pass %d, %d%%", pass.Pass, 100*pass.Done/max(pass.Total, 1))
	if p.description != "" {
		description = p.description + "; " + description
	}
	p.draw(description)
}

// A terminal that cannot be written to is no reason to stop, so errors are dropped.
func (p *progressBar) draw(description string) {
	if time.Now().Before(p.nextDraw) {
		return
	}
	p.nextDraw = time.Now().Add(barRefresh)
	steps := barSteps
	if p.fraction < 0 {
		steps = -1
	}
	// A pass can start a bar before the fit turns out to have no gap to measure.
	if p.bar == nil || steps < 0 && p.steps > 0 {
		p.steps = steps
		p.bar = progressbar.NewOptions(steps, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetDescription(description), progressbar.OptionShowDescriptionAtLineEnd())
	}
	_ = p.bar.Set(min(int(max(p.fraction, 0)*barSteps), barSteps-1))
	p.bar.Describe(description)
}

func (p *progressBar) clear() {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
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
