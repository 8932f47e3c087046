package main

import (
	"context"
	_ "embed"
	"fmt"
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
// Ours includes the certificates, which are frequent at first, and the copy by rows.
func raceSAGA(python string) error {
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
		before := 0.0 // scikit-learn's seconds up to the span's start
		for _, span := range [][2]float64{{0, 80}, {80, 140}} {
			ours, err := measure(problem, solvers.SAGA, ratio, span[0], span[1])
			if err != nil {
				return err
			}
			total, err := timeSklearn(python, file, ratio*lambdaMax, span[1])
			if err != nil {
				return err
			}
			theirs := (total - before) / (span[1] - span[0])
			before = total
			fmt.Printf("%s at %g·λmax, epochs %g to %g: %.1f ms an epoch, scikit-learn %.1f ms: %.1f× the speed\n",
				name, ratio, span[0], span[1], 1e3*ours.seconds, 1e3*theirs, theirs/ours.seconds)
		}
	}
	return nil
}

func timeSklearn(python, file string, lambda, epochs float64) (seconds float64, err error) {
	command := exec.Command(python, "-c", sklearnSAGA, file, fmt.Sprint(lambda), fmt.Sprint(epochs))
	command.Stderr = os.Stderr
	output, err := command.Output()
	if err != nil {
		return 0, fmt.Errorf("%s: %w", python, err)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
}

func textData() (data *dataset.Data, name string, err error) {
	if directory := os.Getenv("LARIAT_DATA"); directory != "" {
		data, err = dataset.Open(filepath.Join(directory, "reuters.svm.xz"))
		return data, "reuters", err
	}
	x, y, err := synth.Generate(synth.Spec{Rows: 20_000, Cols: 45_000, NonZeros: 1_600_000})
	return &dataset.Data{X: x, Y: y, IndexBase: 1}, "generated data (LARIAT_DATA is not set)", err
}
