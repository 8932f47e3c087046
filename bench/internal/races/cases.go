// Package races lists the benchmark problems, and builds their data.
package races

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// Case is one row of a race's table.
type Case struct {
	Set                 *Set
	Kind                workload.Kind
	Logistic, Intercept bool
	// Ratio is λ/λmax for a single fit.
	Ratio float64
}

func (c Case) String() string {
	name := c.Set.Name
	if c.Kind == workload.Single {
		name += fmt.Sprint(" ", c.Ratio)
	}
	if c.Logistic {
		name += " logistic"
	}
	if !c.Intercept {
		name += " no-intercept"
	}
	return name
}

// on returns the case on a set, once for each ratio.
func (c Case) on(set *Set, ratios ...float64) (cases []Case) {
	if c.Set = set; c.Kind != workload.Single {
		return []Case{c}
	}
	for _, c.Ratio = range ratios {
		cases = append(cases, c)
	}
	return cases
}

var (
	lasso        = Case{Intercept: true}
	noIntercept  = Case{}
	logistic     = Case{Intercept: true, Logistic: true}
	lassoPath    = Case{Intercept: true, Kind: workload.Path}
	logisticPath = Case{Intercept: true, Kind: workload.Path, Logistic: true}
	lassoCV      = Case{Intercept: true, Kind: workload.CrossValidation}
)

// Alone names the race that has no peers.
const Alone = "alone"

// Race is a list of cases. Named files, and generated sets where there is no real data,
// join it as the case like.
type Race struct {
	Name, Title string
	like        *Case
	cases       []Case
}

// All returns every race.
func All() []Race {
	reuters, news20, imdb, polarity := realSet("reuters"), realSet("news20"), realSet("imdb"), realSet("polarity")
	dorothea, a9a, leukemia, madelon := realSet("dorothea"), realSet("a9a"), realSet("leukemia"), realSet("madelon")
	reged, regedScaled, year, marti := realSet("reged"), realSet("reged_scaled"), realSet("year"), realSet("marti")
	return []Race{
		{"lasso", "Lasso", &lasso, slices.Concat(
			lasso.on(reuters, 0.01, 0.001), noIntercept.on(reuters, 0.01, 0.001),
			lasso.on(news20, 0.1, 0.01), noIntercept.on(news20, 0.1, 0.01),
			lasso.on(imdb, 0.1, 0.01, 0.001), noIntercept.on(imdb, 0.1, 0.01, 0.001),
			lasso.on(dorothea, 0.01), noIntercept.on(dorothea, 0.01),
			lasso.on(polarity, 0.01, 0.001), noIntercept.on(polarity, 0.01),
			lasso.on(regedScaled, 0.01), noIntercept.on(regedScaled, 0.01),
			lasso.on(leukemia, 0.01), noIntercept.on(leukemia, 0.01),
			lasso.on(reged, 0.01, 0.001), lasso.on(madelon, 0.01, 0.001), lasso.on(year, 0.01, 0.001),
		)},
		{"logistic", "Logistic fits", &logistic, slices.Concat(
			logistic.on(reuters, 0.01, 0.001), logistic.on(reuters.rare(), 0.01), logistic.on(news20, 0.1, 0.01),
			logistic.on(dorothea, 0.01), logistic.on(a9a, 0.01, 0.001),
			logistic.on(leukemia, 0.01), logistic.on(regedScaled, 0.01),
		)},
		{"path", "Paths of 100 λ", &lassoPath, slices.Concat(
			lassoPath.on(reuters), logisticPath.on(reuters), lassoPath.on(dorothea),
			lassoPath.on(leukemia), logisticPath.on(leukemia), lassoPath.on(regedScaled), lassoPath.on(year),
		)},
		{"cv", "5-fold cross-validation over 100 λ", &lassoCV, slices.Concat(
			lassoCV.on(reuters), lassoCV.on(dorothea), lassoCV.on(leukemia), lassoCV.on(regedScaled), lassoCV.on(year),
		)},
		{"fresh", "Lasso, on problems held back from tuning", nil, slices.Concat(
			lasso.on(marti, 0.03, 0.01), lasso.on(a9a, 0.001), lasso.on(imdb.binary(), 0.03),
			lasso.on(reuters.fromColumn(), 0.005), lasso.on(leukemia.fromColumn(), 0.02),
			lasso.on(textSet(200_000, 2000, 3_000_000), 0.003), lasso.on(textSet(5000, 500_000, 2_000_000), 0.03),
			lasso.on(gaussianSet(2000, 2000, 0), 0.02), lasso.on(gaussianSet(20_000, 200, 0.9), 0.001),
			lasso.on(gaussianSet(500, 3000, 0.99), 0.005),
		)},
		{Alone, "Lariat alone", &lasso, slices.Concat(
			lasso.on(news20, 0.01), lasso.on(imdb, 0.01, 0.001), lasso.on(reuters, 0.001), lasso.on(dorothea, 0.01),
			lasso.on(regedScaled, 0.01), lasso.on(madelon, 0.01), lasso.on(year, 0.01),
		)},
	}
}

// Named returns the races in a list with commas between.
func Named(names string) (named []Race, err error) {
	all := All()
	for name := range strings.SplitSeq(names, ",") {
		k := slices.IndexFunc(all, func(r Race) bool { return r.Name == name })
		if k < 0 {
			return nil, fmt.Errorf("there is no race %q", name)
		}
		named = append(named, all[k])
	}
	return named, nil
}

// Matching returns the race's entries whose names match the filter.
func (r Race) Matching(filter *regexp.Regexp, files []string) []Case {
	return slices.DeleteFunc(r.Entries(files), func(c Case) bool { return !filter.MatchString(c.String()) })
}

// Entries returns the race's cases for the data at hand.
func (r Race) Entries(files []string) []Case {
	cases := slices.DeleteFunc(slices.Clone(r.cases), func(c Case) bool { return c.Set.Real && DataDir() == "" })
	if r.like == nil {
		return cases
	}
	var sets []*Set
	if DataDir() == "" {
		sets = generatedSets()
	}
	for _, file := range files {
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		sets = append(sets, fileSet("file-"+name, file))
	}
	for _, set := range sets {
		if r.like.Logistic {
			set = set.classes()
		}
		cases = append(cases, r.like.on(set, 0.1, 0.01)...)
	}
	return cases
}
