// Package untrusted holds other projects' decoders to a reader's limits and promises.
package untrusted

import "fmt"

// Budget is what reading a file may use. Its errors say how to raise the limit.
type Budget struct {
	// Hold takes memory, or returns it if bytes is negative. It also fails once reading is cancelled.
	Hold func(bytes int64) error
	// Expand counts decompressed bytes.
	Expand func(bytes int64) error
	// InCallback, if not nil, is set while the caller's own code runs. Its panics are not the file's fault.
	InCallback *bool
}

// Recover, when deferred, turns a library's panic on a damaged file into an error.
func (b Budget) Recover(what string, err *error) {
	if b.InCallback != nil && *b.InCallback {
		return
	}
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the %s is damaged: %v", what, cause)
	}
}
