package cholesky

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// system is a factor of the Gram matrix of some columns.
type system struct {
	Factor
	columns [][]float64
}

func normals(r *rand.Rand, length int) []float64 {
	v := make([]float64, length)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

func (s *system) add(columns ...[]float64) {
	s.columns = append(s.columns, columns...)
	s.Append(len(columns), func(i int, row []float64) {
		for j := range row {
			row[j] = floats.Dot(s.columns[i], s.columns[j])
		}
	})
}

func (s *system) gram() *mat.SymDense {
	h := mat.NewSymDense(len(s.columns), nil)
	for i, a := range s.columns {
		for j, b := range s.columns[:i+1] {
			h.SetSym(i, j, floats.Dot(a, b))
		}
	}
	return h
}

// compare checks the factor against gonum's, and that solved is L⁻¹b.
func (s *system) compare(t *testing.T, b, solved []float64) {
	t.Helper()
	if s.Len() != len(s.columns) {
		t.Fatalf("the order is %d, not %d", s.Len(), len(s.columns))
	}
	if s.Len() == 0 {
		return
	}
	var want mat.Cholesky
	var x mat.VecDense
	if !want.Factorize(s.gram()) || want.SolveVecTo(&x, mat.NewVecDense(len(b), b)) != nil {
		t.Fatal("gonum failed")
	}
	for i, row := range s.rows {
		if !floats.EqualApprox(row, mat.Col(nil, i, want.RawU())[:i+1], 1e-9) {
			t.Fatalf("row %d of %d differs from gonum's", i, s.Len())
		}
	}
	if s.Backward(solved); !floats.EqualApprox(solved, x.RawVector().Data, 1e-10) {
		t.Fatalf("the solution of order %d differs from gonum's", s.Len())
	}
}

func TestAnySequenceOfChangesMatchesGonum(t *testing.T) {
	const rows, most = 150, 70
	r := rand.New(rand.NewPCG(1, 2))
	var s system
	for range 300 {
		if choice := r.IntN(12); choice == 0 {
			s.columns = s.columns[:r.IntN(s.Len()+1)]
			s.Truncate(len(s.columns))
		} else if choice < 5 {
			fresh := make([][]float64, min(r.IntN(1<<r.IntN(7)+1), most-s.Len()))
			for k := range fresh {
				fresh[k] = normals(r, rows)
			}
			s.add(fresh...)
		}
		b := normals(r, s.Len())
		solved := slices.Clone(b)
		s.Forward(solved)
		for range min(r.IntN(3), s.Len()) {
			p := r.IntN(s.Len())
			solved = s.Remove(p, solved)
			s.columns, b = slices.Delete(s.columns, p, p+1), slices.Delete(b, p, p+1)
		}
		s.compare(t, b, solved)
	}
}

func TestDependentColumnsStillSolveAConsistentSystem(t *testing.T) {
	const rows, order = 6, 20
	r := rand.New(rand.NewPCG(3, 4))
	var s system
	y, b := normals(r, rows), make([]float64, order)
	for k := range order {
		if k == 1 {
			s.add(s.columns[0])
		} else {
			s.add(normals(r, rows))
		}
		b[k] = floats.Dot(s.columns[k], y)
	}
	s.Forward(b)
	s.Backward(b)
	for k, x := range b {
		floats.AddScaled(y, -x, s.columns[k])
	}
	if misfit := floats.Norm(y, 2); !(misfit < 1e-8) || math.Abs(b[order-1]) > 1e3 {
		t.Errorf("the misfit is %g, with the solution %v", misfit, b)
	}
	for s.Len() > rows-2 {
		s.Remove(s.Len()-1, nil)
	}
	s.Remove(0, nil)
	s.columns = s.columns[1 : rows-2]
	b = normals(r, s.Len())
	solved := slices.Clone(b)
	s.Forward(solved)
	s.compare(t, b, solved)
}
