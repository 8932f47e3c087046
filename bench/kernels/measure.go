package main

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/lariat-go/lariat/kernels"
)

const (
	sparseRows  = 20_000
	inCache     = 200_000    // entries: 2.4 MB, and too many columns for a branch predictor to learn
	beyondCache = 32_000_000 // entries: 384 MB
)

var (
	meanLengths = []int{6, 30, 500}
	random      = rand.New(rand.NewPCG(1, 2))
)

// A job does some work and returns how many entries it covered.
type job func() int

// race returns each job's best nanoseconds per entry. The jobs take turns, so
// that a disturbance falls on all of them alike.
func race(rounds int, jobs ...job) []float64 {
	best := make([]float64, len(jobs))
	for round := range rounds {
		for i, job := range jobs {
			start, entries := time.Now(), 0
			for time.Since(start) < 2*time.Millisecond {
				entries += job()
			}
			if each := float64(time.Since(start)) / float64(entries); round == 0 || each < best[i] {
				best[i] = each
			}
		}
	}
	return best
}

func randomFloats(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.Float64() - 0.5
	}
	return x
}

// sparseMatrix spreads values over columns whose lengths are geometric with the given mean.
func sparseMatrix(values []float64, mean int) *kernels.Columns {
	offsets, indices := []int64{0}, make([]int32, 0, len(values))
	for len(indices) < len(values) {
		n := 1 + int(random.ExpFloat64()/-math.Log1p(-1/float64(mean)))
		n = min(n, sparseRows/2, len(values)-len(indices))
		band := int32(sparseRows / n)
		for k := range int32(n) {
			indices = append(indices, k*band+random.Int32N(band))
		}
		offsets = append(offsets, int64(len(indices)))
	}
	return mustColumns(sparseRows, offsets, indices, values)
}

func denseMatrix(values []float64, rows int) *kernels.Columns {
	offsets := make([]int64, len(values)/rows+1)
	for j := range offsets {
		offsets[j] = int64(j * rows)
	}
	return mustColumns(rows, offsets, nil, values)
}

func mustColumns(rows int, offsets []int64, indices []int32, values []float64) *kernels.Columns {
	c, err := kernels.NewColumns(rows, offsets, indices, values)
	if err != nil {
		panic(err) // a fault in this program's generators
	}
	return c
}

// shuffled returns a job that hands visit the next stretch of a random column
// order, as a solver's epochs do. Each stretch has about inCache entries.
func shuffled(c *kernels.Columns, visit func(order []int)) job {
	offsets, _, values := c.Raw()
	_, cols := c.Dims()
	stretch := cols / (len(values) / inCache)
	var order, entries []int
	for len(order) < 4*stretch {
		order = append(order, random.Perm(cols)...)
	}
	for len(order) >= (len(entries)+1)*stretch {
		sum := 0
		for _, j := range order[len(entries)*stretch:][:stretch] {
			sum += int(offsets[j+1] - offsets[j])
		}
		entries = append(entries, sum)
	}
	next := 0
	return func() int {
		next = (next + 1) % len(entries)
		visit(order[next*stretch:][:stretch])
		return entries[next]
	}
}

// gappyList picks about a third of the columns, and counts their entries.
func gappyList(c *kernels.Columns) (list []int32, entries int) {
	_, cols := c.Dims()
	for j := range cols {
		if random.IntN(3) == 0 {
			list = append(list, int32(j))
			entries += c.Column(j).Len()
		}
	}
	return list, entries
}
