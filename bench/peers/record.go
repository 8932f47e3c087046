package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/lariat-go/lariat/bench/internal/rawfile"
)

// record is what is kept of a case's peers between runs.
type record struct {
	// Trials is keyed by peer, version and mode.
	Trials map[string][]trial
	// Cells is keyed by peer. It holds the latest times, and is nil while calibration is unfinished.
	Cells    map[string]cell
	Versions map[string]string

	path string
}

func readRecord(path string) (*record, error) {
	r := &record{Trials: map[string][]trial{}, Versions: map[string]string{}, path: path}
	return r, readJSON(path, r)
}

func (r *record) key(e *entrant) string {
	return fmt.Sprintf("%s %s %s", e.solver, r.Versions[e.solver], e.mode)
}

func (r *record) save() error { return writeJSON(r.path, r) }

// readJSON leaves value as it is if there is no file.
func readJSON(path string, value any) error {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err == nil {
		if err = json.Unmarshal(text, value); err != nil {
			return fmt.Errorf("%s is damaged, so delete it: %w", path, err)
		}
	}
	return err
}

func writeJSON(path string, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return rawfile.Write(path, text)
}
