package lariat

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/solvers"
)

// setup is a fit in the solvers' terms, with what is needed to turn results into models.
type setup struct {
	problem  solvers.Problem
	settings solvers.Settings
	classes  []float64
	relax    bool
	began    time.Time // when the timeout started to run
}

func newSetup(ctx context.Context, x *csc.Matrix, y []float64, o *Options) (*setup, error) {
	switch {
	case ctx == nil:
		return nil, errors.New("the context is nil")
	case x == nil:
		return nil, errors.New("the matrix is nil")
	case o.Relax && o.Constraint != nil:
		return nil, optionError("relax", "it removes the penalty, and a constraint has none")
	}
	s := &setup{
		problem: solvers.Problem{
			X: x, Y: y, Loss: cmp.Or(o.Loss, Squared), Weights: o.Weights,
			NoIntercept: o.NoIntercept, Standardize: o.Standardize,
			L1Ratio: o.L1Ratio, PenaltyFactors: o.PenaltyFactors,
			Lower: o.Lower, Upper: o.Upper, Constraint: o.Constraint,
			Outputs: o.Outputs, Offsets: o.Offsets, HuberDelta: o.HuberDelta, Events: o.Events, Ties: o.Ties,
			Groups: o.Groups, Within: o.Within, Joint: o.Joint,
		},
		settings: solvers.Settings{
			Solver: o.Solver, Tuning: o.Tuning, Tol: o.Tol, MaxEpochs: o.MaxEpochs,
			Timeout: o.Timeout, Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
		},
		relax: o.Relax, began: time.Now(),
	}
	_, cols := x.Dims()
	if o.Positive {
		s.problem.Lower = atLeastZero(o.Lower, cols)
	}
	if start := o.WarmStart; start != nil && start.Features != cols {
		return nil, fmt.Errorf("the warm start has %d features, but the matrix has %d columns", start.Features, cols)
	}
	if err := s.prepareLoss(); err != nil {
		return nil, err
	}
	s.startFrom(o.WarmStart)
	return s, nil
}

// prepareLoss codes the labels, and fills in what the loss has by default.
func (s *setup) prepareLoss() (err error) {
	p := &s.problem
	rows, _ := p.X.Dims()
	switch p.Loss {
	case Squared:
		if p.Outputs > 1 && len(p.Offsets) == rows && len(p.Y)/p.Outputs == rows {
			p.Offsets = slices.Repeat(p.Offsets, p.Outputs)
		}
	case Logistic:
		s.classes, p.Y, err = signedLabels(p.Y, p.Weights)
	case Multinomial:
		if s.classes, p.Y, err = numberedLabels(p.Y, p.Weights); err != nil {
			return err
		}
		if p.Outputs != 0 && p.Outputs != len(s.classes) {
			return optionError("outputs", "%d were asked for, but the response has %d classes", p.Outputs, len(s.classes))
		}
		p.Outputs = len(s.classes)
		return checkClassOffsets(p.Offsets, rows, p.Outputs)
	case Huber:
		if p.HuberDelta == 0 {
			p.HuberDelta = defaultHuberDelta(p.Y, p.Offsets, p.Weights)
		}
	}
	return err
}

func checkClassOffsets(offsets []float64, rows, classes int) error {
	if offsets != nil && len(offsets) == rows {
		return fmt.Errorf("offsets: one for each row would cancel between the classes; give one for each row in each of the %d classes", classes)
	}
	return nil
}

// startFrom makes m, if it is not nil, the warm start. Classes are matched by their labels.
func (s *setup) startFrom(m *Model) {
	if m == nil {
		return
	}
	s.settings.Start, s.settings.Starts = m.Coefficients, nil
	if s.problem.Loss != Multinomial || m.Loss != Multinomial || len(m.Classes) != len(m.Outputs) {
		for _, output := range m.Outputs {
			s.settings.Starts = append(s.settings.Starts, output.Coefficients)
		}
		return
	}
	s.settings.Starts = make([]Coefficients, len(s.classes))
	for k, label := range s.classes {
		if place := slices.Index(m.Classes, label); place >= 0 {
			s.settings.Starts[k] = m.Outputs[place].Coefficients
		}
	}
}

func (s *setup) model(r solvers.Result) *Model {
	p := &s.problem
	_, cols := p.X.Dims()
	m := &Model{
		Loss: p.Loss, Lambda: r.Lambda, L1Ratio: 1,
		Features: cols, Intercept: r.Intercept, Coefficients: r.Coefficients, Outputs: r.Outputs,
		Classes: slices.Clone(s.classes), HuberDelta: p.HuberDelta, NeedsOffsets: p.Offsets != nil, Fit: r.Report,
	}
	if p.L1Ratio != nil {
		m.L1Ratio = *p.L1Ratio
	}
	if p.Loss == Cox {
		m.Ties = cmp.Or(p.Ties, Breslow)
	}
	if c := p.Constraint; c != nil {
		m.Constraint = &Constraint{Shape: c.Shape, Radius: c.Radius}
	}
	return m
}

// remaining returns the settings with what is left of the timeout.
func (s *setup) remaining() solvers.Settings {
	settings := s.settings
	if settings.Timeout > 0 {
		settings.Timeout = max(settings.Timeout-time.Since(s.began), time.Nanosecond)
	}
	return settings
}

func (s *setup) expired(ctx context.Context) bool {
	return ctx.Err() != nil || s.settings.Timeout > 0 && time.Since(s.began) >= s.settings.Timeout
}

func atLeastZero(lower []float64, cols int) []float64 {
	if lower == nil {
		return make([]float64, cols)
	}
	raised := slices.Clone(lower)
	for j, bound := range raised {
		raised[j] = max(bound, 0)
	}
	return raised
}
