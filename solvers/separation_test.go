package solvers_test

import (
	"errors"
	"math"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/solvers"
)

// separatedCase has classes that the sum of columns 0 and 1 separates, though neither does
// alone. That sum is zero on all but the first few rows, if the separation is partial.
func separatedCase(rows int) oracle.Case {
	c := smallCase(true)
	for i, y := range c.Y {
		c.Columns[1][i] = -c.Columns[0][i]
		if i < rows {
			c.Columns[1][i] += y * (0.1 + float64(i%3)/10)
		}
	}
	return c
}

func TestSeparableClasses(t *testing.T) {
	free := func(c *oracle.Case) { c.Factors[0], c.Factors[1] = 0, 0 }
	for name, test := range map[string]struct {
		arrange   func(*oracle.Case)
		separable bool
	}{
		"penalised":         {func(c *oracle.Case) { c.Ratios = []float64{0.1, 1e-6} }, false},
		"ridge":             {func(c *oracle.Case) { c.Alpha, c.Ratios = 0, []float64{1e-6} }, false},
		"one of two free":   {func(c *oracle.Case) { c.Factors[1] = 0 }, false},
		"free":              {free, true},
		"free, no offset":   {func(c *oracle.Case) { free(c); c.Intercept = false }, true},
		"free and positive": {func(c *oracle.Case) { free(c); clear(c.Lower) }, true},
		"free but capped":   {func(c *oracle.Case) { free(c); c.Upper[1] = 5 }, false},
		"free, light rows":  {func(c *oracle.Case) { free(c); transform(c.Weights[:5], 1e-20, 0) }, true},
		"λ = 0":             {func(c *oracle.Case) { c.Ratios = []float64{0} }, true},
		"λ = 0, warm":       {func(c *oracle.Case) { c.Ratios = []float64{1e-3, 1e-8, 0} }, true},
		"λ = 0, capped":     {func(c *oracle.Case) { c.Ratios, c.Upper[1] = []float64{0}, 5 }, false},
		"λ = 0, excluded":   {func(c *oracle.Case) { c.Ratios, c.Factors[1] = []float64{0}, math.Inf(1) }, false},
	} {
		for kind, rows := range map[string]int{"complete": 60, "partial": 5} {
			t.Run(kind+"/"+name, func(t *testing.T) {
				c := separatedCase(rows)
				test.arrange(&c)
				o := trial.Run(c, solvers.Settings{})
				if o.Fault != nil || o.Short != "" || o.Separable != test.separable {
					t.Errorf("fault %v, status %q, separable %t", o.Fault, o.Short, o.Separable)
				}
			})
		}
	}
}

func TestAColumnThatOneClassUsesSeparates(t *testing.T) {
	c := smallCase(true)
	clear(c.Columns[6])
	c.Columns[6][3], c.Factors[6] = 1e-9, 0
	if _, err := solvers.LambdaMax(t.Context(), converted(t, c), 0); !errors.Is(err, solvers.ErrSeparable) {
		t.Errorf("got %v", err)
	}
	c.Weights[3] = 0
	certified(t, c)
}
