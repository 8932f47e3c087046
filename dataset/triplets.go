package dataset

import (
	"errors"
	"fmt"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/malformed"
	"github.com/lariat-go/lariat/internal/numeric"
)

// triplets is a [csc.Builder] that keeps to the memory limit, and counts from 1 in its errors.
type triplets struct {
	in            *input
	builder       *csc.Builder
	rows, entries int
}

func (in *input) newTriplets(rows, cols int) *triplets {
	return &triplets{in: in, builder: csc.NewBuilder(rows, cols), rows: rows}
}

func (t *triplets) add(i, j int, v float64) error {
	if err := checkFinite(i, j, v); err != nil || v == 0 {
		return err
	}
	t.builder.Add(i, j, v)
	t.entries++
	return t.in.affordMatrix(0, 2*t.entries) // the builder's list is copied as it grows
}

// build sums repeated entries. Only now is a pipe's size known, and so how many rows it may declare.
func (t *triplets) build() (*csc.Matrix, error) {
	if err := t.in.affordMatrix(t.rows, t.entries); err != nil {
		return nil, err
	}
	x, err := t.builder.Build()
	if fault, ok := errors.AsType[*malformed.Error](err); ok && fault.Cause == malformed.NotFinite {
		return nil, fmt.Errorf("row %d, column %d (counting from 1): the repeated entries add up to infinity", fault.Row+1, fault.Column+1)
	}
	return x, err
}

func checkFinite(i, j int, v float64) error {
	if !numeric.Finite(v) {
		return fmt.Errorf("row %d, column %d (counting from 1): %v is not a finite number", i+1, j+1, v)
	}
	return nil
}
