package trial

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// A case file keeps a run as data, which no change to the generator can replace. Each
// line is a name and its values, in the shortest decimals that give back the same bits.
// A value that is left out is zero, and there is one "column" line for each column.
const columnLine = "column"

// field is a line's name, and a pointer to what it holds.
type field struct {
	name  string
	value any
}

func fields(c *oracle.Case, s *solvers.Settings) []field {
	return []field{
		{"solver", &s.Solver}, {"tol", &s.Tol}, {"max-epochs", &s.MaxEpochs}, {"seed", &s.Seed}, {"threads", &s.Threads},
		{"mu", &s.Tuning.Mu}, {"mu0", &s.Tuning.Mu0}, {"first-stage", &s.Tuning.FirstStage},
		{"restart", &s.Tuning.Restart}, {"restart-every", &s.Tuning.RestartEvery},
		{"batch", &s.Tuning.Batch}, {"step-scale", &s.Tuning.StepScale},
		{"extreme", &c.Extreme}, {"logistic", &c.Logistic}, {"intercept", &c.Intercept}, {"standardize", &c.Standardize},
		{"by-rows", &c.ByRows}, {"dense", &c.Dense}, {"float32", &c.Float32}, {"lanes", &c.Lanes},
		{"alpha", &c.Alpha}, {"constrained", &c.Constrained}, {"shape", &c.Shape}, {"radius", &c.Radius},
		{"ratios", &c.Ratios}, {"start", &c.Start}, {"factors", &c.Factors}, {"lower", &c.Lower}, {"upper", &c.Upper},
		{"weights", &c.Weights}, {"y", &c.Y},
	}
}

// WriteFile saves a case, and the settings that Draw can set.
func WriteFile(path string, c oracle.Case, settings solvers.Settings) error {
	lines := fields(&c, &settings)
	for j := range c.Columns {
		lines = append(lines, field{columnLine, &c.Columns[j]})
	}
	var text bytes.Buffer
	for _, line := range lines {
		if value := reflect.ValueOf(line.value).Elem(); !value.IsZero() {
			fmt.Fprintln(&text, line.name, strings.Trim(fmt.Sprint(value), "[]"))
		}
	}
	return os.WriteFile(path, text.Bytes(), 0o666)
}

// ReadFile returns what WriteFile saved.
func ReadFile(path string) (c oracle.Case, settings solvers.Settings, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return c, settings, err
	}
	known := fields(&c, &settings)
	for number, line := range strings.Split(string(text), "\n") {
		name, values, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch k := slices.IndexFunc(known, func(f field) bool { return f.name == name }); {
		case k >= 0:
			err = parse(values, known[k].value)
		case name == columnLine:
			c.Columns = append(c.Columns, nil)
			err = parse(values, &c.Columns[len(c.Columns)-1])
		case name != "":
			err = fmt.Errorf("unknown name %q", name)
		}
		if err != nil {
			return c, settings, fmt.Errorf("%s:%d: %w", path, number+1, err)
		}
	}
	if !lengthsAgree(c) {
		err = fmt.Errorf("%s: the lines do not all fit %d rows and %d columns", path, len(c.Y), len(c.Columns))
	}
	return c, settings, err
}

func parse(text string, target any) error {
	list, isList := target.(*[]float64)
	if !isList {
		_, err := fmt.Sscan(text, target)
		return err
	}
	for word := range strings.FieldsSeq(text) {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return err
		}
		*list = append(*list, v)
	}
	return nil
}

func lengthsAgree(c oracle.Case) bool {
	n, d := len(c.Y), len(c.Columns)
	return n > 0 && len(c.Weights) == n && len(c.Factors) == d && len(c.Lower) == d && len(c.Upper) == d &&
		(c.Start == nil || len(c.Start) == d) &&
		!slices.ContainsFunc(c.Columns, func(column []float64) bool { return len(column) != n })
}
