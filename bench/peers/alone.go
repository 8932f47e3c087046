package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-go/lariat/bench/internal/races"
	"github.com/lariat-go/lariat/bench/internal/report"
)

const (
	// childVariable tells a copy of this program to print the time of one case of
	// the race alone. It takes another process to change the kernels.
	childVariable = "LARIAT_PEERS_TIME_CASE"
)

// aloneLine measures default fits of one case: threads, kernels and memory.
func (h *harness) aloneLine(ctx context.Context, c races.Case) ([]string, error) {
	p, err := h.problem(c)
	if err != nil {
		return nil, err
	}
	one, err := h.timeDefault(ctx, p, 1)
	if err != nil {
		return nil, err
	}
	two, err := h.timeDefault(ctx, p, 2)
	if err != nil {
		return nil, err
	}
	generic, err := timeGeneric(ctx, c)
	if err != nil {
		return nil, err
	}
	peak, total, err := p.memory(ctx)
	offsets, indices, values := p.X.Columns().Raw()
	rows, cols := p.X.Dims()
	megabytes := func(bytes int) string { return report.ThreeDigits(float64(bytes)/1e6) + " MB" }
	return []string{
		c.String(), report.Duration(one), report.Duration(two), report.Times(one / two), report.Duration(generic), report.Times(generic / one),
		megabytes(8*len(offsets) + 4*len(indices) + 8*len(values)), megabytes(peak), megabytes(total), strconv.Itoa(peak / (rows + cols)),
	}, err
}

var aloneHeader = []string{
	"case", "1 thread", "2 threads", "gain", "generic kernels", "SIMD gain", "matrix", "peak beyond it", "allocated", "peak bytes ÷ (n + d)",
}

func (h *harness) timeDefault(ctx context.Context, p *problem, threads int) (float64, error) {
	options := p.Options(0)
	options.Threads = threads
	r, err := p.timeLariat(ctx, options, effort{h.timeCap.Seconds(), raceBudget})
	return r.seconds, err
}

func timeGeneric(ctx context.Context, c races.Case) (float64, error) {
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	cmd := exec.CommandContext(ctx, self, os.Args[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "LARIAT_KERNELS=generic", childVariable+"="+c.String()), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return 0, fmt.Errorf("with the generic kernels: %w", err)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}

// answerParent is the other end of timeGeneric.
func (h *harness) answerParent(ctx context.Context, name string) error {
	for _, r := range races.All() {
		for _, c := range r.Entries(h.files) {
			if r.Name != races.Alone || c.String() != name {
				continue
			}
			p, err := h.problem(c)
			if err != nil {
				return err
			}
			seconds, err := h.timeDefault(ctx, p, 1)
			fmt.Println(seconds)
			return err
		}
	}
	return fmt.Errorf("%s names no case", childVariable)
}

// memory returns by how many bytes a default fit raises the heap at most, sampled while
// the collector runs eagerly, and how many it allocates in all, which bounds that peak.
func (p *problem) memory(ctx context.Context) (peak, total int, err error) {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	read := func() (inUse, allocated int) {
		samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/allocs:bytes"}}
		metrics.Read(samples)
		return int(samples[0].Value.Uint64()), int(samples[1].Value.Uint64())
	}
	runtime.GC()
	runtime.GC() // the second empties the pools that earlier fits filled
	base, before := read()
	done := make(chan error, 1)
	go func() {
		_, err := p.Make(ctx, p.Table, p.Options(0))
		done <- err
	}()
	tick := time.NewTicker(100 * time.Microsecond)
	defer tick.Stop()
	for running := true; running; {
		select {
		case err = <-done:
			running = false
		case <-tick.C:
		}
		inUse, allocated := read()
		peak, total = max(peak, inUse-base), allocated-before
	}
	return peak, total, err
}
