package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lariat-go/lariat"
)

const shownCoefficients = 10

func summarizeProblem(w io.Writer, data *source, o *lariat.Options, m *lariat.Model) {
	field(w, "Data", "%v", data)
	traits := []string{penaltyName(m), string(m.Loss) + " loss"}
	for _, trait := range []struct {
		name string
		has  bool
	}{
		{"no intercept", o.NoIntercept}, {"standardised", o.Standardize}, {"weights", o.Weights != nil},
		{"penalty factors", o.PenaltyFactors != nil}, {"bounds", o.Lower != nil || o.Upper != nil}, {"positive", o.Positive},
	} {
		if trait.has {
			traits = append(traits, trait.name)
		}
	}
	field(w, "Problem", "%s", strings.Join(traits, ", "))
	if m.Classes != nil {
		field(w, "Classes", "%s is positive, %s is negative", data.label(m.Classes[1]), data.label(m.Classes[0]))
	}
}

func penaltyName(m *lariat.Model) string {
	switch c := m.Constraint; {
	case c != nil && c.Shape == lariat.Box:
		return "box constraint"
	case c != nil:
		return fmt.Sprintf("%s constraint of radius %v", c.Shape, c.Radius)
	case m.L1Ratio == 1:
		return "Lasso"
	case m.L1Ratio == 0:
		return "ridge"
	}
	return fmt.Sprintf("elastic net with L1 ratio %v", m.L1Ratio)
}

func summarizeModel(w io.Writer, data *source, m *lariat.Model) {
	fit := m.Fit
	switch {
	case m.Constraint != nil:
	case fit.LambdaMax > 0:
		field(w, "Lambda", "%.6g = %.3g × λmax (%.6g)", m.Lambda, m.Lambda/fit.LambdaMax, fit.LambdaMax)
	default:
		field(w, "Lambda", "%.6g (λmax is 0)", m.Lambda)
	}
	field(w, "Status", "%s after %.1f epochs in %s (solver %s, %s kernels)",
		fit.Status, fit.Epochs, elapsed(time.Duration(fit.Seconds*float64(time.Second))), fit.Solver, fit.Kernels)
	field(w, "Objective", "%.10g", fit.Objective)
	if fit.Gap != nil {
		field(w, "Gap", "%.2g (the objective is at most this far above the optimum)", *fit.Gap)
	} else {
		field(w, "Gap", "none: this problem has no duality gap, so the gradient decides")
	}
	field(w, "Intercept", "%.6g", m.Intercept)
	field(w, "Non-zeros", "%s of %s", grouped(len(m.Coefficients.Index)), plural(m.Features, "coefficient"))
	listLargest(w, data, m.Coefficients)
}

func listLargest(w io.Writer, data *source, c lariat.Coefficients) {
	order := make([]int, len(c.Index))
	if len(order) == 0 {
		return
	}
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(math.Abs(c.Value[b]), math.Abs(c.Value[a])) })
	fmt.Fprintf(w, "\n%14s  column\n", "coefficient")
	for _, k := range order[:min(len(order), shownCoefficients)] {
		fmt.Fprintf(w, "%14.6g  %s\n", c.Value[k], data.columnName(c.Index[k]))
	}
	if rest := len(order) - shownCoefficients; rest > 0 {
		fmt.Fprintf(w, "  and %s smaller; -o FILE or --json gives them all\n", grouped(rest))
	}
}
