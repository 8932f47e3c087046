package dataset

import (
	"bufio"
	"cmp"
	"strconv"
	"strings"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/internal/decimal"
	"github.com/lariat-go/lariat/kernels"
)

// textCell quotes a name, behind an apostrophe if a spreadsheet would evaluate it.
func textCell(name string) string {
	if cells.Formula.MatchString(name) {
		name = "'" + name
	}
	if strings.ContainsAny(name, "\",;|# \t\r\n") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

func tableWriter(extension string) func(*bufio.Writer, *Data) error {
	delimiter := byte(',')
	if extension == ".tsv" {
		delimiter = '\t'
	}
	return func(w *bufio.Writer, data *Data) error {
		if _, err := w.WriteString(strings.Join(tableHeader(data), string(delimiter)) + "\n"); err != nil {
			return err
		}
		_, cols := data.X.Dims()
		row, label := make([]float64, cols), labelAppender(data)
		var line []byte
		for i, entries := range rowsOf(data.X) {
			clear(row)
			for k, j := range entries.Columns {
				row[j] = entries.Values[k]
			}
			line = line[:0]
			for _, v := range row {
				line = append(decimal.Append(line, v), delimiter)
			}
			if data.Y == nil {
				line = line[:len(line)-1]
			} else {
				line = label(line, i)
			}
			if _, err := w.Write(append(line, '\n')); err != nil {
				return err
			}
		}
		return nil
	}
}

func tableHeader(data *Data) []string {
	_, cols := data.X.Dims()
	names := make([]string, cols)
	for j := range names {
		if data.ColumnNames == nil {
			names[j] = "x" + strconv.Itoa(j+data.IndexBase)
		} else {
			names[j] = textCell(data.ColumnNames[j])
		}
	}
	if data.Y == nil {
		return names
	}
	target, features := cmp.Or(data.Target, "y"), newNameIndex(data.ColumnNames).exact
	for _, taken := features[target]; taken; _, taken = features[target] {
		target += "_"
	}
	return append(names, textCell(target))
}

// labelAppender returns a function that appends row i's response.
func labelAppender(data *Data) func(text []byte, i int) []byte {
	var classes []string
	for _, name := range data.ClassNames {
		classes = append(classes, textCell(name))
	}
	return func(text []byte, i int) []byte {
		if classes != nil {
			return append(text, classes[int(data.Y[i])]...)
		}
		return decimal.Append(text, data.Y[i])
	}
}

func writeLabels(w *bufio.Writer, data *Data) error {
	label := labelAppender(data)
	for i := range data.Y {
		if _, err := w.Write(append(label(w.AvailableBuffer(), i), '\n')); err != nil {
			return err
		}
	}
	return nil
}

// expand fills dense with the elements of v.
func expand(dense []float64, v kernels.Vector) {
	values := v.Values()
	if len(values) == len(dense) {
		copy(dense, values)
		return
	}
	clear(dense)
	for k, i := range v.Indices() {
		dense[i] = values[k]
	}
}
