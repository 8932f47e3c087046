package solvers

import (
	"time"

	"github.com/lariat-go/lariat/internal/engine/certify"
	"github.com/lariat-go/lariat/internal/engine/chord"
	"github.com/lariat-go/lariat/internal/engine/summary"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// walk gives a path's results in order. It may solve a λ some way ahead first, and take those
// between from a chord. If one of them misses the tolerance, it solves half way.
type walk struct {
	*driver
	lambdas []float64
	stride  stride

	behind *fit   // the last solved fit that has been given
	ahead  []*fit // those that have not, the nearest last
	chord  *chord.Chord
	maker  *chord.Maker
	// strayed says that the point was left at a fit that has been dropped.
	strayed bool
}

// fit is a solved λ.
type fit struct {
	Result
	place   int
	anchor  *chord.Anchor
	summary *summary.Summary // if it was solved on one
	// progress is held back while the fit is ahead of its turn.
	progress []Progress
}

func (d *driver) solvePath(lambdas Lambdas, each func(Result)) error {
	values, err := d.prepare(lambdas)
	if err != nil {
		return err
	}
	w := walk{driver: d, lambdas: values, behind: &fit{}}
	if d.solver.name == Auto {
		d.plan, w.stride = summary.NewPlan(d.point, len(values)), d.newStride(len(values))
	}
	for place := range values {
		result, err := w.next(place)
		if err != nil {
			return err
		}
		each(result)
		if status := result.Report.Status; status == Timeout || status == Interrupted {
			break
		}
		d.started = time.Now()
	}
	return nil
}

// next returns the result at a place, when all before it have been given.
func (w *walk) next(place int) (Result, error) {
	target := place
	if len(w.ahead) == 0 && w.behind.anchor != nil && !w.nullAt(w.lambdas[place]) {
		target += w.stride.leap(w.lambdas[place-1:]) - 1
	}
	for {
		if w.budget.Cancelled() && (len(w.ahead) == 0 || w.ahead[len(w.ahead)-1].place > place) {
			w.ahead, target, w.strayed = nil, place, w.strayed || len(w.ahead) > 0
		}
		if last := len(w.ahead) - 1; last >= 0 {
			nearest := w.ahead[last]
			if nearest.place == place {
				w.behind.anchor.Release()
				w.behind, w.ahead, w.chord = nearest, w.ahead[:last], nil
				w.tell(nearest.progress...)
				return nearest.Result, nil
			}
			if result, ok := w.onChord(place); ok {
				return result, nil
			}
			if !w.strayed { // or the fit that was just dropped would be tried again
				target = (place + nearest.place) / 2
			}
		}
		if err := w.solveAt(target, target > place); err != nil {
			return Result{}, err
		}
		target = place
	}
}

// solveAt adds a fit to those ahead. An early one that stops short is dropped: in its turn it
// will have a nearer start.
func (w *walk) solveAt(place int, early bool) error {
	f := &fit{place: place}
	if progress := w.settings.Progress; early && progress != nil {
		w.settings.Progress = func(p Progress) { f.progress = append(f.progress, p) }
		defer func() { w.settings.Progress = progress }()
	}
	remaining := w.stride.fits(len(w.lambdas) - place - 1)
	if err := w.begin(w.lambdas[place], remaining); err != nil {
		return err
	}
	anchored := w.stride.leaping() && w.lambda > 0
	w.certifier.Tolerance = w.tolerance
	if anchored {
		w.certifier.Tolerance *= anchorShare
	}
	c, status, err := w.solve(remaining)
	if err != nil {
		return err
	}
	if anchored && !c.Coarse && c.Gap <= w.tolerance*c.Objective {
		status = Converged // whether or not it left room for a chord
	}
	f.Result, f.summary = w.result(c, status), w.certifier.Summary
	w.chord, w.started, w.strayed = nil, time.Now(), early && status != Converged
	if w.strayed {
		w.stride.note(vec.Inf)
		return nil
	}
	w.ahead = append(w.ahead, f)
	if anchored && status == Converged {
		f.anchor, err = w.anchor(c)
	}
	return err
}

// begin readies the point for a λ that so many fits will follow.
func (w *walk) begin(lambda float64, remaining int) error {
	w.budget.Epochs = 0
	w.stride.count()
	if err := w.considerSummary(lambda, remaining+1); err != nil {
		return err
	}
	if err := w.approach(lambda); err != nil {
		return err
	}
	if err := w.setLambda(lambda); err != nil || !w.strayed || w.behind.anchor == nil {
		return err
	}
	return w.warmStart(Coefficients{w.behind.anchor.Index, w.behind.anchor.Value})
}

// anchor returns that of the fit that has just ended, or nil.
func (w *walk) anchor(c *certify.Certificate) (a *chord.Anchor, err error) {
	if w.maker == nil || w.maker.Matrix != w.point.Matrix {
		if w.maker, err = chord.NewMaker(w.point); err != nil {
			return nil, err
		}
	}
	return w.maker.Anchor(w.point, c, w.model()), nil
}

// onChord returns the result at a place between the fit behind and the nearest ahead, if it
// meets the tolerance.
func (w *walk) onChord(place int) (r Result, ok bool) {
	if w.chord == nil {
		if w.chord = chord.New(w.behind.anchor, w.ahead[len(w.ahead)-1].anchor); w.chord == nil {
			w.stride.note(vec.Inf)
			return r, false
		}
	}
	total := w.chord.Matrix.TotalWeight
	model, objective, gap := w.chord.At(w.lambdas[place] * total)
	w.stride.note(gap / (w.tolerance * objective))
	if !(gap <= w.tolerance*objective) {
		return r, false
	}
	r = w.resultOf(model, w.behind.summary)
	r.Lambda, r.Report = w.lambdas[place], w.behind.Report
	r.Report.Objective, r.Report.Gap, r.Report.Epochs, r.Report.Seconds = objective/total, new(gap/total), 0, w.seconds()
	w.tell(Progress{Lambda: r.Lambda, Seconds: r.Report.Seconds, Objective: r.Report.Objective, Gap: new(gap / total), NonZeros: len(model.Index)})
	return r, true
}
