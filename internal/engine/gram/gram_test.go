package gram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
	"github.com/lariat-go/lariat/kernels"
)

// A mixture says what share of the columns hold one value, and how full they may be.
type mixture struct {
	sets      float64
	densities []float64
	way       Way
}

func drawDesign(t *testing.T, r *rand.Rand, rows, cols int, mix mixture, weights []float64, threads int) (*design.Matrix, []design.Column) {
	t.Helper()
	offsets, indices, values := []int64{0}, []int32{}, []float64{}
	for range cols {
		density, one, isSet := mix.densities[r.IntN(len(mix.densities))], r.NormFloat64(), r.Float64() < mix.sets
		for i := range int32(rows) {
			if r.Float64() < density {
				indices, values = append(indices, i), append(values, one)
				if !isSet {
					values[len(values)-1] = r.NormFloat64()
				}
			}
		}
		offsets = append(offsets, int64(len(values)))
	}
	stored, err := kernels.NewColumns(rows, offsets, indices, values)
	if err != nil {
		t.Fatal(err)
	}
	m, err := design.New(stored, weights, true, threads)
	if err != nil {
		t.Fatal(err)
	}
	columns, loader := make([]design.Column, cols), m.NewLoader(true)
	for j := range columns {
		if columns[j], err = loader.Load(j); err != nil {
			t.Fatal(err)
		}
	}
	return m, columns
}

// extend also checks every entry against its definition.
func extend(t *testing.T, g *Matrix, columns []design.Column) Way {
	t.Helper()
	total, means, centred := g.design.Sum(g.weights), make([]float64, len(columns)), make([][]float64, len(columns))
	for k, c := range columns {
		means[k], centred[k] = kernels.Dot(c.Vector, g.weights)/total, make([]float64, len(g.weights))
		vec.Expand(c.Vector, centred[k])
		for i, w := range g.weights {
			centred[k][i] = math.Sqrt(w) * (centred[k][i] - means[k])
		}
	}
	plan := g.Plan(columns)
	if !g.Extend(&plan, means, total, &effort.Budget{Context: t.Context()}) {
		t.Fatal("cancelled")
	}
	for k := range columns {
		for j, got := range g.Row(k) {
			if want := vec.Dot(centred[k], centred[j]); !(math.Abs(got-want) <= 1e-12*columns[k].Norm*columns[j].Norm) {
				t.Fatalf("by way %d, entry %d, %d is %v, want %v", plan.Way, k, j, got, want)
			}
		}
	}
	return plan.Way
}

// life grows, thins and reweighs a matrix, and returns its entries at each stage.
func life(t *testing.T, seed uint64, mix mixture, threads int) (entries []float64) {
	const rows, cols = 1500, 300
	r := rand.New(rand.NewPCG(seed, 0))
	weights := make([]float64, rows)
	for i := range weights {
		weights[i] = math.Pow(0.3, float64(r.IntN(int(seed)+1))) * float64(min(1, r.IntN(5)+int(1-min(seed, 1))))
	}
	m, columns := drawDesign(t, r, rows, cols, mix, weights, threads)
	g, taken := New(m), false
	stage := func(columns []design.Column) {
		taken = extend(t, g, columns) == mix.way || taken
		for k := range columns {
			entries = append(entries, g.Row(k)...)
		}
	}
	stage(columns[:5])
	stage(columns[:190])
	stage(columns[:191])
	keep := make([]bool, cols)
	for k := range keep {
		keep[k] = k > 190 || r.IntN(4) > 0
	}
	g.Retain(keep[:191])
	columns = vec.Retained(columns, keep)
	stage(columns)

	curvature := make([]float64, rows)
	for i, w := range m.Weights {
		curvature[i] = w * r.Float64()
	}
	rough := slices.Clone(curvature)
	g.Reweigh(rough)
	g.Coarsen(columns)
	for i, h := range curvature {
		if math.Abs(rough[i]-h) > h/4 {
			t.Fatalf("the weight %v became %v", h, rough[i])
		}
	}
	stage(columns)
	if !taken {
		t.Errorf("way %d was never taken", mix.way)
	}
	return entries
}

func TestEveryWayGivesTheProductsAtAnyThreadCount(t *testing.T) {
	for name, mix := range map[string]mixture{
		"mixed": {0, []float64{0.1, 0.2, 0.5, 1}, ByColumns},
		"short": {0, append(slices.Repeat([]float64{0.002, 0.005, 0.01, 0.02}, 15), 0, 0.2, 1), ByRows},
		"sets":  {0.98, append(slices.Repeat([]float64{0.1, 0.2, 0.3, 0.6}, 15), 0, 1), ByBits},
	} {
		for seed := range uint64(3) {
			t.Run(fmt.Sprint(name, seed), func(t *testing.T) {
				if !slices.Equal(life(t, seed, mix, 1), life(t, seed, mix, 3)) {
					t.Error("the entries depend on the number of threads")
				}
			})
		}
	}
}

