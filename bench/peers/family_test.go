package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/workload"
	"github.com/lariat-go/lariat/solvers"
)

// eachFamily runs a test on the single fits, with the real data in dir, or generated data if that is "".
func eachFamily(t *testing.T, dir string, test func(*testing.T, *problem)) {
	t.Setenv("LARIAT_DATA", dir)
	h := harness{settings: settings{dir: t.TempDir()}}
	for _, c := range races.Families()[0].Entries(nil) {
		t.Run(c.String(), func(t *testing.T) {
			p, err := h.problem(c)
			if err != nil {
				t.Fatal(err)
			}
			test(t, p)
		})
	}
}

func perturbed(m model, size float64, random *rand.Rand) model {
	outputs := m.outputs()
	for k := range outputs {
		o := &outputs[k]
		o.intercept, o.value = o.intercept+size*random.NormFloat64(), slices.Clone(o.value)
		for j := range o.value {
			o.value[j] += size * random.NormFloat64()
		}
	}
	return joinOutputs(outputs, len(outputs))[0]
}

func TestJudgeBracketsEachFamilysOptimum(t *testing.T) {
	eachFamily(t, "", func(t *testing.T, p *problem) {
		if top, err := solvers.LambdaMax(t.Context(), *p.family, 1); err != nil || math.Abs(top/p.lambdaMax-1) > 1e-8 {
			t.Errorf("λmax is %v for the judge, and %v for Lariat: %v", p.lambdaMax, top, err)
		}
		if err := p.findOptima(t.Context(), t.TempDir()); err != nil {
			t.Fatal(err)
		}
		models, err := p.callLariat(t.Context(), p.Options(0))
		if err != nil || p.accept(models) != nil {
			t.Fatalf("Lariat's answer was refused: %v, %v", err, p.accept(models))
		}
		random := rand.New(rand.NewPCG(1, 1))
		for size := 1e-6; size < 1; size *= 1.5 {
			if bound := p.objectives[0].dual(perturbed(models[0], size, random), p.Lambdas[0]); !(bound <= p.optima[0][0]*(1+1e-12)) {
				t.Fatalf("%g from the optimum %v, the dual is %v", size, p.optima[0][0], bound)
			}
		}
		if p.accept([]model{perturbed(models[0], 0.1, random)}) == nil {
			t.Error("a poor answer was accepted")
		}
	})
}

func TestCoxJudgeOnTiedTimes(t *testing.T) {
	// Two of the four rows die at time 1, when a third is censored, and the last dies alone.
	l := newCoxLoss([]float64{1, 1, 1, 2}, []float64{1, 1, 0, 1})
	fitted := func() [][]float64 { return [][]float64{{700, 700, 700, 700}} }
	r, dual := l.residuals(fitted())
	want := 2 * math.Log(4) / 4
	if f := l.value(fitted()); !near(f, want) || !near(dual(1), want) || !slices.Equal(r[0], []float64{0.5, 0.5, -0.5, -0.5}) {
		t.Errorf("F = %v and the dual is %v, want %v; the residuals are %v", f, dual(1), want, r)
	}
}

func TestEachFamilyHasAPeer(t *testing.T) {
	eachFamily(t, "", func(t *testing.T, p *problem) {
		if !slices.ContainsFunc(peers, func(peer *peer) bool { return peer.modesFor(p) != nil }) {
			t.Error("no peer takes it")
		}
	})
}

// The optimum is found only if the judge's λmax is the published one.
func TestFamilyFitsHavePublishedOptima(t *testing.T) {
	if races.DataDir() == "" || testing.Short() {
		t.Skip("it reads the data in LARIAT_DATA")
	}
	eachFamily(t, races.DataDir(), func(t *testing.T, p *problem) {
		if _, found := p.publishedOptimum(); !found {
			t.Errorf("families.tsv has no line at λ = %v", p.Lambdas[0])
		}
	})
}

func TestOnlyAFamilyChangesARecordsName(t *testing.T) {
	table := &workload.Table{Checksum: 0xabc}
	p := problem{Table: table, origin: races.Case{Set: &races.Set{Name: "set"}, Intercept: true, Ratio: 0.1}}
	plain := p.cacheName()
	p.family = &solvers.Problem{Groups: []int{1, 1}}
	grouped := p.cacheName()
	p.family.Groups[1] = 2
	if plain != "fit-set-0.1-00000abc.json" || grouped == plain || grouped == p.cacheName() {
		t.Errorf("the names are %s, %s and %s", plain, grouped, p.cacheName())
	}
}
