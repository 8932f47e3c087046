package main

import (
	"fmt"
	"runtime"
	"unsafe"

	"github.com/james-bowman/sparse/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lariat-go/lariat/kernels"
)

// A comparison collects the rows of one table.
type comparison struct {
	title  string
	rows   string
	ratios []float64
}

func (c *comparison) add(label string, baseline, ours float64) {
	c.rows += fmt.Sprintf("  %-28s %8.3f %8.3f %6.2fx\n", label, baseline, ours, baseline/ours)
	c.ratios = append(c.ratios, baseline/ours)
}

func (c *comparison) print() {
	fmt.Printf("\n%s\n  %-28s %8s %8s %7s\n%s", c.title, "ns per entry", "baseline", "lariat", "ratio", c.rows)
	fmt.Printf("  %-46s %6.2fx\n", "geometric mean", stat.GeometricMean(c.ratios, nil))
}

func printBaselines() {
	step := comparison{title: "Paired step, in shuffled order, against two Dusdot and two Dusaxpy"}
	prefetching := comparison{title: "The same, with Prefetch called four steps ahead"}
	scan := comparison{title: "Scan against a loop of Dusdot"}
	list := comparison{title: "ScanList of a third of the columns against a loop of Dusdot"}
	stream := comparison{title: "Scan beyond the cache against a streaming read of the same bytes"}
	values, wide := randomFloats(beyondCache), make([]int, beyondCache)
	for _, entries := range []int{inCache, beyondCache} {
		place, rounds := "in cache", 25
		if entries == beyondCache {
			place, rounds = "beyond the cache", 5
		}
		for _, mean := range meanLengths {
			m := newContest(sparseMatrix(values[:entries], mean), wide)
			label := fmt.Sprintf("mean %d, %s", mean, place)
			times := race(25, shuffled(m.Columns, m.baselineSteps), shuffled(m.Columns, m.steps), shuffled(m.Columns, m.prefetchingSteps))
			step.add(label, times[0], times[1])
			prefetching.add(label, times[0], times[2])
			times = race(rounds, m.baselineScanList, m.scanList)
			list.add(label, times[0], times[1])
			times = race(rounds, m.baselineScan, m.scan, streamOf(m.Columns))
			scan.add(label, times[0], times[1])
			if entries == beyondCache {
				stream.add(label, times[2], times[1])
			}
		}
	}
	for _, c := range []comparison{step, prefetching, scan, list, stream, denseStream(values), denseDots()} {
		c.print()
	}
}

// A contest holds one matrix in both libraries' layouts.
type contest struct {
	*kernels.Columns
	offsets     []int64
	wide        []int // the indices as james-bowman/sparse wants them
	values      []float64
	x, y, out   []float64
	pairs       [][2]float64
	list        []int32
	listEntries int
}

func newContest(c *kernels.Columns, wide []int) *contest {
	offsets, indices, values := c.Raw()
	for k, i := range indices {
		wide[k] = int(i)
	}
	m := &contest{
		Columns: c, offsets: offsets, wide: wide, values: values,
		x: randomFloats(sparseRows), y: randomFloats(sparseRows),
		out: make([]float64, len(offsets)-1), pairs: make([][2]float64, sparseRows),
	}
	for i := range m.pairs {
		m.pairs[i] = [2]float64{m.x[i], m.y[i]}
	}
	m.list, m.listEntries = gappyList(c)
	return m
}

// stepSize makes each update depend on its dot products, and keeps the vectors bounded.
const stepSize = -1e-9

func (m *contest) steps(order []int) { m.stepsAhead(order, 0) }

func (m *contest) prefetchingSteps(order []int) { m.stepsAhead(order, 4) }

func (m *contest) stepsAhead(order []int, ahead int) {
	for k, j := range order {
		if ahead > 0 && k+ahead < len(order) {
			m.Column(order[k+ahead]).Prefetch()
		}
		v := m.Column(j)
		first, second := kernels.DotPair(v, m.pairs)
		t := stepSize * (first + second)
		kernels.AxpyPair(t, 2*t, v, m.pairs)
	}
}

func (m *contest) column(j int) ([]float64, []int) {
	lo, hi := m.offsets[j], m.offsets[j+1]
	return m.values[lo:hi], m.wide[lo:hi]
}

func (m *contest) baselineSteps(order []int) {
	for _, j := range order {
		values, indices := m.column(j)
		t := stepSize * (blas.Dusdot(values, indices, m.x, 1) + blas.Dusdot(values, indices, m.y, 1))
		blas.Dusaxpy(t, values, indices, m.x, 1)
		blas.Dusaxpy(2*t, values, indices, m.y, 1)
	}
}

func (m *contest) scan() int {
	m.Scan(0, m.x, m.out)
	return len(m.values)
}

func (m *contest) baselineScan() int {
	for j := range m.out {
		values, indices := m.column(j)
		m.out[j] = blas.Dusdot(values, indices, m.x, 1)
	}
	return len(m.values)
}

func (m *contest) scanList() int {
	m.ScanList(m.list, m.x, m.out)
	return m.listEntries
}

func (m *contest) baselineScanList() int {
	for k, j := range m.list {
		values, indices := m.column(int(j))
		m.out[k] = blas.Dusdot(values, indices, m.x, 1)
	}
	return m.listEntries
}

func streamOf(c *kernels.Columns) job {
	offsets, indices, values := c.Raw()
	return func() int {
		runtime.KeepAlive(read(offsets) ^ read(indices) ^ read(values)) // or the loads would be dropped
		return len(values)
	}
}

func denseStream(values []float64) comparison {
	stream := comparison{title: "The same for full columns"}
	for _, rows := range []int{500, sparseRows} {
		c := denseMatrix(values, rows)
		x, out := randomFloats(rows), make([]float64, len(values)/rows)
		times := race(5, streamOf(c), func() int { c.Scan(0, x, out); return len(values) })
		stream.add(fmt.Sprintf("%d rows, beyond the cache", rows), times[0], times[1])
	}
	return stream
}

// read loads one word of each 64 bytes. That brings every byte in from memory,
// and leaves no arithmetic to slow the stream.
func read[T any](data []T) (sum uint64) {
	words := unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(data))), len(data)*int(unsafe.Sizeof(data[0]))/8)
	for i := 0; i < len(words); i += 8 {
		sum += words[i]
	}
	return sum
}

func denseDots() comparison {
	dots := comparison{title: "Dense dot, in cache, against gonum"}
	for _, n := range meanLengths {
		const calls = 2000
		a, x := randomFloats(n), randomFloats(n)
		times := race(25, func() int {
			for range calls {
				floats.Dot(a, x)
			}
			return calls * n
		}, func() int {
			for range calls {
				kernels.Dot(kernels.Dense(a), x)
			}
			return calls * n
		})
		dots.add(fmt.Sprintf("length %d", n), times[0], times[1])
	}
	return dots
}
