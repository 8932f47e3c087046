package races

import (
	"fmt"
	"math"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// Case is one row of a race's table.
type Case struct {
	Set                 *Set
	Kind                workload.Kind
	Logistic, Intercept bool
	// Ratio is λ/λmax for a single fit, and for the last λ of a grid. A grid without one
	// ends where Lariat's default does.
	Ratio  float64
	Family Family
}

func (c Case) String() string {
	name := c.Set.Name
	if c.Kind == workload.Single {
		name += fmt.Sprint(" ", c.Ratio)
	} else if c.Ratio != 0 {
		name += fmt.Sprint(" to ", c.Ratio)
	}
	if c.Family != (Family{}) {
		return fmt.Sprint(name, " ", c.Family.Loss, " ", c.Family.Penalty)
	}
	if c.Logistic {
		name += " logistic"
	}
	if !c.Intercept {
		name += " no-intercept"
	}
	return name
}

// on returns a case of the same kind on a set.
func (c Case) on(set *Set, ratio float64) Case {
	c.Set, c.Ratio = set, ratio
	return c
}

var (
	lasso        = Case{Intercept: true}
	noIntercept  = Case{}
	logistic     = Case{Intercept: true, Logistic: true}
	lassoPath    = Case{Intercept: true, Kind: workload.Path}
	logisticPath = Case{Intercept: true, Kind: workload.Path, Logistic: true}
	lassoCV      = Case{Intercept: true, Kind: workload.CrossValidation}
	logisticCV   = Case{Intercept: true, Kind: workload.CrossValidation, Logistic: true}
)

// tuningRaces hold the cases that may be profiled and tuned on. Each lists indicator and
// binary data first, then text, then dense data.
func tuningRaces() []Race {
	var (
		bike, a9a, dna = realSet("bike"), realSet("a9a"), realSet("dna")
		car            = realSet("car").labelled("claimed", func(claims float64) bool { return claims > 0 })
		wheat          = realSet("wheat")
		dorothea       = realSet("dorothea")

		titles           = realSet("stackoverflow").labelled("under10", func(tag float64) bool { return tag < 10 })
		reuters, news20  = realSet("reuters"), realSet("news20")
		imdb, polarity   = realSet("imdb"), realSet("polarity")
		leukemia, reged  = realSet("leukemia"), realSet("reged_scaled")
		marti, madelon   = realSet("marti"), realSet("madelon")
		year, digits     = realSet("year"), realSet("digits")
		lowDigits        = digits.labelled("under5", func(digit float64) bool { return digit < 5 })
		tall, square     = gaussianSet(20_000, 200, 0.9), gaussianSet(2000, 2000, 0)
		tallAndScattered = textSet(200_000, 2000, 3_000_000)
	)
	return []Race{
		{Name: "lasso", Title: "Lasso", like: &lasso, cases: []Case{
			lasso.on(bike, 0.001), lasso.on(dna, 0.01), lasso.on(wheat, 0.1), noIntercept.on(dorothea, 0.01),
			lasso.on(titles, 0.003), lasso.on(reuters, 0.001), lasso.on(news20, 0.01), lasso.on(imdb, 0.001),
			lasso.on(polarity, 0.01), lasso.on(tallAndScattered, 0.003),
			lasso.on(leukemia, 0.01), lasso.on(marti, 0.03), lasso.on(madelon, 0.01), lasso.on(tall, 0.001), lasso.on(square, 0.02),
		}},
		{Name: "logistic", Title: "Logistic fits", like: &logistic, cases: []Case{
			logistic.on(car, 0.01), logistic.on(a9a, 0.001), logistic.on(dna, 0.01), logistic.on(wheat.classes(), 0.1),
			logistic.on(dorothea, 0.01),
			logistic.on(titles, 0.01), logistic.on(reuters, 0.001), logistic.on(reuters.rare(), 0.01), logistic.on(news20, 0.01),
			logistic.on(leukemia, 0.01), logistic.on(madelon, 0.03), logistic.on(lowDigits, 0.001),
		}},
		{Name: "path", Title: "Paths of 100 λ", like: &lassoPath, cases: []Case{
			lassoPath.on(bike, 1e-4), logisticPath.on(car, 0.01), logisticPath.on(dna, 0.01), lassoPath.on(wheat, 0.05),
			lassoPath.on(dorothea, 0.01),
			logisticPath.on(titles, 0.01), lassoPath.on(reuters, 0.01),
			logisticPath.on(leukemia, 0.01), lassoPath.on(reged, 0.01), lassoPath.on(year, 1e-4), lassoPath.on(digits, 1e-4),
			lassoPath.on(tall, 1e-4),
		}},
		{Name: "cv", Title: "5-fold cross-validation over 100 λ", like: &lassoCV, cases: []Case{
			lassoCV.on(bike, 0.001), logisticCV.on(dna, 0.01), lassoCV.on(wheat, 0.1),
			lassoCV.on(titles, 0.01), lassoCV.on(reuters, 0.01),
			lassoCV.on(leukemia, 0.01), lassoCV.on(reged, 0.01), lassoCV.on(year, 1e-4), logisticCV.on(lowDigits, 0.001),
		}},
	}
}

// asideRaces hold a quarter of the cases, which show whether tuning carries over to other
// problems. They were chosen before any was timed, and share no response with the rest.
// Never profile or tune on them.
func asideRaces() []Race {
	const carValueColumn, bikeHumidityColumn = 0, 107
	var (
		value    = realSet("car").fromColumn("value", carValueColumn)
		humidity = realSet("bike").fromColumn("humidity", bikeHumidityColumn)
		wheat    = realSet("wheat")
		titles   = realSet("stackoverflow").labelled("odd", func(tag float64) bool { return math.Mod(tag, 2) == 1 })
		text     = textSet(10_000, 60_000, 800_000)
		survival = survivalSet("dlbcl", "time", "status")
		deaths   = survivalSet("dlbcl", "status", "time").classes()
		yeast    = realSet("yeast")
	)
	return []Race{
		{Name: "lasso-aside", Title: "Lasso, set aside", Aside: true, cases: []Case{
			lasso.on(value, 0.001), lasso.on(wheat.output("y2"), 0.05), lasso.on(titles, 0.005),
			lasso.on(survival, 0.05), lasso.on(gaussianSet(5000, 500, 0.7), 0.003),
		}},
		{Name: "logistic-aside", Title: "Logistic fits, set aside", Aside: true, cases: []Case{
			logistic.on(humidity.classes(), 0.003), logistic.on(wheat.output("y3").classes(), 0.1),
			logistic.on(text.classes(), 0.02), logistic.on(deaths, 0.05),
		}},
		{Name: "path-aside", Title: "Paths of 100 λ, set aside", Aside: true, cases: []Case{
			lassoPath.on(humidity, 0.001), lassoPath.on(wheat.output("y4"), 0.05),
			logisticPath.on(titles, 0.01), lassoPath.on(yeast, 1e-4),
		}},
		{Name: "cv-aside", Title: "5-fold cross-validation over 100 λ, set aside", Aside: true, cases: []Case{
			lassoCV.on(value, 0.001), lassoCV.on(text, 0.03), logisticCV.on(deaths, 0.1),
		}},
	}
}

func aloneRace() Race {
	imdb := realSet("imdb")
	return Race{Name: Alone, Title: "Lariat alone", like: &lasso, cases: []Case{
		lasso.on(realSet("news20"), 0.01), lasso.on(imdb, 0.01), lasso.on(imdb, 0.001), lasso.on(realSet("reuters"), 0.001),
		lasso.on(realSet("dorothea"), 0.01), lasso.on(realSet("reged_scaled"), 0.01), lasso.on(realSet("madelon"), 0.01),
		lasso.on(realSet("year"), 0.01),
	}}
}
