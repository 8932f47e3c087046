package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
)

const shownCoefficients, shownInList = 10, 10

func summarizeProblem(w io.Writer, data *source, o *lariat.Options, m *lariat.Model) {
	field(w, "Data", "%v", data)
	summarizeColumns(w, data)
	traits := []string{penaltyName(m), lossName(m)}
	for _, trait := range []struct {
		name string
		has  bool
	}{
		{"no intercept", o.NoIntercept}, {"standardised", o.Standardize}, {"weights", o.Weights != nil},
		{"penalty factors", o.PenaltyFactors != nil}, {"bounds", o.Lower != nil || o.Upper != nil}, {"positive", o.Positive},
		{plural(o.Outputs, "response"), o.Outputs > 1}, {"offsets", o.Offsets != nil}, {"groups", o.Groups != nil}, {"joint", o.Joint},
		{fmt.Sprintf("%v within", o.Within), o.Within != 0}, {"relaxed", m.Relaxed},
	} {
		if trait.has {
			traits = append(traits, trait.name)
		}
	}
	field(w, "Problem", "%s", strings.Join(traits, ", "))
	switch m.Loss {
	case lariat.Logistic:
		field(w, "Classes", "%s is positive, %s is negative", data.label(m.Classes[1]), data.label(m.Classes[0]))
	case lariat.Multinomial:
		field(w, "Classes", "%s", listSome(len(m.Outputs), func(k int) string { return data.outputName(m, k) }))
	}
}

// summarizeColumns says where the response came from, and which columns became indicators.
func summarizeColumns(w io.Writer, data *source) {
	r := cmp.Or(data.Reading, &dataset.Reading{})
	switch {
	case data.targets != nil:
		field(w, "Responses", "%s", inert(join(data.targets)))
	case data.responseFile != "":
		field(w, "Response", "from %s", displayName(data.responseFile))
	case data.Target != "":
		field(w, "Response", "%s", inert(data.Target))
	case r.Response != 0 && data.responses > 1:
		field(w, "Responses", "columns %s", strings.ReplaceAll(strings.Trim(fmt.Sprint(append([]int{r.Response}, r.Extra...)), "[]"), " ", ", "))
	case r.Response != 0:
		field(w, "Response", "column %d", r.Response)
	}
	summarizeEvents(w, data)
	var categories []string
	for _, column := range r.Columns {
		if column.Levels != nil {
			categories = append(categories, fmt.Sprintf("%s (%s)", inert(column.Label()), plural(len(column.Levels), "level")))
		}
	}
	if categories != nil {
		field(w, "Categories", "%s", listSome(len(categories), func(k int) string { return categories[k] }))
	}
}

// summarizeEvents counts the deaths, which shows events that are coded the wrong way round.
func summarizeEvents(w io.Writer, data *source) {
	if data.events == nil {
		return
	}
	deaths := int(floats.Sum(data.events))
	counts := fmt.Sprintf("%s, %s censored", plural(deaths, "death"), grouped(len(data.events)-deaths))
	if data.event != "" {
		counts = inert(data.event) + ": " + counts
	}
	field(w, "Events", "%s", counts)
}

func lossName(m *lariat.Model) string {
	switch m.Loss {
	case lariat.Huber:
		return fmt.Sprintf("huber loss with δ = %.6g", m.HuberDelta)
	case lariat.Cox:
		return fmt.Sprintf("cox loss with %s ties", m.Ties)
	}
	return string(m.Loss) + " loss"
}

func listSome(count int, text func(k int) string) string {
	var texts []string
	for k := range min(count, shownInList) {
		texts = append(texts, text(k))
	}
	if rest := count - shownInList; rest > 0 {
		texts = append(texts, fmt.Sprintf("and %s more", grouped(rest)))
	}
	return join(texts)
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
	switch {
	case len(m.Outputs) > 0:
		field(w, "Intercepts", "%s", listSome(len(m.Outputs), func(k int) string { return fmt.Sprintf("%.6g", m.Outputs[k].Intercept) }))
	case m.Loss != lariat.Cox:
		field(w, "Intercept", "%.6g", m.Intercept)
	}
	all := nonZeros(m)
	field(w, "Non-zeros", "%s of %s", grouped(len(all)), plural(m.Features*max(len(m.Outputs), 1), "coefficient"))
	listLargest(w, data, m, all)
}

type coefficient struct {
	output, column int
	value          float64
}

// nonZeros lists the coefficients of all the outputs.
func nonZeros(m *lariat.Model) (all []coefficient) {
	add := func(output int, c lariat.Coefficients) {
		for k, column := range c.Index {
			all = append(all, coefficient{output, column, c.Value[k]})
		}
	}
	add(0, m.Coefficients)
	for k, output := range m.Outputs {
		add(k, output.Coefficients)
	}
	return all
}

func (s *source) coefficientName(m *lariat.Model, output, column int) string {
	if len(m.Outputs) == 0 {
		return s.columnName(column)
	}
	return fmt.Sprintf("%s (%s)", s.columnName(column), s.outputName(m, output))
}

func listLargest(w io.Writer, data *source, m *lariat.Model, all []coefficient) {
	if len(all) == 0 {
		return
	}
	slices.SortStableFunc(all, func(a, b coefficient) int { return cmp.Compare(math.Abs(b.value), math.Abs(a.value)) })
	fmt.Fprintf(w, "\n%14s  column\n", "coefficient")
	for _, c := range all[:min(len(all), shownCoefficients)] {
		fmt.Fprintf(w, "%14.6g  %s\n", c.value, data.coefficientName(m, c.output, c.column))
	}
	if rest := len(all) - shownCoefficients; rest > 0 {
		fmt.Fprintf(w, "  and %s smaller; -o FILE or --json gives them all\n", grouped(rest))
	}
}
