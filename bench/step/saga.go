package main

import (
	"context"
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/synth"
	"github.com/lariat-go/lariat/solvers"
)

//go:embed sklearn_saga.py
var sklearnSAGA string

// raceSAGA compares an epoch of proximal SAGA with scikit-learn's, both with an intercept.
// Ours includes the copy by rows and the certificates.
func raceSAGA(python string) error {
	const epochs = 80
	data, name, err := textData()
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "lariat-step")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	file := filepath.Join(scratch, "data.svm")
	if err := dataset.Save(context.Background(), file, data); err != nil {
		return err
	}
	problem := solvers.Problem{X: data.X, Y: data.Y}
	lambdaMax, err := solvers.LambdaMax(context.Background(), problem, 1)
	if err != nil {
		return err
	}
	for _, ratio := range []float64{0.01, 0.001} {
		ours, theirs := math.Inf(1), math.Inf(1)
		for range 2 {
			c, err := measure(problem, solvers.SAGA, ratio, 0, epochs)
			if err != nil {
				return err
			}
			command := exec.Command(python, "-c", sklearnSAGA, file, fmt.Sprint(ratio*lambdaMax), fmt.Sprint(epochs))
			command.Stderr = os.Stderr
			output, err := command.Output()
			if err != nil {
				return fmt.Errorf("%s: %w", python, err)
			}
			seconds, err := strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
			if err != nil {
				return err
			}
			ours, theirs = min(ours, c.seconds), min(theirs, seconds)
		}
		fmt.Printf("%s at %g·λmax: a SAGA epoch takes %.1f ms, and scikit-learn's %.1f ms: %.1f× the speed\n",
			name, ratio, 1e3*ours, 1e3*theirs, theirs/ours)
	}
	return nil
}

func textData() (data *dataset.Data, name string, err error) {
	if directory := os.Getenv("LARIAT_DATA"); directory != "" {
		data, err = dataset.Open(filepath.Join(directory, "reuters.svm.xz"))
		return data, "reuters", err
	}
	x, y, err := synth.Generate(synth.Spec{Rows: 20_000, Cols: 45_000, NonZeros: 1_600_000})
	return &dataset.Data{X: x, Y: y, IndexBase: 1}, "generated data (LARIAT_DATA is not set)", err
}
