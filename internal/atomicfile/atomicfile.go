// Package atomicfile replaces a file all at once, so that a failure or a kill
// leaves the earlier contents whole.
package atomicfile

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// File is output on its way to a path. End it with Commit or Abort.
type File struct {
	file   *os.File
	path   string // as the caller gave it
	target string // what Commit replaces, or "" when writing in place
	done   bool
}

// Create starts a temporary file beside path. Call it before the work that
// fills it, so that a path that cannot be written is reported first.
//
// A symbolic link is followed, and an existing file keeps its permissions.
// Devices, pipes, open descriptors and "-" (standard output) cannot be replaced,
// and are written in place. Cancelling ctx ends the wait for a FIFO's reader.
func Create(ctx context.Context, path string) (*File, error) {
	f := &File{path: path}
	if err := f.open(ctx); err != nil {
		return nil, f.explain(err)
	}
	return f, nil
}

func (f *File) open(ctx context.Context) (err error) {
	if f.path == "" {
		return errors.New("the path is empty")
	}
	target := followLinks(f.path)
	if f.file = standardStream(target); f.file != nil {
		return nil
	}

	number, _ := descriptor(target)
	existing, err := os.Stat(f.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case existing.IsDir():
		return syscall.EISDIR
	case existing.Mode()&fs.ModeNamedPipe != 0 && number == "":
		f.file, err = openFIFO(ctx, f.path)
		return err
	default:
		// Renaming would replace even a read-only file, so ask for it first.
		file, err := os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return err
		}
		if !existing.Mode().IsRegular() || number != "" {
			f.file = file
			return nil
		}
		file.Close()
	}

	f.target = target
	directory, _ := filepath.Split(f.target)
	f.file, err = os.OpenFile(directory+".lariat-"+rand.Text()[:12]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && existing != nil {
		_ = f.file.Chmod(existing.Mode().Perm()) // some file systems have no permissions
	}
	return err
}

// followLinks is filepath.EvalSymlinks for a target that need not exist yet. It
// stops at an open descriptor, whose link is not the same as writing to it.
func followLinks(path string) string {
	const maxLinks = 255
	for range maxLinks {
		next, err := os.Readlink(path)
		if number, _ := descriptor(path); err != nil || number != "" || path == "-" {
			break
		}
		if !filepath.IsAbs(next) {
			// Not Join: it would cancel ".." against a linked directory.
			directory, _ := filepath.Split(path)
			next = directory + next
		}
		path = next
	}
	return path
}

// Write implements io.Writer.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.explain(err)
}

// WriteAt implements io.WriterAt.
func (f *File) WriteAt(p []byte, offset int64) (int, error) {
	n, err := f.file.WriteAt(p, offset)
	return n, f.explain(err)
}

// ScratchDir returns a directory for working files as large as the output at path.
func ScratchDir(path string) string {
	target := followLinks(path)
	if info, err := os.Stat(target); err == nil && !info.Mode().IsRegular() || standardStream(target) != nil {
		return os.TempDir()
	}
	if number, _ := descriptor(target); number != "" {
		return os.TempDir()
	}
	return filepath.Dir(target)
}

// Commit flushes what was written to disk and moves it to the path.
func (f *File) Commit() error {
	if f.done {
		return f.explain(fs.ErrClosed)
	}
	f.done = true
	if f.target == "" {
		return f.explain(f.close())
	}
	err := f.file.Sync()
	if closeErr := f.close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = os.Rename(f.file.Name(), f.target)
	}
	if err != nil {
		os.Remove(f.file.Name())
	}
	return f.explain(err)
}

// Abort discards what was written. It does nothing after Commit or on a nil
// File, so it can be deferred.
func (f *File) Abort() {
	if f == nil || f.done {
		return
	}
	f.done = true
	_ = f.close() // the contents no longer matter
	if f.target != "" {
		os.Remove(f.file.Name())
	}
}

func (f *File) close() error {
	if f.file == os.Stdout || f.file == os.Stderr {
		return nil
	}
	return f.file.Close()
}

// explain names the caller's path in place of the temporary one.
func (f *File) explain(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}
