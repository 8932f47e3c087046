//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/synth"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// shell runs a script in folder, and returns its exit code and standard error.
func shell(t *testing.T, folder, script string) (int, string) {
	t.Helper()
	data, err := filepath.Abs(sample)
	succeed(t, err)
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "sh", "-c", script)
	cmd.Dir, cmd.Stderr, cmd.Env = folder, &stderr, append(os.Environ(), "SAMPLE="+data)
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return cmd.ProcessState.ExitCode(), stderr.String()
}

func TestRedirectedInputIsNotReplaced(t *testing.T) {
	for _, command := range []string{
		"fit - -o s.svm", "cv - --trace s.svm", "convert - s.svm", "fit /dev/stdin -o s.svm", `fit "$SAMPLE" --weights - -o s.svm`,
	} {
		folder := t.TempDir()
		code, stderr := shell(t, folder, `cp "$SAMPLE" s.svm; lariat `+command+" < s.svm")
		changed, _ := shell(t, folder, `cmp "$SAMPLE" s.svm`)
		if code != exitBadUsage || !strings.Contains(stderr, "s.svm is an input") || changed != 0 {
			t.Errorf("%s: exit code %d, %q; cmp gives %d", command, code, stderr, changed)
		}
	}
}

func TestEveryNameOfADescriptorAppends(t *testing.T) {
	outputs := []string{"/dev/stdout >>", "/dev/fd/1 >>", "link >>", "/dev/fd/3 3>>"}
	if _, err := os.Stat("/proc/self/fd"); err == nil {
		outputs = append(outputs, "/proc/self/fd/1 >>", "/proc/thread-self/fd/1 >>", "/proc/self/fd/3 3>>")
	}
	for _, output := range outputs {
		folder := t.TempDir()
		code, stderr := shell(t, folder, `echo earlier > log; ln -s /dev/stdout link; lariat fit "$SAMPLE" -o `+output+" log")
		log, err := os.ReadFile(filepath.Join(folder, "log"))
		succeed(t, err)
		if model, kept := bytes.CutPrefix(log, []byte("earlier\n")); code != 0 || !kept || !json.Valid(model) {
			t.Errorf("%s: exit code %d, %q; the log is %.200q", output, code, stderr, log)
		}
	}
}

func newFIFO(t *testing.T, name string) string {
	path := filepath.Join(t.TempDir(), name)
	succeed(t, syscall.Mkfifo(path, 0o600))
	return path
}

func quietConsole(stderr io.Writer) *console {
	return &console{stdout: bufio.NewWriter(io.Discard), stderr: stderr}
}

// Whether the signal comes before the wait or during it, nothing else can end these.
func TestSignalEndsAWaitOnAFIFO(t *testing.T) {
	const usuallyWaiting = 50 * time.Millisecond
	fifo := newFIFO(t, "pipe.svm")
	for _, args := range [][]string{
		{"fit", fifo}, {"fit", sample, "--weights", fifo}, {"fit", sample, "--warm-start", fifo}, {"predict", fifo, sample},
	} {
		wantInterrupted(t, usuallyWaiting, args)
	}
	fifo = newFIFO(t, "pipe.svm") // the first has readers now
	for _, args := range [][]string{{"fit", sample, "-o", fifo}, {"convert", sample, fifo}, {"generate", fifo}} {
		wantInterrupted(t, usuallyWaiting, args)
	}
}

func wantInterrupted(t *testing.T, after time.Duration, args []string) {
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(after, cancel).Stop()
	var stderr strings.Builder
	if code := run(ctx, quietConsole(&stderr), args); code != exitInterrupted {
		t.Errorf("%q: exit code %d, %s", args, code, &stderr)
	}
}

func TestAModelGoesThroughAFIFO(t *testing.T) {
	fifo := newFIFO(t, "pipe")
	done := make(chan int)
	go func() { done <- run(t.Context(), quietConsole(io.Discard), []string{"fit", sample, "-o", fifo}) }()
	m, err := lariat.Load(fifo)
	if code := <-done; code != 0 || err != nil || m.Fit.Status != lariat.Converged {
		t.Errorf("exit code %d; read %+v, %v", code, m, err)
	}
}

func generatedCSC(t *testing.T, seed uint64) string {
	path := filepath.Join(t.TempDir(), "data.csc")
	succeed(t, synth.Save(t.Context(), path, synth.Spec{Rows: 100, Cols: 200, NonZeros: 4000, Seed: seed}))
	return path
}

// The weights come through a FIFO, which holds the command still once the data is mapped.
func TestChangingAMappedFile(t *testing.T) {
	other := generatedCSC(t, 2)
	for change, want := range map[string]int{
		": > data.csc": exitBadInput, "cp " + other + " data.csc": exitBadInput,
		"touch -t 202001010000 data.csc": 0, "cp " + other + " new; mv new data.csc": 0,
	} {
		for _, command := range []string{"fit", "cv --lambdas 3"} {
			folder := filepath.Dir(generatedCSC(t, 1))
			code, stderr := shell(t, folder, fmt.Sprintf(
				"mkfifo w; lariat %s data.csc --weights w -o m.json & (%s; yes 1 | head -100) > w 2> /dev/null; wait $!", command, change))
			_, err := os.Stat(filepath.Join(folder, "m.json"))
			oneLine := strings.HasPrefix(stderr, "lariat: data.csc was truncated or overwritten") && strings.Count(stderr, "\n") == 1
			if code != want || (err == nil) != (want == 0) || oneLine == (want == 0) {
				t.Errorf("%s, %s: exit code %d, %.500q; the model: %v", command, change, code, stderr, err)
			}
		}
	}
}

// Here the fault always comes before the watch can notice the change.
func TestAFaultOnAnyGoroutineIsExplained(t *testing.T) {
	path, c := generatedCSC(t, 1), quietConsole(io.Discard)
	cmd := &cobra.Command{RunE: func(cmd *cobra.Command, _ []string) error {
		c.watchMapped(path, func(error) {})
		data, err := dataset.Open(path)
		succeed(t, err)
		defer data.Close()
		succeed(t, os.Truncate(path, 0))
		_, err = lariat.CrossValidate(cmd.Context(), data.X, data.Y, lariat.CVOptions{})
		t.Errorf("there was no fault, and the error is %v", err)
		return nil
	}}
	cmd.SetArgs([]string{})
	if _, err := c.execute(t.Context(), cmd); err == nil || !strings.Contains(err.Error(), "truncated or overwritten") {
		t.Errorf("got %v", err)
	}
}
