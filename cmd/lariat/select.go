package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/lariat-go/lariat"
)

// choose is path with --select.
func (j *pathJob) choose(ctx context.Context, data *source, bar *progressBar) (*outcome, error) {
	options, began := lariat.SelectOptions{PathOptions: j.pathOptions(bar, 1), Criterion: j.criterion}, time.Now()
	r, err := lariat.Select(ctx, data.X, data.Y, options)
	if r == nil {
		return nil, err
	}
	took, best := time.Since(began), slices.Index(r.Models, r.Model)
	o := j.pathOutcome(data, bar, r.Models)
	if err == nil && options.Grid == nil && best > 0 && best == len(r.Models)-1 {
		j.note("the best criterion is at the end of the path, so it may favour ever larger models; compare with --select ebic, or cv")
	}
	o.saved, o.printed = r.Model, r
	o.summary = func(w io.Writer) {
		summarizeProblem(w, data, &options.Options, r.Model)
		field(w, "Path", "%s in %s", plural(len(r.Models), "model"), elapsed(took))
		field(w, strings.ToUpper(string(r.Criterion)), "%.8g at model %d, with %.4g degrees of freedom%s",
			r.Scores[best], best+1, r.DegreesOfFreedom[best], noiseOf(r))
		summarizeModel(w, data, r.Model)
	}
	return o, err
}

func noiseOf(r *lariat.Selection) string {
	switch loss := r.Model.Loss; {
	case r.NoiseVariance > 0:
		return fmt.Sprintf(" and a noise variance of %.6g", r.NoiseVariance)
	case loss == lariat.Squared || loss == lariat.Huber:
		return " and each model's own noise variance"
	}
	return ""
}
