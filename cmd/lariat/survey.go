package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/lariat-go/lariat/internal/survey"
)

// surveyedColumns is how many sound columns of numbers are listed. A table of thousands has them all in --json.
const surveyedColumns = 200

func printSurvey(w io.Writer, columns []survey.Column) {
	if columns == nil {
		return
	}
	var text strings.Builder
	table, unlisted := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), 0
	fmt.Fprintln(table, "column\tname\trole\tholds\tmissing\tvalues\tproblem")
	for k, c := range columns {
		if k >= surveyedColumns && c.Role == "feature" && c.Kind == "numbers" && c.Problem == "" {
			unlisted++
			continue
		}
		missing, values := "", ""
		if c.Kind != "" {
			missing = grouped(c.Missing)
		}
		if c.Levels > 0 {
			values = grouped(c.Levels) + " distinct"
		} else if c.Range != nil {
			values = fmt.Sprintf("%.6g to %.6g", c.Range[0], c.Range[1])
		}
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\t%s\t%s\n", c.Position, inert(c.Name), c.Role, c.Kind, missing, values, inert(c.Problem))
	}
	table.Flush()
	fmt.Fprintln(w)
	for line := range strings.Lines(text.String()) {
		fmt.Fprintln(w, strings.TrimRight(line, " \n"))
	}
	if unlisted > 0 {
		fmt.Fprintf(w, "and %s of numbers; --json lists them all\n", plural(unlisted, "more column"))
	}
}
