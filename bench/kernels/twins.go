package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"

	"github.com/lariat-go/lariat/kernels"
)

// A process has one kernel set, so each set is timed in a child process. The
// children take turns on each kernel, as the jobs of a race do.
const childFlag = "timings"

type trial struct {
	name string
	work job
}

func trials() (all []trial) {
	for _, mean := range meanLengths {
		sparseTrials(mean, func(kernel string, work job) {
			all = append(all, trial{fmt.Sprintf("%s, mean %d", kernel, mean), work})
		})
	}
	for _, n := range []int{6, 30, 500, 4000} {
		denseTrials(n, func(kernel string, work job) {
			all = append(all, trial{fmt.Sprintf("%s, full %d", kernel, n), work})
		})
	}
	return all
}

// serveTimings answers each trial number on standard input with its nanoseconds per entry.
func serveTimings() error {
	all, requests := trials(), json.NewDecoder(os.Stdin)
	for requests.More() {
		var k int
		if err := requests.Decode(&k); err != nil {
			return err
		}
		if k < 0 || k >= len(all) {
			return fmt.Errorf("there is no trial %d", k)
		}
		fmt.Println(race(3, all[k].work)[0]) // the first round warms the caches
	}
	return nil
}

type child struct {
	*exec.Cmd
	requests io.WriteCloser
	answers  io.Reader
}

func startChild(set string) (*child, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	c := &child{Cmd: exec.Command(self, "-"+childFlag)}
	c.Env, c.Stderr = append(os.Environ(), "LARIAT_KERNELS="+set), os.Stderr
	if c.requests, err = c.StdinPipe(); err != nil {
		return nil, err
	}
	if c.answers, err = c.StdoutPipe(); err != nil {
		return nil, err
	}
	return c, c.Start()
}

func (c *child) time(k int) (nanoseconds float64, err error) {
	if _, err = fmt.Fprintln(c.requests, k); err == nil {
		_, err = fmt.Fscanln(c.answers, &nanoseconds)
	}
	return nanoseconds, err
}

func printTwins(active string) (err error) {
	sets := []string{"generic", active}
	switch active {
	case "generic":
		return nil
	case "avx512":
		sets = []string{"generic", "avx2", active}
	}
	children := make([]*child, len(sets))
	for i, set := range sets {
		c, startErr := startChild(set)
		if startErr != nil {
			return fmt.Errorf("timing %s: %w", set, startErr)
		}
		defer func() { err = errors.Join(err, c.requests.Close(), c.Wait()) }()
		children[i] = c
	}
	fmt.Printf("\nEach kernel against its generic twin, in cache\n  %-28s %8s", "ns per entry", "generic")
	for _, set := range sets[1:] {
		fmt.Printf(" %8s %7s", set, "ratio")
	}
	for k, trial := range trials() {
		best := slices.Repeat([]float64{math.Inf(1)}, len(sets))
		for range 6 {
			for i, c := range children {
				each, err := c.time(k)
				if err != nil {
					return fmt.Errorf("timing %s: %w", sets[i], err)
				}
				best[i] = min(best[i], each)
			}
		}
		fmt.Printf("\n  %-28s %8.3f", trial.name, best[0])
		for _, each := range best[1:] {
			fmt.Printf(" %8.3f %6.2fx", each, best[0]/each)
		}
	}
	fmt.Println()
	return nil
}

// vectorKernels offers each kernel that takes a Vector to try, as a loop over
// the columns of c in a given order.
func vectorKernels(c *kernels.Columns, try func(kernel string, visit func(order []int))) {
	rows, _ := c.Dims()
	x, pairs, panel := randomFloats(rows), slices.Repeat([][2]float64{{1, 2}}, rows), slices.Repeat([][8]float64{{1}}, rows)
	try("Dot", func(order []int) {
		for _, j := range order {
			kernels.Dot(c.Column(j), x)
		}
	})
	try("Axpy", func(order []int) {
		for _, j := range order {
			kernels.Axpy(stepSize, c.Column(j), x)
		}
	})
	try("DotPair", func(order []int) {
		for _, j := range order {
			kernels.DotPair(c.Column(j), pairs)
		}
	})
	try("AxpyPair", func(order []int) {
		for _, j := range order {
			kernels.AxpyPair(stepSize, stepSize, c.Column(j), pairs)
		}
	})
	try("DotPanel", func(order []int) {
		var out [8]float64
		for _, j := range order {
			kernels.DotPanel(c.Column(j), panel, &out)
		}
	})
}

func sparseTrials(mean int, record func(kernel string, work job)) {
	c := sparseMatrix(randomFloats(inCache), mean)
	vectorKernels(c, func(kernel string, visit func([]int)) { record(kernel, shuffled(c, visit)) })
	_, cols := c.Dims()
	x, out, squares := randomFloats(sparseRows), make([]float64, cols), make([]float64, cols)
	list, listEntries := gappyList(c)
	record("Scan", func() int { c.Scan(0, x, out); return inCache })
	record("ScanList", func() int { c.ScanList(list, x, out); return listEntries })
	record("Norms", func() int { c.Norms(0, out, squares); return inCache })
}

func denseTrials(n int, record func(kernel string, work job)) {
	const cols = 8
	c := denseMatrix(randomFloats(cols*n), n)
	order := slices.Repeat(random.Perm(cols), 1+inCache/(4*cols*n))
	vectorKernels(c, func(kernel string, visit func([]int)) {
		record(kernel, func() int { visit(order); return len(order) * n })
	})
	var a, b [4][]float64
	for i := range a {
		a[i], b[i] = c.Column(i).Values(), c.Column(4+i).Values()
	}
	record("DotBlock", func() int {
		var out [4][4]float64
		for range order {
			kernels.DotBlock(&a, &b, &out)
		}
		return len(order) * 16 * n
	})
	arguments, x := randomFloats(len(order)*n), make([]float64, len(order)*n)
	record("Exp", func() int {
		copy(x, arguments)
		for k := range order {
			kernels.Exp(x[k*n:][:n])
		}
		return len(x)
	})
}
