package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/usage"
)

type predictJob struct {
	*console
	input              dataFlags
	outputPath         string
	proba, score, json bool
}

func predictCommand(c *console) *cobra.Command {
	j := &predictJob{console: c}
	cmd := &cobra.Command{
		Use:   "predict MODEL DATA",
		Short: "Predict with a model, or score it",
		Long: `Print one prediction a line: a value, a class label, a Poisson mean, or for Cox the
logarithm of the relative risk. Several outputs have commas between them.

A table is read as the training table was, with its levels and means, and named columns
are matched by name. A LIBSVM file is read with the index base of the training file.`,
		Example: `  lariat predict model.json new.svm -o predictions.txt
  lariat predict model.json new.csv --proba
  lariat predict model.json test.csv --score`,
		Args: arguments("MODEL", "DATA"),
		RunE: func(cmd *cobra.Command, args []string) error { return j.run(cmd.Context(), args[0], args[1]) },
	}
	g := newFlagGroup("Output")
	g.BoolVar(&j.proba, "proba", false, "give the probability of the positive class, or of each multinomial class")
	g.BoolVar(&j.score, "score", false, "print the scores that suit the loss, such as RMSE, accuracy or C-index, in place of the predictions")
	defineShort(g, "output", "o", &j.outputPath, nonEmpty, "write the predictions to `FILE`")
	g.BoolVar(&j.json, "json", false, "give the scores, or else the predictions, as JSON")
	g.BoolVarP(&c.quiet, "quiet", "q", false, "print no progress or notes")
	addFlags(cmd, g, j.input.responseGroup(), j.input.group())
	return cmd
}

func (j *predictJob) run(ctx context.Context, modelPath, dataPath string) error {
	inputs := append(j.input.files(), dataPath)
	if err := cmp.Or(j.input.check(dataPath), checkStdin(inputs), checkOutputs([]string{j.outputPath}, append(inputs, modelPath))); err != nil {
		return err
	}
	model, err := loadModel(ctx, modelPath)
	if err != nil {
		return err
	}
	if err := j.suit(model, modelPath); err != nil {
		return err
	}
	data, err := j.open(ctx, model, dataPath)
	if err != nil {
		return err
	}
	defer data.Close()
	offsets, err := j.input.readOffsets(ctx, data, len(model.Outputs) > 0, slices.Concat(model.Targets, model.ClassNames))
	switch {
	case err != nil:
		return err
	case model.NeedsOffsets && offsets == nil:
		return fmt.Errorf("%s lacks the column of offsets that the model was fitted with: name it with --offsets-column, or give --offsets FILE", data.name)
	case data.Kept != nil && j.outputPath != "":
		return fmt.Errorf("%s: rows with no response are left out of the score, so -o would not have a line for each; predict without --score", data.name)
	}
	if model = model.WithOffsets(offsets); !j.score {
		return j.predict(model, data, cmp.Or(j.outputPath, "-"))
	}
	figures, err := measure(model, data)
	if err != nil {
		return data.restate(err)
	}
	if err := j.predict(model, data, j.outputPath); err != nil {
		return err
	}
	return j.printScores(figures)
}

// suit checks the flags against the model, and takes from it the columns that they leave unnamed.
func (j *predictJob) suit(m *lariat.Model, path string) error {
	in := &j.input
	targets, event := j.responseColumns(m)
	if in.Target == "" && in.Labels == "" && in.outputs == "" && len(in.targets) == 0 {
		in.targets = targets
	}
	if in.events == "" {
		in.event = cmp.Or(in.event, event)
	}
	offsets := in.offsets != "" || len(in.OffsetsColumns) > 0
	switch events := in.event != "" || in.events != ""; {
	case j.proba && m.Classes == nil:
		return usage.Errorf("--proba needs a logistic model or a multinomial one, but %s has %s loss", path, m.Loss)
	case m.NeedsOffsets && !offsets && (m.Reading == nil || m.Reading.Offsets == nil):
		return usage.Errorf("%s was fitted with offsets, so its predictions need --offsets FILE or --offsets-column COLUMN", path)
	case j.score && m.Loss == lariat.Cox && !events:
		return usage.Errorf("--score needs --event COLUMN or --events FILE, as %s has cox loss", path)
	case m.Loss != lariat.Cox && events:
		return usage.Errorf("--event and --events need a cox model, but %s has %s loss", path, m.Loss)
	case !m.NeedsOffsets && offsets:
		j.note("the offsets are added, although the model was fitted without any")
	}
	return in.checkSeveral(m.Loss)
}

