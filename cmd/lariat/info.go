package main

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/survey"
	"github.com/lariat-go/lariat/kernels"
)

// maxListedLabels is the most distinct values for which a response is listed as classes.
const maxListedLabels = 10

type infoJob struct {
	*console
	input   dataFlags
	options optionFlags
	json    bool
}

func infoCommand(c *console) *cobra.Command {
	j := &infoJob{console: c}
	cmd := &cobra.Command{
		Use:   "info [DATA]",
		Short: "Describe a data file, or this build of Lariat",
		Long: `Describe a data file: its shape, its response, and its λmax for the problem that
the flags give. A table is described column by column, whether or not it can be fitted
as it is. With no file, show the version, the processor and the kernels in use.`,
		Example: `  lariat info
  lariat info train.svm.xz
  lariat info train.csv --target price --standardize --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return j.describeBuild()
			}
			return j.describeData(cmd.Context(), args[0])
		},
	}
	g := newFlagGroup("Output")
	g.BoolVar(&j.json, "json", false, "print JSON")
	g.BoolVarP(&c.quiet, "quiet", "q", false, "print no progress or notes")
	addFlags(cmd, g, j.options.problemGroup(&j.input), j.input.responseGroup(), j.input.group())
	return cmd
}

func version() string {
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}

func (j *infoJob) describeBuild() error {
	active, err := kernels.Active()
	if err != nil {
		return err
	}
	platform, threads := runtime.GOOS+"/"+runtime.GOARCH, runtime.GOMAXPROCS(0)
	if j.json {
		return writeJSON(j.stdout, map[string]any{
			"version": version(), "go": runtime.Version(), "platform": platform,
			"processor": kernels.Processor(), "threads": threads, "kernels": active,
		})
	}
	field(j.stdout, "Version", "%s (%s, %s)", version(), runtime.Version(), platform)
	field(j.stdout, "Processor", "%s", kernels.Processor())
	field(j.stdout, "Threads", "%d", threads)
	field(j.stdout, "Kernels", "%s", active)
	return nil
}

type dataInfo struct {
	Format      dataset.Format  `json:"format"`
	Rows        int             `json:"rows"`
	Cols        int             `json:"columns"`
	NonZeros    int             `json:"nonzeros"`
	IndexBase   int             `json:"index_base"`
	ColumnNames []string        `json:"column_names,omitempty"`
	Response    *responseInfo   `json:"response"`
	LambdaMax   *float64        `json:"lambda_max"`
	Table       []survey.Column `json:"table,omitempty"`
}

type responseInfo struct {
	Name   string       `json:"name,omitempty"`
	Min    float64      `json:"min"`
	Max    float64      `json:"max"`
	Mean   float64      `json:"mean"`
	Labels []labelCount `json:"labels,omitempty"`
}

type labelCount struct {
	Label string `json:"label"`
	Rows  int    `json:"rows"`
}

func (j *infoJob) describeData(ctx context.Context, path string) error {
	if err := cmp.Or(checkStdin(slices.Concat(j.options.files(), j.input.files(), []string{path})), j.options.checkLoss(&j.input)); err != nil {
		return err
	}
	j.input.Response = dataset.OptionalResponse
	var table survey.Table
	data, err := j.input.open(survey.Into(ctx, &table), j.console, path)
	if err != nil {
		return err
	}
	defer data.Close()
	info := dataInfo{Format: data.Format, NonZeros: data.X.NonZeros(), IndexBase: data.IndexBase, ColumnNames: data.ColumnNames, Table: table.Columns}
	info.Rows, info.Cols = data.X.Dims()
	if data.Y != nil && info.Cols > 0 {
		if classes := len(data.ClassNames); classes == 2 {
			j.options.Loss = cmp.Or(j.options.Loss, lariat.Logistic)
		} else if classes > 2 {
			j.options.Loss = cmp.Or(j.options.Loss, lariat.Multinomial)
		}
		if err := j.options.load(ctx, &j.input, data); err != nil {
			return err
		}
		lambdaMax, err := lariat.LambdaMax(ctx, data.X, data.Y, j.options.Options)
		if err != nil {
			return data.restate(err)
		}
		info.Response, info.LambdaMax = describeResponse(data), &lambdaMax
	}
	if j.json {
		return writeJSON(j.stdout, info)
	}
	j.printData(data, &info)
	printSurvey(j.stdout, info.Table)
	return nil
}

func describeResponse(data *source) *responseInfo {
	r := &responseInfo{Name: data.Target, Min: floats.Min(data.Y), Max: floats.Max(data.Y), Mean: stat.Mean(data.Y, nil)}
	counts := map[float64]int{}
	for _, y := range data.Y {
		if counts[y]++; len(counts) > maxListedLabels {
			return r
		}
	}
	for _, y := range slices.Sorted(maps.Keys(counts)) {
		r.Labels = append(r.Labels, labelCount{data.label(y), counts[y]})
	}
	return r
}

func (j *infoJob) printData(data *source, info *dataInfo) {
	w := j.stdout
	field(w, "File", "%s (%s)", data.name, info.Format)
	field(w, "Rows", "%s", grouped(info.Rows))
	if info.Cols == 0 {
		field(w, "Columns", "%s in the file, which cannot be fitted as it is", grouped(len(info.Table)))
		return
	}
	if data.ColumnNames == nil {
		field(w, "Columns", "%s, numbered from %d", grouped(info.Cols), info.IndexBase)
	} else {
		names := data.ColumnNames
		if len(names) > maxListedLabels {
			names = append(names[:maxListedLabels:maxListedLabels], "…")
		}
		field(w, "Columns", "%s: %s", grouped(info.Cols), inert(join(names)))
	}
	field(w, "Non-zeros", "%s (%.3g%% full)", grouped(info.NonZeros), 100*float64(info.NonZeros)/float64(info.Rows)/float64(info.Cols))
	r := info.Response
	if r == nil {
		field(w, "Response", "none found; name one with --target or --labels")
		return
	}
	if r.Name != "" {
		field(w, "Target", "%s", inert(r.Name))
	}
	if data.targets != nil {
		field(w, "Targets", "%s, taken together below", inert(join(data.targets)))
	}
	summarizeEvents(w, data)
	if r.Labels == nil {
		field(w, "Response", "from %.6g to %.6g, mean %.6g", r.Min, r.Max, r.Mean)
	} else {
		var labels []string
		for _, l := range r.Labels {
			labels = append(labels, fmt.Sprintf("%s (%s)", l.Label, plural(l.Rows, "row")))
		}
		field(w, "Labels", "%s", strings.Join(labels, ", "))
	}
	field(w, "λmax", "%.10g", *info.LambdaMax)
}
