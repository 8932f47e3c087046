package atomicfile

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

// IsStdout reports whether path is "-", or leads to this process's descriptor 1.
func IsStdout(path string) bool { return standardStream(followLinks(path)) == os.Stdout }

// standardStream returns the stream that path names, or nil.
func standardStream(path string) *os.File {
	switch number, own := descriptor(path); {
	case path == "-" || path == "/dev/stdout" || own && number == "1":
		return os.Stdout
	case path == "/dev/stderr" || own && number == "2":
		return os.Stderr
	}
	return nil
}

var descriptorFolder = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd$`)

// descriptor returns the number of the open file that path names, as /dev/fd/3 and
// /proc/self/fd/3 do, or "". It also says whether that is one of this process's.
func descriptor(path string) (number string, own bool) {
	folder, number := filepath.Split(path)
	if resolved, err := filepath.EvalSymlinks(folder); err == nil {
		folder = resolved
	}
	match := descriptorFolder.FindStringSubmatch(filepath.Clean(folder))
	if match == nil {
		return "", false
	}
	return number, match[1] == "" || match[1] == strconv.Itoa(os.Getpid())
}

// readerPoll is too short for a person to notice, and long enough to cost nothing.
const readerPoll = 10 * time.Millisecond

// openFIFO waits for a reader, which a plain open would do past any signal. A reader that is
// already there is served even after ctx has ended, so that it gets an interrupted fit's model.
func openFIFO(ctx context.Context, path string) (*os.File, error) {
	for {
		probe, err := os.OpenFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		if err == nil {
			defer probe.Close() // last, or the reader would see the end of the file
			return os.OpenFile(path, os.O_WRONLY, 0)
		}
		if !errors.Is(err, syscall.ENXIO) {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(readerPoll):
		}
	}
}