// responseColumns returns the model's several responses and its event, by name or else by position.
func (j *predictJob) responseColumns(m *lariat.Model) (targets []string, event string) {
	r := m.Reading
	if r == nil || r.Header || len(r.Extra) == 0 || !j.score {
		return m.Targets, m.Event
	}
	if m.Loss == lariat.Cox {
		return nil, strconv.Itoa(r.Extra[0])
	}
	for _, position := range append([]int{r.Response}, r.Extra...) {
		targets = append(targets, strconv.Itoa(position))
	}
	return targets, ""
}

// open reads the data with its columns arranged as the model's were.
func (j *predictJob) open(ctx context.Context, m *lariat.Model, path string) (*source, error) {
	if !j.score {
		j.input.Response = dataset.SkipResponse
	}
	// A model that was not fitted from a file has no base, and then the file's own holds.
	if m.IndexBase != nil || len(m.ColumnNames)+len(m.ClassNames) != 0 || m.Reading != nil {
		j.input.Model = &dataset.Schema{
			Features: m.Features, IndexBase: *cmp.Or(m.IndexBase, new(1)),
			ColumnNames: m.ColumnNames, ClassNames: m.ClassNames, Target: m.Target, Reading: m.Reading,
		}
	} else {
		j.input.Missing = dataset.MissingError // it has no means, and no row may go
	}
	data, err := j.input.open(ctx, j.console, path)
	if err != nil {
		return nil, err
	}
	if j.input.Model == nil && data.Reading.Categories() > 0 {
		return nil, fmt.Errorf("%s has categories, but the model has no record of their levels", data.name)
	}
	if _, cols := data.X.Dims(); cols != m.Features && data.Format != dataset.LIBSVM && data.Format != dataset.CSC {
		return nil, fmt.Errorf("%s has %s, but the model has %d", data.name, plural(cols, "feature column"), m.Features)
	}
	return data, nil
}

func (j *predictJob) predict(m *lariat.Model, data *source, path string) error {
	predict := m.Predict
	if j.proba {
		predict = m.Probabilities
	}
	values, err := predict(data.X)
	if err != nil {
		return data.restate(err)
	}
	rows, _ := data.X.Dims()
	predictions := make([]any, rows)
	for i := range predictions {
		switch {
		case len(values) > rows:
			predictions[i] = rowOf(values, i, rows)
		case len(m.ClassNames) != 0 && !j.proba:
			predictions[i] = m.ClassNames[slices.Index(m.Classes, values[i])]
		default:
			predictions[i] = values[i]
		}
	}
	return j.save(path, func(w io.Writer) error {
		if j.json && !j.score {
			return writeJSON(w, map[string]any{"predictions": predictions})
		}
		for _, prediction := range predictions {
			switch p := prediction.(type) {
			case string:
				prediction = cell(inert(p), path)
			case []float64:
				prediction = cells(p, path)
			}
			if _, err := fmt.Fprintln(w, prediction); err != nil {
				return err
			}
		}
		return nil
	})
}

// rowOf picks row i out of one output after another.
func rowOf(values []float64, i, rows int) (row []float64) {
	for ; i < len(values); i += rows {
		row = append(row, values[i])
	}
	return row
}

// cells puts commas between numbers, or tabs in a .tsv file.
func cells(row []float64, path string) string {
	texts := make([]string, len(row))
	for k, v := range row {
		texts[k] = fmt.Sprint(v)
	}
	if strings.EqualFold(filepath.Ext(path), ".tsv") {
		return strings.Join(texts, "\t")
	}
	return strings.Join(texts, ",")
}

// cell keeps a word one cell of text, not a formula, in a file that a spreadsheet would open.
func cell(word, path string) string {
	if extension := strings.ToLower(filepath.Ext(path)); extension != ".csv" && extension != ".tsv" {
		return word
	}
	if strings.IndexAny(strings.TrimSpace(word), "=+-@") == 0 {
		word = "'" + word
	}
	if strings.ContainsAny(word, `",;`) {
		word = `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
	}
	return word
}
