package main

import (
	"fmt"
	"io"

	"github.com/lariat-go/lariat/internal/oracle/trial"
)

// write saves the case and the settings of the job's first seed.
func (j job) write(path string) error {
	c, settings := trial.Draw(j.first, j.solverFor(j.first))
	return trial.WriteFile(path, c, settings)
}

// replay runs a saved case in this process, and returns its fault if it has one.
func replay(out io.Writer, path string) error {
	c, settings, err := trial.ReadFile(path)
	if err != nil {
		return err
	}
	o := trial.Run(c, settings)
	for _, r := range o.Results {
		fmt.Fprintf(out, "λ = %g: %s after %g epochs, at %.17g\n", r.Lambda, r.Report.Status, r.Report.Epochs, r.Report.Objective)
	}
	if o.Fault != nil {
		return o.Fault
	}
	return nil
}
