package lariat

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"github.com/lariat-go/lariat/internal/reading"
)

const (
	modelFormat  = "lariat-model"
	modelVersion = 2 // the newest
)

// modelFile is the JSON form of a Model.
type modelFile struct {
	Format       string        `json:"format"`
	Version      int           `json:"version"`
	Loss         Loss          `json:"loss"`
	Lambda       float64       `json:"lambda"`
	L1Ratio      float64       `json:"l1_ratio"`
	Constraint   *Constraint   `json:"constraint,omitempty"`
	Features     int           `json:"features"`
	Intercept    *float64      `json:"intercept,omitempty"`
	Coefficients *Coefficients `json:"coefficients,omitempty"`
	sinceVersion2
	Classes     []float64 `json:"classes,omitempty"`
	ClassNames  []string  `json:"class_names,omitempty"`
	IndexBase   *int      `json:"index_base,omitempty"`
	ColumnNames []string  `json:"column_names,omitempty"`
	Target      string    `json:"target,omitempty"`
	Fit         Report    `json:"fit"`
}

// sinceVersion2 holds the fields that version 1 lacks. All are optional, and any makes a file version 2.
type sinceVersion2 struct {
	Outputs      []outputFile   `json:"outputs,omitempty"`
	HuberDelta   float64        `json:"huber_delta,omitempty"`
	Ties         Ties           `json:"ties,omitempty"`
	NeedsOffsets bool           `json:"offsets,omitempty"`
	Relaxed      bool           `json:"relaxed,omitempty"`
	Targets      []string       `json:"targets,omitempty"`
	Event        string         `json:"event,omitempty"`
	Reading      *reading.Table `json:"reading,omitempty"`
}

// outputFile has pointers, so that a missing field is not read as zero.
type outputFile struct {
	Intercept    *float64      `json:"intercept"`
	Coefficients *Coefficients `json:"coefficients"`
}

// requiredFields would otherwise be read as zero when they are missing.
var requiredFields = []string{"loss", "lambda", "l1_ratio", "features", "fit"}

// reportFields are those of "fit", which are all required.
var reportFields = []string{"solver", "status", "objective", "gap", "lambda_max", "epochs", "seconds", "kernels"}

// leastVersion returns the oldest version that can express f.
func (f *modelFile) leastVersion() int {
	if (f.Loss == Squared || f.Loss == Logistic) && reflect.ValueOf(f.sinceVersion2).IsZero() {
		return 1
	}
	return 2
}

func (m *Model) file() *modelFile {
	f := &modelFile{
		Format: modelFormat, Loss: m.Loss, Lambda: m.Lambda, L1Ratio: m.L1Ratio, Constraint: m.Constraint, Features: m.Features,
		Classes: m.Classes, ClassNames: m.ClassNames, IndexBase: m.IndexBase, ColumnNames: m.ColumnNames, Target: m.Target, Fit: m.Fit,
		sinceVersion2: sinceVersion2{
			HuberDelta: m.HuberDelta, Ties: m.Ties, NeedsOffsets: m.NeedsOffsets, Relaxed: m.Relaxed,
			Targets: append([]string(nil), m.Targets...), Event: m.Event, Reading: m.Reading,
		},
	}
	for _, output := range m.outputs() {
		if len(output.Coefficients.Index) == 0 {
			output.Coefficients = Coefficients{Index: []int{}, Value: []float64{}}
		}
		f.Outputs = append(f.Outputs, outputFile{&output.Intercept, &output.Coefficients})
	}
	if len(m.Outputs) == 0 {
		f.Intercept, f.Coefficients, f.Outputs = f.Outputs[0].Intercept, f.Outputs[0].Coefficients, nil
	}
	if gap := m.Fit.Gap; gap != nil && math.IsInf(*gap, 1) {
		f.Fit.Gap = nil // JSON has no infinity, and such a gap bounds nothing
	}
	f.Version = f.leastVersion()
	return f
}

func (f *modelFile) model() (Model, error) {
	m := Model{
		Loss: f.Loss, Lambda: f.Lambda, L1Ratio: f.L1Ratio, Constraint: f.Constraint, Features: f.Features,
		Classes: f.Classes, ClassNames: f.ClassNames, IndexBase: f.IndexBase, ColumnNames: f.ColumnNames, Target: f.Target, Fit: f.Fit,
		HuberDelta: f.HuberDelta, Ties: f.Ties, NeedsOffsets: f.NeedsOffsets, Relaxed: f.Relaxed, Targets: f.Targets, Event: f.Event,
		Reading: f.Reading,
	}
	for k, stored := range f.Outputs {
		output, err := stored.output()
		if err != nil {
			return m, fmt.Errorf("outputs[%d].%w", k, err)
		}
		m.Outputs = append(m.Outputs, output)
	}
	if len(f.Outputs) == 0 || f.Intercept != nil || f.Coefficients != nil {
		output, err := outputFile{f.Intercept, f.Coefficients}.output()
		if err != nil {
			return m, err
		}
		m.Intercept, m.Coefficients = output.Intercept, output.Coefficients
	}
	if err := m.check(); err != nil {
		return m, err
	}
	if least := f.leastVersion(); f.Version < least {
		return m, fmt.Errorf("version is %d, but its loss or its fields need version %d", f.Version, least)
	}
	return m, nil
}

func (o outputFile) output() (Output, error) {
	switch {
	case o.Intercept == nil:
		return Output{}, errors.New("intercept is missing")
	case o.Coefficients == nil:
		return Output{}, errors.New("coefficients is missing")
	case o.Coefficients.Index == nil || o.Coefficients.Value == nil:
		return Output{}, errors.New("coefficients needs both index and value")
	}
	return Output{Intercept: *o.Intercept, Coefficients: *o.Coefficients}, nil
}
