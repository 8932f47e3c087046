package solvers_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lariat-go/lariat/solvers"
)

// request is the arguments of Solve.
type request struct {
	solvers.Problem
	solvers.Lambdas
	solvers.Settings
}

// onesExcept returns count ones, with value at position 2.
func onesExcept(count int, value float64) []float64 {
	values := slices.Repeat([]float64{1}, count)
	values[2] = value
	return values
}

func TestBadInputNamesThePlaceAndTheCause(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	const rows, cols = 60, 8
	requireRefusals(t, map[string]refusal{
		"no matrix":          {func(r *request) { r.X = nil }, []string{"no rows"}, false},
		"short response":     {func(r *request) { r.Y = r.Y[:5] }, []string{"response", "5 values", "60 rows"}, false},
		"NaN response":       {func(r *request) { r.Y[7] = nan }, []string{"response", "row 7", "NaN"}, false},
		"infinite response":  {func(r *request) { r.Y[7] = -inf }, []string{"response", "row 7", "-Inf"}, false},
		"three classes":      {func(r *request) { r.Loss, r.Y = solvers.Logistic, onesExcept(rows, 2); r.Y[0] = -1 }, []string{"row 2", "+1"}, false},
		"one class":          {func(r *request) { r.Loss, r.Y = solvers.Logistic, onesExcept(rows, 1) }, []string{"two classes"}, false},
		"a weightless class": {func(r *request) { r.Loss, r.Y, r.Weights = solvers.Logistic, onesExcept(rows, -1), onesExcept(rows, 0) }, []string{"two classes", "weight"}, false},
		"short weights":      {func(r *request) { r.Weights = []float64{} }, []string{"weights", "0 values"}, false},
		"negative weight":    {func(r *request) { r.Weights = onesExcept(rows, -1) }, []string{"weights", "row 2", "negative"}, false},
		"NaN weight":         {func(r *request) { r.Weights = onesExcept(rows, nan) }, []string{"weights", "row 2", "NaN"}, false},
		"infinite weight":    {func(r *request) { r.Weights = onesExcept(rows, inf) }, []string{"weights", "row 2", "Inf"}, false},
		"no weight":          {func(r *request) { r.Weights = make([]float64, rows) }, []string{"weights", "zero"}, false},
		"long factors":       {func(r *request) { r.PenaltyFactors = onesExcept(9, 1) }, []string{"penalty factors", "9 values", "8 columns"}, false},
		"negative factor":    {func(r *request) { r.PenaltyFactors = onesExcept(cols, -1) }, []string{"penalty factors", "column 2"}, false},
		"NaN factor":         {func(r *request) { r.PenaltyFactors = onesExcept(cols, nan) }, []string{"penalty factors", "column 2", "NaN"}, false},
		"short bounds":       {func(r *request) { r.Upper = onesExcept(3, 1) }, []string{"upper", "3 values"}, false},
		"NaN bound":          {func(r *request) { r.Lower = onesExcept(cols, nan) }, []string{"lower", "column 2", "NaN"}, false},
		"impossible bound":   {func(r *request) { r.Upper = onesExcept(cols, -inf) }, []string{"upper", "column 2"}, false},
		"crossed bounds":     {func(r *request) { r.Lower, r.Upper = onesExcept(cols, 2), onesExcept(cols, 1) }, []string{"column 2", "above"}, false},
		"excluded but bound": {func(r *request) { r.Lower, r.PenaltyFactors = onesExcept(cols, 1), onesExcept(cols, inf) }, []string{"column 2", "excluded"}, false},
		"ragged start":       {func(r *request) { r.Start.Index = []int{1} }, []string{"warm start", "1 indices"}, false},
		"start out of range": {func(r *request) { r.Start = solvers.Coefficients{Index: []int{8}, Value: []float64{1}} }, []string{"warm start", "index 8"}, false},
		"start out of order": {func(r *request) { r.Start = solvers.Coefficients{Index: []int{3, 1}, Value: []float64{1, 1}} }, []string{"warm start", "index 1"}, false},
		"NaN start":          {func(r *request) { r.Start = solvers.Coefficients{Index: []int{3}, Value: []float64{nan}} }, []string{"warm start", "column 3", "NaN"}, false},
		"no lambda":          {func(r *request) { r.Values = nil }, []string{"lambda", "no value"}, true},
		"negative lambda":    {func(r *request) { r.Lambdas = solvers.Lambdas{Values: []float64{1, -2}} }, []string{"lambda", "negative", "-2"}, true},
		"NaN ratio":          {func(r *request) { r.Values[0] = nan }, []string{"lambda ratio", "NaN"}, true},
		"infinite ratio":     {func(r *request) { r.Values[0] = inf }, []string{"lambda ratio", "Inf"}, true},
		"unknown loss":       {func(r *request) { r.Loss = "hinge" }, []string{"hinge", "logistic"}, true},
		"unknown solver":     {func(r *request) { r.Solver = "lars" }, []string{"lars", "apcg-adaptive"}, true},
		"l1 ratio over 1":    {func(r *request) { r.L1Ratio = new(1.5) }, []string{"l1 ratio", "1.5"}, true},
		"NaN l1 ratio":       {func(r *request) { r.L1Ratio = &nan }, []string{"l1 ratio", "NaN"}, true},
		"negative tol":       {func(r *request) { r.Tol = -1 }, []string{"tol", "-1"}, true},
		"negative epochs":    {func(r *request) { r.MaxEpochs = -1 }, []string{"max epochs", "-1"}, true},
		"negative timeout":   {func(r *request) { r.Timeout = -time.Second }, []string{"timeout", "-1s"}, true},
		"negative threads":   {func(r *request) { r.Threads = -1 }, []string{"threads", "-1"}, true},
	})
}

// refusal is a way to spoil a request, with the words of its error, and whether that is an OptionError.
type refusal struct {
	spoil  func(*request)
	words  []string
	option bool
}

func requireRefusals(t *testing.T, tests map[string]refusal) {
	for name, test := range tests {
		t.Run(name, func(t *testing.T) {
			r := request{Problem: converted(t, smallCase(false)), Lambdas: ratiosOf(0.1)}
			test.spoil(&r)
			results, err := collectResults(t.Context(), r.Problem, r.Lambdas, r.Settings)
			requireErrorWith(t, err, test.words...)
			if _, option := errors.AsType[*solvers.OptionError](err); option != test.option || len(results) > 0 {
				t.Errorf("%v: is an OptionError: %t; %d results", err, option, len(results))
			}
		})
	}
}

func TestNilArgumentsAreErrors(t *testing.T) {
	var none context.Context
	problem := converted(t, smallCase(false))
	_, err := solvers.LambdaMax(none, problem, 0)
	requireErrorWith(t, err, "context", "nil")
	requireErrorWith(t, solvers.Solve(none, problem, ratiosOf(0.1), solvers.Settings{}, func(solvers.Result) {}), "context", "nil")
	requireErrorWith(t, solvers.Solve(t.Context(), problem, ratiosOf(0.1), solvers.Settings{}, nil), "function", "nil")
}
