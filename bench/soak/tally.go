package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
	"time"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// tally counts runs by solver and by how they ended, and lists those that failed.
type tally struct {
	Counts   map[solvers.Solver]map[string]int
	Findings []finding
	// Time is that of drawing, solving and judging. SolverTime is the part for solving.
	Time, SolverTime time.Duration
}

type finding struct {
	trial.Fault
	Seed          uint64
	Solver, Row   solvers.Solver
	Kernels       string
	Rows, Columns int
}

// What is counted, beside the statuses and the excuses.
const (
	runs      = "runs"
	refused   = "refused"
	separable = "separable"
	failed    = "failed"
	// owed counts the runs that must converge, or stall with an excuse.
	owed     = "owed"
	threaded = "threaded"
)

// tableRows lists the solvers, and then the losses of the families.
func tableRows() []solvers.Solver {
	rows := slices.Clone(trial.Solvers)
	for _, loss := range oracle.Losses {
		rows = append(rows, familyRow(loss))
	}
	return rows
}

func familyRow(loss oracle.Loss) solvers.Solver { return solvers.Solver("family " + loss) }

func newTally() tally {
	t := tally{Counts: map[solvers.Solver]map[string]int{}}
	for _, solver := range tableRows() {
		t.Counts[solver] = map[string]int{}
	}
	return t
}

// solverFor gives the even seeds to auto, and the odd ones to the others by turns.
func (j job) solverFor(seed uint64) solvers.Solver {
	switch others := trial.Solvers[1:]; {
	case j.solver != "":
		return solvers.Solver(j.solver)
	case seed%2 == 1:
		return others[seed/2%uint64(len(others))]
	}
	return solvers.Auto
}

func (j job) run() tally {
	t, started := newTally(), time.Now()
	set, _ := kernels.Active()
	for seed := j.first; seed < j.first+j.count; seed++ {
		note := func(row, solver solvers.Solver, c oracle.Case, settings solvers.Settings, o trial.Outcome) {
			t.count(row, settings, o)
			if o.Fault != nil {
				t.Findings = append(t.Findings, finding{*o.Fault, seed, solver, row, set, len(c.Y), len(c.Columns)})
			}
		}
		if j.solver != families {
			c, settings := trial.Draw(seed, j.solverFor(seed))
			note(settings.Solver, settings.Solver, c, settings, trial.Run(c, settings))
		}
		if j.solver == families || j.solver == "" && seed%familyPeriod == 0 {
			c, settings := trial.DrawFamily(seed)
			note(familyRow(c.Family.Loss), families, c.Case, settings, trial.RunFamily(c, settings))
		}
	}
	t.Time = time.Since(started)
	return t
}

func (t *tally) count(row solvers.Solver, settings solvers.Settings, o trial.Outcome) {
	counts := t.Counts[row]
	counts[runs]++
	t.SolverTime += o.SolverTime
	if o.MustConverge || o.Excuse != "" {
		counts[owed]++
	}
	if settings.Threads > 1 {
		counts[threaded]++
	}
	if o.Excuse != "" && o.Fault == nil {
		counts[string(o.Excuse)]++
	}
	switch {
	case o.Fault != nil:
		counts[failed]++
	case o.Refused:
		counts[refused]++
	case o.Separable:
		counts[separable]++
	default:
		counts[string(cmp.Or(o.Short, solvers.Converged))]++
	}
}

func (t *tally) merge(other tally) {
	for solver, counts := range other.Counts {
		for name, count := range counts {
			t.Counts[solver][name] += count
		}
	}
	t.Findings = append(t.Findings, other.Findings...)
	t.Time += other.Time
	t.SolverTime += other.SolverTime
}

func (t *tally) total(name string) (count int) {
	for _, counts := range t.Counts {
		count += counts[name]
	}
	return count
}

// print lists up to shown findings of each kind.
func (t *tally) print(out io.Writer, shown int) {
	t.printTable(out)
	perRun := time.Duration(max(t.total(runs), 1))
	fmt.Fprintf(out, "\nA problem took %v, of which the solver took %v. %d were large or folds, and ran on threads.\n",
		(t.Time / perRun).Round(time.Microsecond), (t.SolverTime / perRun).Round(time.Microsecond), t.total(threaded))
	fmt.Fprintf(out, "%d runs of auto were well posed and had the default settings.\n", t.total(owed))
	for _, excuse := range []trial.Excuse{trial.BeyondFloat64, trial.GreyRank} {
		fmt.Fprintf(out, "    %d of them stalled where %s.\n", t.total(string(excuse)), excuse)
	}
	fmt.Fprintln(out)
	for _, kind := range trial.Kinds {
		t.printFindings(out, kind, shown)
	}
}

func (t *tally) printTable(out io.Writer) {
	columns := []string{runs, string(solvers.Converged), string(solvers.MaxEpochs), string(solvers.Stalled), separable, refused, failed}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "solver\t")
	for _, name := range columns {
		fmt.Fprintf(table, "%s\t", name)
	}
	for _, solver := range tableRows() {
		if t.Counts[solver][runs] == 0 {
			continue
		}
		fmt.Fprintf(table, "\n%s\t", solver)
		for _, name := range columns {
			fmt.Fprintf(table, "%d\t", t.Counts[solver][name])
		}
	}
	fmt.Fprintln(table)
	table.Flush()
}

// printFindings gives the smallest cases of a kind, each with the command that repeats it.
func (t *tally) printFindings(out io.Writer, kind trial.Kind, shown int) {
	found := slices.DeleteFunc(slices.Clone(t.Findings), func(f finding) bool { return f.Kind != kind })
	slices.SortStableFunc(found, func(a, b finding) int { return a.Rows*a.Columns - b.Rows*b.Columns })
	fmt.Fprintf(out, "%s: %d\n", kind, len(found))
	for _, f := range found[:min(shown, len(found))] {
		fmt.Fprintf(out, "    LARIAT_KERNELS=%s go run ./bench/soak -seed %d -solver %s  # %s, %d×%d: %s\n",
			f.Kernels, f.Seed, f.Solver, f.Row, f.Rows, f.Columns, f.Detail)
	}
}
