package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
)

// kind is what is timed.
type kind int

const (
	single kind = iota
	path
	crossValidation
)

// raceCase is one row of a race's table.
type raceCase struct {
	set                 *dataSet
	kind                kind
	logistic, intercept bool
	// ratio is λ/λmax for a single fit.
	ratio float64
}

func (c raceCase) String() string {
	name := c.set.name
	if c.kind == single {
		name += fmt.Sprint(" ", c.ratio)
	}
	if c.logistic {
		name += " logistic"
	}
	if !c.intercept {
		name += " no-intercept"
	}
	return name
}

// on returns the case on a set, once for each ratio.
func (c raceCase) on(set *dataSet, ratios ...float64) (cases []raceCase) {
	if c.set = set; c.kind != single {
		return []raceCase{c}
	}
	for _, c.ratio = range ratios {
		cases = append(cases, c)
	}
	return cases
}

var (
	lasso        = raceCase{intercept: true}
	noIntercept  = raceCase{}
	logistic     = raceCase{intercept: true, logistic: true}
	lassoPath    = raceCase{intercept: true, kind: path}
	logisticPath = raceCase{intercept: true, kind: path, logistic: true}
	lassoCV      = raceCase{intercept: true, kind: crossValidation}
)

// race is a list of cases. Named files, and generated sets where there is no real data,
// join it as the case like.
type race struct {
	name, title string
	like        *raceCase
	cases       []raceCase
}

func allRaces() []race {
	reuters, news20, imdb, polarity := realSet("reuters"), realSet("news20"), realSet("imdb"), realSet("polarity")
	dorothea, a9a, leukemia, madelon := realSet("dorothea"), realSet("a9a"), realSet("leukemia"), realSet("madelon")
	reged, regedScaled, year, marti := realSet("reged"), realSet("reged_scaled"), realSet("year"), realSet("marti")
	return []race{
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
		{aloneRace, "Lariat alone", &lasso, slices.Concat(
			lasso.on(news20, 0.01), lasso.on(imdb, 0.01, 0.001), lasso.on(reuters, 0.001), lasso.on(dorothea, 0.01),
			lasso.on(regedScaled, 0.01), lasso.on(madelon, 0.01), lasso.on(year, 0.01),
		)},
	}
}

// entries returns the race's cases for the data at hand.
func (r race) entries(files []string) []raceCase {
	cases := slices.DeleteFunc(slices.Clone(r.cases), func(c raceCase) bool { return c.set.real && dataDir() == "" })
	if r.like == nil {
		return cases
	}
	var sets []*dataSet
	if dataDir() == "" {
		sets = append(sets, textSet(5000, 20_000, 300_000), gaussianSet(200, 1000, 0.5))
	}
	for _, file := range files {
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		sets = append(sets, fileSet("file-"+name, file))
	}
	for _, set := range sets {
		if r.like.logistic {
			set = set.classes()
		}
		cases = append(cases, r.like.on(set, 0.1, 0.01)...)
	}
	return cases
}