func TestRoughProductsAreNearAndCanBeRefused(t *testing.T) {
	const rows, cols = 1203, 311
	build := func(threads int) (*Matrix, []design.Column) {
		r := rand.New(rand.NewPCG(5, 0))
		weights := make([]float64, rows)
		for i := range weights {
			weights[i] = r.Float64() * float64(min(1, r.IntN(5)))
		}
		m, columns := drawDesign(t, r, rows, cols, mixture{densities: []float64{1, 1, 1, 0.05}}, weights, threads)
		g := New(m)
		g.SetRough(true)
		for _, count := range []int{150, 152, cols} {
			plan := g.Plan(columns[:count])
			g.Extend(&plan, make([]float64, count), m.TotalWeight, &effort.Budget{Context: t.Context()})
		}
		return g, columns
	}
	g, columns := build(1)
	other, _ := build(3)
	for k, c := range columns {
		weighted := make([]float64, rows)
		vec.Expand(c.Vector, weighted)
		vec.Multiply(weighted, g.weights, weighted)
		for j, got := range g.Row(k) {
			if want := kernels.Dot(columns[j].Vector, weighted); !(math.Abs(got-want) <= 1.1*narrowMargin*c.Norm*columns[j].Norm) || got != other.Row(k)[j] {
				t.Fatalf("entry %d, %d is %v, and %v on three threads, want %v", k, j, got, other.Row(k)[j], want)
			}
		}
	}
	if emptied := g.SetRough(false); emptied != simd.Accelerated() || emptied && g.Len() > 0 {
		t.Fatalf("a refusal reported %v, and left %d columns", emptied, g.Len())
	}
	g.Retain(make([]bool, cols))
	g.SetRough(true)
	extend(t, g, columns)
}

func TestPairIsTheHessianWithoutItsIntercepts(t *testing.T) {
	const rows, cols, outputs = 40, 6, 3
	r := rand.New(rand.NewPCG(2, 0))
	m, _ := drawDesign(t, r, rows, cols, mixture{densities: []float64{1, 0.3}}, nil, 1)
	m.Outputs = outputs
	var columns []design.Column
	loader := m.NewLoader(false)
	for _, coordinate := range r.Perm(m.Coordinates())[:11] {
		c, _ := loader.Load(coordinate)
		columns = append(columns, c)
	}
	roots := make([]float64, m.Height())
	for i := range roots {
		roots[i] = r.Float64()
	}
	g := New(m)
	if !g.Pair(columns, roots, 0, &effort.Budget{Context: t.Context()}) {
		t.Fatal("cancelled")
	}

	// Each row of differences is one term's, and the first intercept is held still.
	all := m.WithIntercepts(columns)[1:]
	differences := mat.NewDense(rows*outputs, len(all), nil)
	for n, c := range all {
		full := make([]float64, m.Height())
		kernels.Axpy(1, c.Vector, full[c.First:])
		for i := range full {
			other := (i + rows) % len(full)
			differences.Set(i, n, math.Sqrt(roots[i]*roots[other])*(full[i]-full[other]))
		}
	}
	members, intercepts := differences.Slice(0, rows*outputs, outputs-1, len(all)), differences.Slice(0, rows*outputs, 0, outputs-1)
	var shares, rest, want mat.Dense
	if err := shares.Solve(intercepts, members); err != nil {
		t.Fatal(err)
	}
	rest.Mul(intercepts, &shares)
	rest.Sub(members, &rest)
	want.Mul(rest.T(), &rest)
	for k := range columns {
		if !floats.EqualApprox(g.Row(k), want.RawRowView(k), 1e-9) {
			t.Errorf("row %d is %v, want %v", k, g.Row(k), want.RawRowView(k))
		}
	}
}

// The operator takes off the weighted mean, as the Hessian of one risk set does.
func TestUnderIsTheDampedHessian(t *testing.T) {
	const rows, cols, damping = 40, 7, 0.25
	r := rand.New(rand.NewPCG(3, 0))
	m, _ := drawDesign(t, r, rows, cols, mixture{densities: []float64{1, 0.3}}, nil, 1)
	bound := make([]float64, rows)
	for i := range bound {
		bound[i] = r.Float64()
	}
	var hessian, want mat.Dense
	hessian.Outer(-1/floats.Sum(bound), mat.NewVecDense(rows, bound), mat.NewVecDense(rows, bound))
	hessian.Add(&hessian, mat.NewDiagDense(rows, bound))
	columns, transposed, loader := make([]design.Column, cols), mat.NewDense(cols, rows, nil), m.NewLoader(false)
	for j := range columns {
		columns[j], _ = loader.Load(j)
		kernels.Axpy(1, columns[j].Vector, transposed.RawRowView(j))
	}
	want.Product(transposed, &hessian, transposed.T())

	g := New(m)
	apply := func(change, out []float64) {
		mat.NewVecDense(rows, out).MulVec(&hessian, mat.NewVecDense(rows, change))
	}
	if !g.Under(columns, apply, bound, damping, &effort.Budget{Context: t.Context()}) {
		t.Fatal("cancelled")
	}
	for k := range columns {
		for i, a := range transposed.RawRowView(k) {
			want.RawRowView(k)[k] += damping * bound[i] * a * a
		}
		if !floats.EqualApprox(g.Row(k), want.RawRowView(k), 1e-9) {
			t.Errorf("row %d is %v, want %v", k, g.Row(k), want.RawRowView(k))
		}
	}
}
