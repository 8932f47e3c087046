//go:build !linux

package paging

import "os"

// Mapping leaves a file's pages to the system.
type Mapping struct{}

// NewMapping returns the System of a file that is mapped whole.
func NewMapping(*os.File, []byte) *Mapping { return &Mapping{} }

// Close does nothing.
func (*Mapping) Close() {}

// Memory is not known, so no file streams.
func (*Mapping) Memory() int64 { return 0 }

// Request does nothing.
func (*Mapping) Request(Span) {}

// Load does nothing.
func (*Mapping) Load(Span) {}

// Release does nothing.
func (*Mapping) Release(Span) {}
