package main

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/internal/oracle/trial"
	"github.com/lariat-go/lariat/kernels"
	"github.com/lariat-go/lariat/solvers"
)

// tally counts runs by solver and by how they ended, and lists those that failed.
type tally struct {
	Counts   map[solvers.Solver]map[string]int
	Findings []finding
}

type finding struct {
	trial.Fault
	Seed    uint64
	Solver  solvers.Solver
	Kernels string
}

// The columns of the table, beside the statuses.
const (
	runs      = "runs"
	refused   = "refused"
	separable = "separable"
	failed    = "failed"
	// owed counts the runs that must converge.
	owed = "owed"
)

const stoppedShort trial.Kind = "auto short when well posed"

// autoConstrained has a row of its own, since those runs are really SAGA's.
const autoConstrained solvers.Solver = "auto, constraint"

var rows = slices.Concat(trial.Solvers, []solvers.Solver{autoConstrained})

func newTally() tally {
	t := tally{Counts: map[solvers.Solver]map[string]int{}}
	for _, solver := range rows {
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
	t := newTally()
	for seed := j.first; seed < j.first+j.count; seed++ {
		solver := j.solverFor(seed)
		c, settings := trial.Draw(seed, solver)
		if c.Shape != oracle.Unconstrained && solver == solvers.Auto {
			solver = autoConstrained
		}
		t.record(t.Counts[solver], settings, trial.Run(c, settings))
	}
	return t
}

func (t *tally) record(counts map[string]int, settings solvers.Settings, o trial.Outcome) {
	counts[runs]++
	if o.MustConverge {
		counts[owed]++
		if o.Short != "" && o.Fault == nil {
			o.Fault = &trial.Fault{Kind: stoppedShort, Detail: string(o.Short)}
		}
	}
	switch {
	case o.Fault != nil:
		counts[failed]++
		set, _ := kernels.Active()
		t.Findings = append(t.Findings, finding{*o.Fault, settings.Seed, settings.Solver, set})
	case o.Refused:
		counts[refused]++
	case o.Separable:
		counts[separable]++
	case o.Short != "":
		counts[string(o.Short)]++
	default:
		counts[string(solvers.Converged)]++
	}
}

func (t *tally) merge(other tally) {
	for solver, counts := range other.Counts {
		for name, count := range counts {
			t.Counts[solver][name] += count
		}
	}
	t.Findings = append(t.Findings, other.Findings...)
}

func (t *tally) print(out io.Writer) {
	columns := []string{runs, string(solvers.Converged), string(solvers.MaxEpochs), string(solvers.Stalled), separable, refused, failed}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "solver\t")
	for _, name := range columns {
		fmt.Fprintf(table, "%s\t", name)
	}
	for _, solver := range rows {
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
	fmt.Fprintf(out, "\n%d runs of auto were well posed and had the default settings.\n\n", t.Counts[solvers.Auto][owed])
	for _, kind := range []trial.Kind{
		trial.FalseConverged, trial.UntruthfulGap, trial.WrongAnswer, trial.UnexpectedError, trial.Panic, trial.Hang, stoppedShort,
	} {
		t.printFindings(out, kind)
	}
}

// printFindings gives the first few of a kind, each with the options that repeat it.
func (t *tally) printFindings(out io.Writer, kind trial.Kind) {
	const shown = 12
	var found []finding
	for _, f := range t.Findings {
		if f.Kind == kind {
			found = append(found, f)
		}
	}
	fmt.Fprintf(out, "%s: %d\n", kind, len(found))
	for _, f := range found[:min(shown, len(found))] {
		fmt.Fprintf(out, "    LARIAT_KERNELS=%s -first %d -count 1 -solver %s: %s\n", f.Kernels, f.Seed, f.Solver, f.Detail)
	}
}
