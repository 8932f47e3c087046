//go:build cgo

package main

import (
	"errors"
	"strings"
	"testing"
)

func TestAPanicBecomesAnError(t *testing.T) {
	err := contain(func() error { panic("out of cheese") })
	if !errors.Is(err, errInternal) || !strings.Contains(err.Error(), "out of cheese") {
		t.Errorf("got %v", err)
	}
}

func TestALongMessageIsCutBetweenCharacters(t *testing.T) {
	buffer := []byte("xxxx")
	setText(buffer, "λλ")
	if got := string(buffer[:3]); got != "λ\x00" {
		t.Errorf("got %q", got)
	}
}
