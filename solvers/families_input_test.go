package solvers_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

func TestBadInputToAFamilyNamesThePlaceAndTheCause(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	const rows, cols = 60, 8
	under := func(loss oracle.Loss, spoil func(*request)) func(*request) {
		problem := problemUnder(t, loss, nil)
		return func(r *request) {
			r.Problem = problem
			spoil(r)
		}
	}
	twice := func(r *request) { r.Y, r.Outputs = slices.Repeat(r.Y, 2), 2 }
	pairs, ones := []int{0, 0, 1, 1, 2, 2, 3, 3}, func(n int) []float64 { return onesExcept(n, 1) }
	start := solvers.Coefficients{Index: []int{1}, Value: []float64{1}}
	words := func(all ...string) []string { return all }
	requireRefusals(t, map[string]refusal{
		"negative outputs":    {func(r *request) { r.Outputs = -1 }, words("outputs", "negative"), true},
		"too many outputs":    {func(r *request) { r.Outputs = math.MaxInt32 }, words("outputs", "2³¹"), true},
		"overflowing outputs": {func(r *request) { r.Outputs = math.MaxInt/2 + 1 }, words("outputs", "2³¹"), true},
		"one class":           {under(oracle.Multinomial, func(r *request) { r.Outputs = 1 }), words("outputs", "2 classes"), true},
		"two counts":          {under(oracle.Poisson, twice), words("outputs", "poisson"), true},
		"no delta":            {under(oracle.Huber, func(r *request) { r.HuberDelta = 0 }), words("huber delta", "not 0"), true},
		"NaN delta":           {under(oracle.Huber, func(r *request) { r.HuberDelta = nan }), words("huber delta", "NaN"), true},
		"infinite delta":      {under(oracle.Huber, func(r *request) { r.HuberDelta = inf }), words("huber delta", "Inf"), true},
		"a stray delta":       {func(r *request) { r.HuberDelta = 1 }, words("huber delta", "squared"), true},
		"events left out":     {under(oracle.Cox, func(r *request) { r.Events = nil }), words("events", "cox"), true},
		"stray events":        {func(r *request) { r.Events = ones(rows) }, words("events", "squared"), true},
		"unknown ties":        {under(oracle.Cox, func(r *request) { r.Ties = "exact" }), words("ties", "exact", "efron"), true},
		"stray ties":          {func(r *request) { r.Ties = solvers.Efron }, words("ties", "squared"), true},
		"within over 1":       {func(r *request) { r.Groups, r.Within = pairs, 1.5 }, words("within", "1.5"), true},
		"NaN within":          {func(r *request) { r.Groups, r.Within = pairs, nan }, words("within", "NaN"), true},
		"within no groups":    {func(r *request) { r.Within = 0.5 }, words("within", "groups"), true},
		"joint alone":         {func(r *request) { r.Joint = true }, words("joint", "several"), true},
		"bounds and groups":   {func(r *request) { r.Groups, r.Upper = pairs, ones(cols) }, words("bounds", "groups"), true},
		"bounds and joint":    {under(oracle.Multinomial, func(r *request) { r.Joint, r.Lower = true, ones(cols) }), words("bounds", "joint"), true},
		"SAGA on counts":      {under(oracle.Poisson, func(r *request) { r.Solver = solvers.SAGA }), words("poisson", "saga", "auto"), true},
		"SAGA with offsets":   {under(oracle.Logistic, func(r *request) { r.Solver, r.Offsets = solvers.SAGA, ones(rows) }), words("offsets", "saga"), true},
		"APCG on groups":      {func(r *request) { r.Solver, r.Groups = solvers.APCG0, pairs }, words("groups", "apcg0"), true},
		"CD on two":           {func(r *request) { twice(r); r.Solver = solvers.CD }, words("outputs", "cd"), true},
		"a ball and times":    {under(oracle.Cox, inBall), words("constraint"), true},
		"a ball and groups":   {func(r *request) { inBall(r); r.Groups = pairs }, words("constraint"), true},
		"a ball and two":      {func(r *request) { inBall(r); twice(r) }, words("constraint"), true},

		"a missing response":  {func(r *request) { r.Outputs = 2 }, words("response", "60 values", "2 outputs"), false},
		"a bad response":      {func(r *request) { twice(r); r.Y[rows+3] = nan }, words("response of output 1", "row 3"), false},
		"short offsets":       {func(r *request) { r.Offsets = ones(5) }, words("offsets", "5 values", "60 rows"), false},
		"NaN offset":          {func(r *request) { r.Offsets = onesExcept(rows, nan) }, words("offsets", "row 2", "NaN"), false},
		"huge offset":         {func(r *request) { r.Offsets = onesExcept(rows, 1e101) }, words("offsets", "row 2", "1e100"), false},
		"one class's offsets": {under(oracle.Multinomial, func(r *request) { r.Offsets = ones(rows) }), words("offsets", "3 outputs"), false},
		"overflowing means":   {under(oracle.Poisson, func(r *request) { r.NoIntercept, r.Offsets = true, onesExcept(rows, 800) }), words("offsets", "overflows"), false},
		"short events":        {under(oracle.Cox, func(r *request) { r.Events = ones(5) }), words("events", "5 values"), false},
		"half an event":       {under(oracle.Cox, func(r *request) { r.Events[4] = 0.5 }), words("events", "row 4", "0 or 1"), false},
		"no events":           {under(oracle.Cox, func(r *request) { clear(r.Events) }), words("event", "censored"), false},
		"a weightless event":  {under(oracle.Cox, func(r *request) { clear(r.Events); r.Events[2], r.Weights = 1, onesExcept(rows, 0) }), words("event", "weight"), false},
		"negative time":       {under(oracle.Cox, func(r *request) { r.Y[4] = -1 }), words("row 4", "time", "negative"), false},
		"infinite time":       {under(oracle.Cox, func(r *request) { r.Y[4] = inf }), words("row 4", "time", "finite"), false},
		"negative count":      {under(oracle.Poisson, func(r *request) { r.Y[4] = -1 }), words("row 4", "count"), false},
		"no counts":           {under(oracle.Poisson, func(r *request) { clear(r.Y) }), words("count above zero", "no minimiser"), false},
		"vanishing counts":    {under(oracle.Poisson, func(r *request) { transform(r.Y, 1e-120, 0) }), words("response", "too small"), false},
		"vanishing Huber":     {under(oracle.Huber, func(r *request) { transform(r.Y, 1e-120, 0) }), words("response", "too small"), false},
		"half a class":        {under(oracle.Multinomial, func(r *request) { r.Y[4] = 0.5 }), words("row 4", "class"), false},
		"an unknown class":    {under(oracle.Multinomial, func(r *request) { r.Y[4] = 3 }), words("row 4", "3 classes"), false},
		"an empty class":      {under(oracle.Multinomial, func(r *request) { r.Outputs = 4 }), words("class 3", "no weight"), false},
		"short groups":        {func(r *request) { r.Groups = pairs[:3] }, words("groups", "3 labels", "8 columns"), false},
		"factors in a group":  {func(r *request) { r.Groups, r.PenaltyFactors = pairs, onesExcept(cols, 2) }, words("column 2", "column 3", "one group"), false},
		"one start for two":   {func(r *request) { twice(r); r.Start = start }, words("warm start", "1 outputs", "has 2"), false},
		"two starts for one":  {func(r *request) { r.Starts = []solvers.Coefficients{start, start} }, words("warm start", "2 outputs"), false},
		"a ragged start":      {func(r *request) { twice(r); r.Starts = []solvers.Coefficients{start, {Index: []int{1}}} }, words("warm start", "1 indices"), false},
	})
}

