package races

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

// Lists of the races in [Families].
const (
	// FamilyTuning names those that may be profiled and tuned on.
	FamilyTuning = "families,family-paths"
	// FamilyAside names the one that may not.
	FamilyAside = "families-aside"
)

// Penalty names a penalty as families.tsv does.
type Penalty string

// The penalties.
const (
	L1          Penalty = "l1"
	Group       Penalty = "group"
	SparseGroup Penalty = "sparse-group"
	Joint       Penalty = "joint"
)

// Family is a loss and a penalty that a [workload.Call] cannot express. A case without one has the zero value.
type Family struct {
	Loss    solvers.Loss
	Penalty Penalty
	// Delta is Huber's δ.
	Delta   float64
	Offsets bool
}

// Grouped reports whether the penalty is on groups of columns.
func (f Family) Grouped() bool { return f.Penalty == Group || f.Penalty == SparseGroup }

func (f Family) fit(set *Set, ratio float64) Case {
	// Cox's loss ignores an intercept, so peers are free to centre its columns.
	return Case{Set: set, Family: f, Logistic: f.Loss == solvers.Logistic, Intercept: true, Ratio: ratio}
}

func (f Family) path(set *Set, ratio float64) Case {
	c := f.fit(set, ratio)
	c.Kind = workload.Path
	return c
}

func huber(delta float64) Family { return Family{Loss: solvers.Huber, Penalty: L1, Delta: delta} }

var (
	group               = Family{Loss: solvers.Squared, Penalty: Group}
	logisticGroup       = Family{Loss: solvers.Logistic, Penalty: Group}
	sparseGroup         = Family{Loss: solvers.Squared, Penalty: SparseGroup}
	logisticSparseGroup = Family{Loss: solvers.Logistic, Penalty: SparseGroup}
	joint               = Family{Loss: solvers.Squared, Penalty: Joint}
	counts              = Family{Loss: solvers.Poisson, Penalty: L1}
	rates               = Family{Loss: solvers.Poisson, Penalty: L1, Offsets: true}
	groupedRates        = Family{Loss: solvers.Poisson, Penalty: Group, Offsets: true}
	cox                 = Family{Loss: solvers.Cox, Penalty: L1}
	multinomial         = Family{Loss: solvers.Multinomial, Penalty: L1}
	jointMultinomial    = Family{Loss: solvers.Multinomial, Penalty: Joint}
)

// Families returns the races of the other losses and penalties, which the first release cannot run.
// The cases that are set aside were chosen before any was timed. Never profile or tune on them.
func Families() []Race {
	var (
		bike, car, dna = realSet("bike"), realSet("car"), realSet("dna")
		wheat, yeast   = realSet("wheat"), realSet("yeast")
		digits, titles = realSet("digits"), realSet("stackoverflow")
		dlbcl, flchain = timesSet("dlbcl"), timesSet("flchain")
	)
	fits := []Case{
		group.fit(bike, 0.01), logisticGroup.fit(dna, 0.01), sparseGroup.fit(bike, 0.01), logisticSparseGroup.fit(dna, 0.01),
		joint.fit(wheat, 0.1), joint.fit(yeast, 0.01), counts.fit(bike, 0.01), rates.fit(car, 0.01),
		huber(5).fit(realSet("year"), 0.01), huber(0.5).fit(wheat, 0.1), cox.fit(dlbcl, 0.1), cox.fit(flchain, 0.001),
		multinomial.fit(digits, 0.01), jointMultinomial.fit(digits, 0.01), multinomial.fit(titles, 0.1),
	}
	paths := []Case{
		logisticGroup.path(dna, 0.01), groupedRates.path(car, 0.01), sparseGroup.path(bike, 0.01), joint.path(wheat, 0.1),
		counts.path(bike, 0.001), huber(0.5).path(wheat, 0.1), cox.path(dlbcl, 0.1),
		jointMultinomial.path(digits, 0.01), multinomial.path(titles, 0.5),
	}
	aside := []Case{
		group.fit(dna, 0.03), sparseGroup.path(realSet("birthwt"), 0.01), joint.path(yeast, 0.03), rates.path(car, 0.03),
		huber(1).fit(wheat.output("y2"), 0.15), cox.path(flchain, 0.003), multinomial.fit(digits, 0.03),
	}
	tuned, unseen := gaussianSet(400, 100, 0.5), gaussianSet(300, 60, 0.7)
	return []Race{
		{Name: "families", Title: "Other families", cases: withStandIns(fits, tuned)},
		{Name: "family-paths", Title: "Other families, paths of 100 λ", cases: withStandIns(paths, tuned)},
		{Name: FamilyAside, Title: "Other families, set aside", Aside: true, cases: withStandIns(aside, unseen)},
	}
}

// withStandIns moves one case of each loss and penalty onto a generated set, if there is no real data.
func withStandIns(cases []Case, generated *Set) (moved []Case) {
	if DataDir() != "" {
		return cases
	}
	sets := map[solvers.Loss]*Set{
		solvers.Logistic: generated.classes(), solvers.Poisson: generated.levels(),
		solvers.Multinomial: generated.levels(), solvers.Cox: generated.ranks(),
	}
	for _, c := range cases {
		alike := func(other Case) bool {
			return other.Family.Loss == c.Family.Loss && other.Family.Penalty == c.Family.Penalty
		}
		if !slices.ContainsFunc(moved, alike) {
			moved = append(moved, c.on(cmp.Or(sets[c.Family.Loss], generated), c.Ratio))
		}
	}
	return moved
}
