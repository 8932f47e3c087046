package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
)

const interceptName = "(intercept)"

type coefJob struct {
	*console
	outputPath string
	intercept  bool
}

func coefCommand(c *console) *cobra.Command {
	j := &coefJob{console: c}
	cmd := &cobra.Command{
		Use:   "coef MODEL",
		Short: "List a model's coefficients as CSV",
		Long: `Print every non-zero coefficient with the training file's name or number for its column,
as CSV. With several responses or classes, each line starts with the one that it belongs to.`,
		Example: `  lariat coef model.json
  lariat coef model.json --intercept -o coefficients.csv`,
		Args: arguments("MODEL"),
		RunE: func(cmd *cobra.Command, args []string) error { return j.run(cmd.Context(), args[0]) },
	}
	g := newFlagGroup("Output")
	defineShort(g, "output", "o", &j.outputPath, nonEmpty, "write them to `FILE`")
	g.BoolVar(&j.intercept, "intercept", false, "list the intercept first, as "+interceptName)
	addFlags(cmd, g)
	return cmd
}

func (j *coefJob) run(ctx context.Context, path string) error {
	if err := checkOutputs([]string{j.outputPath}, []string{path}); err != nil {
		return err
	}
	m, err := loadModel(ctx, path)
	if err != nil {
		return err
	}
	return j.save(cmp.Or(j.outputPath, "-"), func(w io.Writer) error { return j.write(w, m) })
}

func (j *coefJob) write(w io.Writer, m *lariat.Model) error {
	text := func(name string) string {
		if _, err := strconv.ParseUint(strings.TrimPrefix(name, "-"), 10, 64); err == nil {
			return name // a class such as -1 is no formula
		}
		return cell(inert(name), ".csv")
	}
	names, outputs, heading := featureNames(m.ColumnNames, m.Reading), m.Outputs, "output,"
	if len(outputs) == 0 {
		outputs, heading = []lariat.Output{{Intercept: m.Intercept, Coefficients: m.Coefficients}}, ""
	}
	_, err := fmt.Fprintf(w, "%sname,coefficient\n", heading)
	for k, output := range outputs {
		line := func(name string, value float64) {
			if name = text(name); heading != "" {
				name = text(outputLabel(m, k)) + "," + name
			}
			if err == nil {
				_, err = fmt.Fprintf(w, "%s,%v\n", name, value)
			}
		}
		if j.intercept && m.Loss != lariat.Cox {
			line(interceptName, output.Intercept)
		}
		for e, column := range output.Coefficients.Index {
			name := strconv.Itoa(column + *cmp.Or(m.IndexBase, new(1)))
			if len(names) > 0 {
				name = names[column]
			}
			if value := output.Coefficients.Value[e]; value != 0 {
				line(name, value)
			}
		}
	}
	return err
}

// outputLabel names a model's k-th class or response.
func outputLabel(m *lariat.Model, k int) string {
	switch {
	case len(m.ClassNames) > 0:
		return m.ClassNames[k]
	case len(m.Classes) > 0:
		return fmt.Sprint(m.Classes[k])
	case len(m.Targets) > 0:
		return m.Targets[k]
	}
	return strconv.Itoa(k + 1)
}
