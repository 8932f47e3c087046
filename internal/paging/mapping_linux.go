package paging

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// requestBytes is Linux's default readahead, past which it may ignore the rest of a request.
const requestBytes = 128 << 10

var pageBytes = int64(os.Getpagesize())

// Mapping is the System of a mapped file. Its calls are hints, so their errors are dropped.
type Mapping struct {
	content    []byte
	descriptor int // its own, or −1
}

// NewMapping returns the System of a file that is mapped whole. The file may then be closed.
func NewMapping(file *os.File, content []byte) *Mapping {
	descriptor, err := unix.FcntlInt(file.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		descriptor = -1
	}
	return &Mapping{content, descriptor}
}

// Close ends the use of the file.
func (m *Mapping) Close() {
	_ = unix.Close(m.descriptor)
	m.descriptor = -1
}

// Memory returns what the machine and the process's control groups leave it.
func (*Mapping) Memory() int64 { return availableMemory(os.DirFS("/")) }

// Request starts to read a span.
func (m *Mapping) Request(s Span) {
	for at := s.From &^ (pageBytes - 1); at < s.To; at += requestBytes {
		_ = unix.Madvise(m.content[at:min(at+requestBytes, s.To)], unix.MADV_WILLNEED)
	}
}

// Load reads a byte of each page of a span.
func (m *Mapping) Load(s Span) {
	var sum byte
	for at := s.From &^ (pageBytes - 1); at < s.To; at += pageBytes {
		sum += m.content[at]
	}
	runtime.KeepAlive(sum)
}

// Release unmaps the pages that lie wholly in a span, without which the cache would keep them.
func (m *Mapping) Release(s Span) {
	from, to := (s.From+pageBytes-1)&^(pageBytes-1), s.To&^(pageBytes-1)
	if from < to {
		_ = unix.Madvise(m.content[from:to], unix.MADV_DONTNEED)
		_ = unix.Fadvise(m.descriptor, from, to-from, unix.FADV_DONTNEED)
	}
}
