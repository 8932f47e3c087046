package main

import (
	"bufio"
	"bytes"
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
)

//go:embed adapters/*.py adapters/*.R
var adapters embed.FS

// worker is a peer's process, which lives across cases so that imports and compilation
// are paid once. It reads a request from descriptor 3: one line of tab-separated
// key=value fields. It forks, so that a run can be killed, and replies on descriptor 4:
//
//	start PID      the run has begun
//	time SECONDS   the least processor time over the repeats
//	error TEXT     the peer failed
//	end            the run's process has gone
//
// The models go to the file "out" as float64 numbers. Each is its position in the grid,
// its intercept, its count of non-zeros, their columns and their values. A model with
// several outputs is written as that many, one after another.
type worker struct {
	*peer
	version string
	// missing says why the peer is not installed.
	missing error
	dir     string

	process  *exec.Cmd
	scratch  string
	requests *os.File
	replies  chan string
	log      bytes.Buffer
}

// effort bounds a measurement. A run is cut off after limit seconds, and repeated
// until the runs have taken budget seconds, at most maxRepeats times.
type effort struct{ limit, budget float64 }

const maxRepeats = 20

// result is a measurement, with the models of its last run.
type result struct {
	seconds float64
	models  []model
}

var errCutOff = errors.New("cut off")

func (w *worker) start() (err error) {
	if w.scratch, err = os.MkdirTemp("", "lariat-peers"); err != nil {
		return err
	}
	if err := os.CopyFS(w.scratch, adapters); err != nil {
		return err
	}
	source := filepath.Join(w.scratch, "adapters")
	cmd := exec.Command(w.python(w.dir), filepath.Join(source, "worker.py"), w.adapter)
	if w.pip == "" {
		cmd = exec.Command("Rscript", filepath.Join(source, w.adapter))
	}
	cmd.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1", "MKL_NUM_THREADS=1", "NUMBA_NUM_THREADS=1")
	cmd.Env = append(cmd.Env, w.env...)
	w.log.Reset()
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = &w.log, &w.log, ownGroup()

	theirRequests, requests, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirRequests.Close()
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		return err
	}
	defer theirReplies.Close()
	cmd.ExtraFiles = []*os.File{theirRequests, theirReplies}
	if err := cmd.Start(); err != nil {
		return err
	}
	lines := make(chan string, 4) // room for a whole reply, if nobody waits for it
	go func() {
		defer replies.Close()
		defer close(lines)
		for scanner := bufio.NewScanner(replies); scanner.Scan(); {
			lines <- scanner.Text()
		}
	}()
	w.process, w.requests, w.replies = cmd, requests, lines
	return nil
}

func (w *worker) stop() {
	if w.process != nil {
		w.requests.Close()
		killGroup(w.process.Process)
		_ = w.process.Wait() // killed, or failed with its reason in the log
		w.process = nil
	}
	os.RemoveAll(w.scratch)
}

// solve measures the peer on a problem. The error is errCutOff if it ran out of time.
func (w *worker) solve(ctx context.Context, p *problem, m mode, tol float64, e effort) (result, error) {
	if w.process == nil {
		if err := w.start(); err != nil {
			return result{}, err
		}
	}
	lambdas := p.Lambdas
	if m.warm {
		lambdas = p.approach(m.stepsPerDecade())
	}
	out := filepath.Join(w.scratch, "models")
	os.Remove(out)
	// A worker that has died shows below, where its log is at hand.
	fmt.Fprintf(w.requests, "data=%s\tdensified=%t\tloss=%s\tintercept=%t\tlambdas=%s\tfolds=%s\tmode=%s\ttol=%g\trepeats=%d\tbudget=%g\tout=%s%s\n",
		p.Path, m.densified, p.lossName(), p.Intercept, spaced(lambdas), spaced(p.FoldOf), m.name, tol, maxRepeats, e.budget, out, p.familyFields())
	r, err := w.await(ctx, e.limit+e.budget)
	if err != nil {
		return r, err
	}
	_, cols := p.X.Dims()
	parts, err := readModels(out, cols)
	if r.models = joinOutputs(parts, p.outputs()); err == nil && m.warm {
		r.models = r.models[len(r.models)-1:]
		r.models[0].step -= len(lambdas) - 1
	}
	return r, err
}

func spaced[T any](list []T) string { return strings.Trim(fmt.Sprint(list), "[]") }

// await follows the replies to one request, and kills a run that takes too long.
func (w *worker) await(ctx context.Context, limit float64) (r result, err error) {
	var running *os.Process
	var spent func() float64
	kill := func() {
		if running != nil {
			_ = running.Kill() // it may just have ended
			running = nil
		}
	}
	defer kill()
	tick := time.NewTicker(10 * time.Millisecond)
	defer tick.Stop()
	err = errors.New("the run crashed")
	for {
		select {
		case <-ctx.Done():
			return r, ctx.Err()
		case <-tick.C:
			if running != nil && spent() > limit {
				kill()
				err = errCutOff
			}
		case line, open := <-w.replies:
			if !open {
				w.stop()
				return r, fmt.Errorf("the worker ended: %s", lastLine(w.log.String()))
			}
			running = nil
			switch word, rest, _ := strings.Cut(line, " "); word {
			case "start":
				if pid, _ := strconv.Atoi(rest); pid > 0 {
					running, _ = os.FindProcess(pid)
					spent = stopwatch(pid)
				}
			case "time":
				if !errors.Is(err, errCutOff) {
					_, err = fmt.Sscan(rest, &r.seconds)
				}
			case "error":
				err = errors.New(rest)
			case "end":
				return r, err
			}
		}
	}
}

// stopwatch counts a process's seconds from now. Where the system tells, these are
// processor seconds, so that a busy machine cuts no peer off early.
func stopwatch(pid int) func() float64 {
	begin := time.Now()
	read := func() float64 {
		var nanoseconds float64
		text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/schedstat", pid))
		if _, err := fmt.Sscan(string(text), &nanoseconds); err != nil {
			return time.Since(begin).Seconds()
		}
		return nanoseconds / 1e9
	}
	first := read()
	return func() float64 { return read() - first }
}

func readModels(path string, cols int) (models []model, err error) {
	raw, err := os.ReadFile(path)
	for r := bytes.NewReader(raw); err == nil && (r.Len() > 0 || models == nil); {
		head := rawfile.Take[float64](r, 3, &err)
		if err != nil {
			break
		}
		m := model{step: int(head[0]), intercept: head[1]}
		m.index = rawfile.Convert[int](rawfile.Take[float64](r, int(head[2]), &err))
		m.value = rawfile.Take[float64](r, len(m.index), &err)
		for _, j := range m.index {
			if j < 0 || j >= cols {
				err = fmt.Errorf("a model has column %d of %d", j, cols)
			}
		}
		models = append(models, m)
	}
	return models, err
}
