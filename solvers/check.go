package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// OptionError reports an option whose value is invalid, or that the chosen solver
// cannot honour. Faults in the data are plain errors.
type OptionError struct {
	Option string
	Cause  string
}

func (e *OptionError) Error() string { return e.Option + ": " + e.Cause }

func badOption(option, format string, args ...any) error {
	return &OptionError{Option: option, Cause: fmt.Sprintf(format, args...)}
}

func nonNegative(v float64) bool { return v >= 0 && vec.Finite(v) }

// checkVector requires one value for each row or column, all of which pass ok.
func checkVector(name string, values []float64, unit string, count int, want string, ok func(float64) bool) error {
	if len(values) != count {
		return fmt.Errorf("%s: %d values for %d %ss", name, len(values), count, unit)
	}
	for i, v := range values {
		if !ok(v) {
			return fmt.Errorf("%s: %s %d is %v, but must be %s", name, unit, i, v, want)
		}
	}
	return nil
}

func (p *Problem) check() error {
	rows, cols := p.X.Dims()
	if rows == 0 {
		return errors.New("the matrix has no rows")
	}
	if a := p.L1Ratio; a != nil && !(*a >= 0 && *a <= 1) {
		return badOption("l1 ratio", "must be from 0 to 1, not %v", *a)
	}
	if err := p.checkResponse(rows); err != nil {
		return err
	}
	if p.Weights != nil {
		if err := checkVector("weights", p.Weights, "row", rows, "finite and not negative", nonNegative); err != nil {
			return err
		}
	}
	if err := p.checkColumnOptions(cols); err != nil {
		return err
	}
	return p.checkSideVectors(rows, cols)
}

func (p *Problem) checkResponse(rows int) error {
	if family := p.Loss.family(); family != nil {
		if err := p.checkFamily(); err != nil {
			return err
		}
		return checkPerOutput("response", p.Y, rows, p.responses(), family.Domain, family.Accepts)
	}
	var names []string
	for _, family := range loss.Families {
		names = append(names, family.Name)
	}
	return badOption("loss", "%q is not one of %s", p.Loss, strings.Join(names, ", "))
}

// family returns the loss of that name, or nil.
func (name Loss) family() *loss.Family {
	for _, family := range loss.Families {
		if Loss(family.Name) == cmp.Or(name, Squared) {
			return family
		}
	}
	return nil
}

func (p *Problem) checkColumnOptions(cols int) error {
	if p.PenaltyFactors == nil && p.Lower == nil && p.Upper == nil {
		return nil
	}
	for _, v := range []struct {
		name, want string
		values     []float64
		ok         func(float64) bool
	}{
		{"penalty factors", "0 or more", p.PenaltyFactors, func(v float64) bool { return v >= 0 }},
		{"lower bounds", "a number up to 1e100, or −Inf", p.Lower, func(v float64) bool { return v <= design.Huge }},
		{"upper bounds", "a number from −1e100, or +Inf", p.Upper, func(v float64) bool { return v >= -design.Huge }},
	} {
		if v.values == nil {
			continue
		}
		if err := checkVector(v.name, v.values, "column", cols, v.want, v.ok); err != nil {
			return err
		}
	}
	for j := range cols {
		lower, upper := vec.Entry(p.Lower, j, math.Inf(-1)), vec.Entry(p.Upper, j, math.Inf(1))
		if lower > upper {
			return fmt.Errorf("bounds: column %d has the lower bound %v above its upper bound %v", j, lower, upper)
		}
		if math.IsInf(vec.Entry(p.PenaltyFactors, j, 1), 1) && (lower > 0 || upper < 0) {
			return fmt.Errorf("bounds: column %d is excluded by its penalty factor, but its bounds rule out zero", j)
		}
	}
	return nil
}

func (l *Lambdas) check(constrained bool) error {
	name := "lambda"
	if l.Relative {
		name = "lambda ratio"
	}
	switch {
	case constrained && len(l.Values) > 0:
		return badOption(name, "a constraint takes the place of the penalty, so give one or the other")
	case !constrained && len(l.Values) == 0:
		return badOption(name, "no value was given")
	}
	for _, v := range l.Values {
		if !nonNegative(v) {
			return badOption(name, "must be finite and not negative, not %v", v)
		}
	}
	return nil
}

func (s *Settings) check(cols, outputs int) error {
	switch {
	case !nonNegative(s.Tol):
		return badOption("tol", "must be finite and positive, not %v", s.Tol)
	case s.MaxEpochs < 0:
		return badOption("max epochs", "must be positive, not %d", s.MaxEpochs)
	case s.Timeout < 0:
		return badOption("timeout", "must be positive, not %v", s.Timeout)
	case s.Threads < 0:
		return badOption("threads", "must be positive, not %d", s.Threads)
	case s.Starts != nil && len(s.Starts) != outputs, len(s.Start.Index) > 0 && (outputs > 1 || s.Starts != nil):
		return fmt.Errorf("warm start: it has %d outputs, but the problem has %d", len(s.Starts)+min(len(s.Start.Index), 1), outputs)
	}
	for _, start := range append([]Coefficients{s.Start}, s.Starts...) {
		if err := start.checkStart(cols); err != nil {
			return err
		}
	}
	return nil
}

func (c Coefficients) checkStart(cols int) error {
	if len(c.Index) != len(c.Value) {
		return fmt.Errorf("warm start: %d indices for %d values", len(c.Index), len(c.Value))
	}
	previous := -1
	for k, j := range c.Index {
		if j <= previous || j >= cols {
			return fmt.Errorf("warm start: index %d is out of order or outside the %d columns", j, cols)
		}
		if !vec.Finite(c.Value[k]) {
			return fmt.Errorf("warm start: column %d is %v", j, c.Value[k])
		}
		previous = j
	}
	return nil
}
