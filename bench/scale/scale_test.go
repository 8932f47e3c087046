package main

import (
	"context"
	"errors"
	"os"
	"testing"
)

func TestTheFilesAreRemovedHoweverATrialEnds(t *testing.T) {
	*directory, *columns, *rowLength = t.TempDir(), 500, 10
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := measureSize(t.Context(), 5000); err != nil {
		t.Error(err)
	}
	if _, err := measureSize(cancelled, 5000); !errors.Is(err, context.Canceled) {
		t.Errorf("an interrupt gave %v", err)
	}
	failing := newTrial(t.Context(), 5000)
	failing.generate()
	failing.step("fit", func() error { panic("a fault") })
	failing.close()
	if failing.err == nil {
		t.Error("a panic was lost")
	}
	if left, err := os.ReadDir(*directory); err != nil || len(left) > 0 {
		t.Errorf("left %v: %v", left, err)
	}
}

func TestTheSizePastMemoryNeedsRoom(t *testing.T) {
	if lacksRoom(30e9, 31e9) == "" || lacksRoom(0, 31e9) == "" || lacksRoom(30e9, 60e9) != "" {
		t.Error("the room was misjudged")
	}
}
