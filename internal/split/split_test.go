package split

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/internal/oracle"
	"github.com/lariat-go/lariat/solvers"
)

// indicators returns the given rows of a few factors, whose centred columns are dependent.
func indicators(rows int) oracle.Problem {
	const factors, levels = 8, 5
	r, columns, y := rand.New(rand.NewPCG(1, 2)), make([][]float64, factors*levels), make([]float64, rows)
	for j := range columns {
		columns[j] = make([]float64, rows)
	}
	for i := range y {
		score := 4 * r.NormFloat64()
		for factor := range factors {
			level := min(r.IntN(levels), r.IntN(levels))
			columns[factor*levels+level][i], score = 1, score+float64(level-1)
		}
		y[i] = math.Copysign(1, score)
	}
	return oracle.Lasso(columns, y)
}

func mustConverge(t *testing.T, c *testCluster, job Job) (results []solvers.Result, rounds int) {
	t.Helper()
	results, rounds, err := c.fit(job)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		if r.Report.Status != solvers.Converged {
			t.Fatalf("λ = %g: %s", r.Lambda, r.Report.Status)
		}
	}
	return results, rounds
}

func TestMessagesDoNotGrowWithTheRows(t *testing.T) {
	for _, w := range []way{withGram, withoutGram} {
		var largest []int
		for _, rows := range []int{1000, 10_000} {
			c := spread(t, indicators(rows), w, rand.New(rand.NewPCG(0, 0)))
			mustConverge(t, c, Job{Lambdas: []float64{0.01}}) // ridge, so that the set is the same
			largest = append(largest, c.largest)
		}
		if largest[0] != largest[1] {
			t.Errorf("%s: the longest messages have %v bytes", w.name, largest)
		}
	}
}

// The noise stands for the rounding of very long sums.
func TestAnIndefiniteGramMatrixOnlySlowsTheFit(t *testing.T) {
	p, r := indicators(1000), rand.New(rand.NewPCG(0, 0))
	job := Job{Loss: solvers.Logistic, L1Ratio: 1, Lambdas: []float64{1e-4}}
	c := spread(t, p, withGram, r)
	exact, _ := mustConverge(t, c, job)
	ask := c.Ask
	c.Ask = func(question []byte) ([]byte, error) {
		var a answer
		data, err := ask(question)
		err = errors.Join(err, decode(data, &a))
		for k := range a.gram {
			a.gram[k] *= 1 + 1e-9*r.NormFloat64()
		}
		return encode(&a), err
	}
	noisy, _ := mustConverge(t, c, job)
	if got, want := noisy[0].Report, exact[0].Report; math.Abs(got.Objective-want.Objective) > max(*got.Gap, *want.Gap) {
		t.Errorf("the objective is %v, not %v", got.Objective, want.Objective)
	}
}

func TestARoundCertifiesSeveralLambdas(t *testing.T) {
	job := Job{L1Ratio: 1, Relative: true}
	for k := range 64 {
		job.Lambdas = append(job.Lambdas, math.Pow(0.9, float64(k)))
	}
	for _, w := range []way{withGram, inColumns} {
		if _, rounds := mustConverge(t, spread(t, indicators(500), w, rand.New(rand.NewPCG(0, 0))), job); rounds > 16 {
			t.Errorf("%s: %d rounds for %d values of λ", w.name, rounds, len(job.Lambdas))
		}
	}
}

func TestAFitEndsAtItsFirstFailure(t *testing.T) {
	job, lost := Job{L1Ratio: 1, Lambdas: []float64{1e-3}}, errors.New("lost")
	for _, w := range ways {
		for _, cause := range []error{lost, context.Canceled} {
			c := spread(t, indicators(200), w, rand.New(rand.NewPCG(0, 0)))
			ctx, cancel := context.WithCancel(t.Context())
			ask, asked := c.Ask, 0
			c.Ask = func(question []byte) ([]byte, error) {
				if asked++; asked == 2 && errors.Is(cause, lost) {
					return nil, lost
				} else if asked == 2 {
					cancel()
				}
				return ask(question)
			}
			_, _, err := (&task{Job: job, cluster: c.Cluster, ctx: ctx, gramLimit: w.gramLimit}).run()
			if cancel(); !errors.Is(err, cause) || asked != 2 {
				t.Errorf("%s: %v after %d questions, not %v after 2", w.name, err, asked, cause)
			}
		}
	}
}

func TestBadJobs(t *testing.T) {
	for want, job := range map[string]Job{
		"cox loss cannot": {Loss: solvers.Cox, Lambdas: []float64{1}},
		"above 0":         {Lambdas: []float64{1, 0}},
	} {
		if _, _, err := Fit(t.Context(), job, Cluster{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v lacks %q", err, want)
		}
	}
}

func TestAMessageOfAnotherVersionOrLengthIsRefused(t *testing.T) {
	whole := encode(&answer{gradients: []float64{1, 2}, fetched: []fetched{{3, []int32{4}, []float64{5}}}})
	if merged, err := Merge(whole); err != nil || !slices.Equal(merged, whole) {
		t.Fatalf("the answer changed, or: %v", err)
	}
	bad := [][]byte{append([]byte{whole[0] + 1}, whole[1:]...), append(slices.Clone(whole), 0)}
	for length := range whole {
		bad = append(bad, whole[:length])
	}
	for _, data := range bad {
		if _, err := Merge(data); !errors.Is(err, errMessage) {
			t.Errorf("%d of %d bytes: %v", len(data), len(whole), err)
		}
	}
}
