package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lariat-go/lariat"
)

const sample = "../../testdata/sample.svm"

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"lariat": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			path, err := filepath.Abs(sample)
			env.Setenv("SAMPLE", path)
			env.Setenv("CLINIC", filepath.Join(filepath.Dir(path), "clinic"))
			root := filepath.Dir(filepath.Dir(path))
			env.Setenv("FILES", filepath.Join(root, "cmd", "lariat", "testdata", "files"))
			env.Setenv("TABLES", filepath.Join(root, "dataset", "testdata", "tables"))
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "unquote-go": unquoteGo},
	})
}

// exits runs a command, and requires an exit code: exits CODE COMMAND ARGUMENT...
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("want exit code %s, got %v", args[0], err)
	}
}

// unquoteGo turns the escapes in a file, such as \x1b, into their bytes.
func unquoteGo(ts *testscript.TestScript, _ bool, args []string) {
	text, err := strconv.Unquote(`"` + strings.ReplaceAll(ts.ReadFile(args[0]), "\n", `\n`) + `"`)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}

// watcher is a terminal whose user presses Ctrl-C on seeing a cue.
type watcher struct {
	screen    bytes.Buffer
	cue       string
	interrupt func()
}

func (w *watcher) Write(p []byte) (int, error) {
	if bytes.Contains(p, []byte(w.cue)) {
		w.interrupt()
	}
	return w.screen.Write(p)
}

func TestInterruptAtTheProgressBarWritesTheModel(t *testing.T) {
	for command, cue := range map[string]string{"fit": "epoch 0, gap", "cv": "fit 1 of 500"} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		terminal, path := &watcher{cue: cue, interrupt: cancel}, filepath.Join(t.TempDir(), "model.json")
		c := &console{stdout: bufio.NewWriter(io.Discard), stderr: terminal, terminal: true}
		code := run(ctx, c, []string{command, sample, "-o", path})
		if screen := terminal.screen.String(); code != exitInterrupted || !strings.Contains(screen, "reading") || !strings.Contains(screen, "\rlariat: stopped short") {
			t.Fatalf("%s: exit code %d, after %q", command, code, screen)
		}
		m, err := lariat.Load(path)
		if err != nil || m.Fit.Gap == nil || command == "fit" && m.Fit.Status != "interrupted" {
			t.Errorf("%s wrote %+v, %v", command, m, err)
		}
	}
}

func TestSignalEndsAWaitOnStandardInput(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot send a process an interrupt")
	}
	cmd := exec.CommandContext(t.Context(), "lariat", "fit", "-")
	stdin, err := cmd.StdinPipe()
	if err := errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	// Once more than a pipe's worth is taken, the command is listening for signals.
	_, err = stdin.Write(bytes.Repeat([]byte("1 1:1\n"), 1<<18))
	if err := errors.Join(err, cmd.Process.Signal(os.Interrupt)); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("the command ended with %v", err)
	}
}
