package lariat

import (
	"errors"
	"slices"

	"github.com/lariat-go/lariat/internal/reading"
)

// Model is a fitted linear model. Its JSON form is the model file.
type Model struct {
	Loss    Loss
	Lambda  float64
	L1Ratio float64
	// Constraint is the set that took the place of the penalty, if one did.
	Constraint *Constraint
	// Features is the number of columns that the model was fitted on.
	Features     int
	Intercept    float64
	Coefficients Coefficients
	// Outputs takes the place of Intercept and Coefficients if there are several responses or
	// multinomial classes, and has one entry for each.
	Outputs []Output
	// Classes holds a logistic model's negative and positive labels, or the labels of a
	// multinomial model's outputs.
	Classes []float64
	// HuberDelta and Ties are those of the fit, under the loss that has each.
	HuberDelta float64
	Ties       Ties
	// NeedsOffsets says that the fit had offsets, so that predictions need [Model.WithOffsets].
	NeedsOffsets bool
	// Relaxed says that the columns chosen at Lambda were refitted with no penalty. The objective
	// and the gap are then those of the refit.
	Relaxed bool

	// These describe the training file. Fit leaves them empty, for a caller that read
	// a file to fill in. IndexBase is the number by which the first column goes,
	// ClassNames follows Classes, and Target names the response column. Targets names
	// several responses, and Event the column of a Cox model's events.
	IndexBase   *int
	ColumnNames []string
	ClassNames  []string
	Target      string
	Targets     []string
	Event       string
	// Reading is the dataset.Data.Reading of a table that needs one: its layout, levels and means.
	Reading *reading.Table

	Fit Report

	offsets []float64
}

var errNilModel = errors.New("the model is nil")

// outputs returns m.Outputs, or the one output of a model that has no others.
func (m *Model) outputs() []Output {
	if len(m.Outputs) > 0 {
		return m.Outputs
	}
	return []Output{{Intercept: m.Intercept, Coefficients: m.Coefficients}}
}

// support returns the columns that are non-zero in any output, in increasing order.
func (m *Model) support() (columns []int) {
	for _, output := range m.outputs() {
		columns = append(columns, output.Coefficients.Index...)
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}
