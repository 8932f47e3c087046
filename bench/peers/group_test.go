//go:build unix

package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestStoppingAWorkerEndsTheRunsThatItForked(t *testing.T) {
	w := &worker{peer: &peer{pip: "fake", venv: "fake"}, dir: t.TempDir()}
	// The run holds the pipe of replies, on descriptor 4, and would write to it again.
	const script = "#!/bin/sh\n(echo forked; sleep 30; echo survived) >&4 &\nwait\n"
	if err := os.MkdirAll(filepath.Dir(w.python(w.dir)), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(w.python(w.dir), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := w.start(); err != nil {
		t.Fatal(err)
	}
	if reply := <-w.replies; reply != "forked" {
		t.Fatalf("the worker said %q", reply)
	}
	w.stop()
	if reply, open := <-w.replies; open {
		t.Errorf("the run said %q after its worker was stopped", reply)
	}
}
