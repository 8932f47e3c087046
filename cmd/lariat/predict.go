package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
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
		Long: `Print one prediction a line: a value, or for a logistic model a class label.

Named columns are matched to the model's by name. A LIBSVM file is read with the
index base of the training file.`,
		Example: `  lariat predict model.json new.svm -o predictions.txt
  lariat predict model.json new.csv --proba
  lariat predict model.json test.csv --score`,
		Args: arguments("MODEL", "DATA"),
		RunE: func(cmd *cobra.Command, args []string) error { return j.run(cmd.Context(), args[0], args[1]) },
	}
	g := newFlagGroup("Output")
	g.BoolVar(&j.proba, "proba", false, "give the probability of the positive class")
	g.BoolVar(&j.score, "score", false, "print RMSE and R², or accuracy, log loss and AUC, in place of the predictions")
	defineShort(g, "output", "o", &j.outputPath, nonEmpty, "write the predictions to `FILE`")
	g.BoolVar(&j.json, "json", false, "give the scores, or else the predictions, as JSON")
	g.BoolVarP(&c.quiet, "quiet", "q", false, "print no progress or notes")
	addFlags(cmd, g, j.input.group())
	return cmd
}

func (j *predictJob) run(ctx context.Context, modelPath, dataPath string) error {
	if err := checkOutputs([]string{j.outputPath}, []string{modelPath, dataPath, j.input.Labels}); err != nil {
		return err
	}
	model, err := lariat.Load(modelPath)
	if err != nil {
		return err
	}
	if j.proba && model.Loss != lariat.Logistic {
		return usage.Errorf("--proba needs a logistic model, but %s has %s loss", modelPath, model.Loss)
	}
	data, err := j.open(ctx, model, dataPath)
	if err != nil {
		return err
	}
	defer data.Close()
	if !j.score {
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

// open reads the data with its columns arranged as the model's were.
func (j *predictJob) open(ctx context.Context, m *lariat.Model, path string) (*source, error) {
	if !j.score {
		j.input.Response = dataset.SkipResponse
	}
	// A model that was not fitted from a file has no base, and then the file's own holds.
	if m.IndexBase != nil || len(m.ColumnNames)+len(m.ClassNames) != 0 {
		j.input.Model = &dataset.Schema{
			Features: m.Features, IndexBase: *cmp.Or(m.IndexBase, new(1)),
			ColumnNames: m.ColumnNames, ClassNames: m.ClassNames, Target: m.Target,
		}
	}
	data, err := j.input.open(ctx, j.console, path)
	if err != nil {
		return nil, err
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
	predictions := make([]any, len(values))
	for i, v := range values {
		predictions[i] = v
		if len(m.ClassNames) != 0 && !j.proba {
			predictions[i] = m.ClassNames[slices.Index(m.Classes, v)]
		}
	}
	return j.save(path, func(w io.Writer) error {
		if j.json && !j.score {
			return writeJSON(w, map[string]any{"predictions": predictions})
		}
		for _, prediction := range predictions {
			if word, ok := prediction.(string); ok {
				prediction = cell(inert(word), path)
			}
			if _, err := fmt.Fprintln(w, prediction); err != nil {
				return err
			}
		}
		return nil
	})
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
