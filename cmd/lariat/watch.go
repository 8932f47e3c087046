package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/dataset"
	"github.com/lariat-go/lariat/internal/cscfile"
	"github.com/lariat-go/lariat/internal/parallel"
)

const (
	// watchInterval is short because the kernels trust indices that were checked when the file was opened.
	watchInterval = 10 * time.Millisecond
	// fingerprintBytes takes in a .csc file's header, and so the checksums of all its sections.
	fingerprintBytes = 256
)

// mappedFile watches a .csc file. It is mapped and not loaded, so a program that writes to it
// changes the matrix in mid-fit, or makes reading it fault. A nil *mappedFile never changes.
type mappedFile struct {
	file        *os.File // open, so that replacing it by a rename, which is safe, goes unseen
	fingerprint []byte
	done        chan struct{}

	mutex   sync.Mutex
	last    os.FileInfo
	touched bool  // it was written to, if only with the same contents
	err     error // set once the contents differ
}

// watchMapped calls onChange, on another goroutine, if path is a .csc file and its contents change.
func (c *console) watchMapped(path string, onChange func(error)) {
	info, err := os.Stat(path)
	if err != nil || path == "-" || !info.Mode().IsRegular() {
		return
	}
	file, err := os.Open(path)
	if err != nil {
		return // the reader reports it
	}
	m := &mappedFile{file: file, fingerprint: fingerprint(file), last: info, done: make(chan struct{})}
	if !strings.HasPrefix(string(m.fingerprint), cscfile.Magic) {
		file.Close()
		return
	}
	c.mapped = m
	go m.poll(onChange)
}

func fingerprint(file *os.File) []byte {
	start := make([]byte, fingerprintBytes)
	n, _ := file.ReadAt(start, 0) // a short read is a different fingerprint
	return start[:n]
}

func (m *mappedFile) poll(onChange func(error)) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for {
		select {
		case <-m.done:
			return
		case <-ticker.C:
		}
		if err := m.check(); err != nil {
			onChange(err)
			return
		}
	}
}

// check returns an error if the file's contents have changed.
func (m *mappedFile) check() error {
	if m == nil {
		return nil
	}
	m.mutex.Lock()
	defer m.mutex.Unlock()
	now, err := m.file.Stat()
	if m.err != nil || err != nil || now.Size() == m.last.Size() && now.ModTime().Equal(m.last.ModTime()) {
		return m.err
	}
	m.touched = true
	if now.Size() != m.last.Size() || !bytes.Equal(fingerprint(m.file), m.fingerprint) || !m.sound() {
		m.err = m.changed()
	}
	m.last = now
	return m.err
}

// sound verifies the checksums again, so that a mere touch does not end a long fit.
func (m *mappedFile) sound() (ok bool) {
	parallel.Catch(func() {
		data, err := dataset.OpenWith(context.Background(), m.file.Name(), dataset.Options{
			Response: dataset.SkipResponse, Limits: dataset.Limits{Rows: csc.MaxDim, Cols: csc.MaxDim},
		})
		ok = err == nil && data.Close() == nil
	})
	return ok
}

func (m *mappedFile) changed() error {
	return fmt.Errorf("%s was truncated or overwritten while in use; to replace a .csc file safely, write a new one and rename it", m.file.Name())
}

// finish ends the watch. It returns an error if the file changed, or if the command
// panicked and a write to the file could be why.
func (m *mappedFile) finish(panicked bool) error {
	if m == nil {
		return nil
	}
	defer m.file.Close()
	close(m.done)
	err := m.check()
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if panicked && m.touched {
		return m.changed()
	}
	return err
}