func inBall(r *request) {
	r.Constraint, r.Lambdas = &solvers.Constraint{Shape: solvers.L1Ball, Radius: 1}, solvers.Lambdas{}
}

func TestEachLossSaysWhyThereIsNoMinimiser(t *testing.T) {
	for loss, test := range map[solvers.Loss]struct {
		problem solvers.Problem
		cause   string
	}{
		solvers.Poisson:     {solvers.Problem{Y: []float64{0, 0, 2, 3}}, "counts are zero"},
		solvers.Multinomial: {solvers.Problem{Y: []float64{0, 0, 1, 2}, Outputs: 3}, "separate the classes"},
		solvers.Cox:         {solvers.Problem{Y: []float64{1, 2, 3, 4}, Events: []float64{1, 1, 0, 1}}, "risk set"},
	} {
		p := test.problem
		p.Loss, p.X = loss, converted(t, oracle.Case{Problem: oracle.Lasso([][]float64{{2, 1, 0, 0}}, p.Y)}).X
		mustConverge(t, p, ratiosOf(0.01), solvers.Settings{})
		_, err := collectResults(t.Context(), p, ratiosOf(0), solvers.Settings{})
		if requireErrorWith(t, err, test.cause, "no minimiser"); !errors.Is(err, solvers.ErrSeparable) {
			t.Errorf("%s: %v is not ErrSeparable", loss, err)
		}
	}
}
