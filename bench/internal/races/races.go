// Package races lists the benchmark problems, and builds their data.
package races

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/dataset"
)

// Lists of races, as [Named] takes them.
const (
	// Tuning names the races that may be profiled and tuned on.
	Tuning = "lasso,logistic,path,cv"
	// SetAside names those that may not.
	SetAside = "lasso-aside,logistic-aside,path-aside,cv-aside"
	// Shapes names generated problems of other structures, which may be tuned on too.
	Shapes = "shapes"
	// Alone names the race that has no peers.
	Alone = "alone"
)

// Race is a list of cases. Named files, and generated sets where there is no real data,
// join it as the case like.
type Race struct {
	Name, Title string
	// Aside marks a race that is never profiled or tuned on.
	Aside bool
	like  *Case
	cases []Case
}

// All returns every race but the [Families].
func All() []Race {
	return append(slices.Concat(tuningRaces(), asideRaces()), shapesRace(), aloneRace())
}

// Named returns the races in a list with commas between, out of [All] and any more.
func Named(names string, more ...Race) (named []Race, err error) {
	all := append(All(), more...)
	var known []string
	for _, r := range all {
		known = append(known, r.Name)
	}
	for name := range strings.SplitSeq(names, ",") {
		k := slices.Index(known, name)
		if k < 0 {
			return nil, fmt.Errorf("there is no race %q, only %s", name, strings.Join(known, ","))
		}
		named = append(named, all[k])
	}
	return named, nil
}

// CheckTunable refuses races that are set aside.
func CheckTunable(races []Race) error {
	for _, r := range races {
		if r.Aside {
			return fmt.Errorf("the race %s is set aside, and is never profiled or tuned on", r.Name)
		}
	}
	return nil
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
		sets = append(sets, fileSet("file-"+name, file, dataset.Options{}))
	}
	for _, set := range sets {
		cases = append(cases, r.like.onGuest(set)...)
	}
	return cases
}

// onGuest returns the cases for a set that no race lists: two single fits, or the default grid.
func (c Case) onGuest(set *Set) []Case {
	if c.Logistic {
		set = set.classes()
	}
	if c.Kind == workload.Single {
		return []Case{c.on(set, 0.1), c.on(set, 0.01)}
	}
	return []Case{c.on(set, 0)}
}
