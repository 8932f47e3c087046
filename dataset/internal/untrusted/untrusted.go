// Package untrusted holds other projects' decoders to a reader's limits and promises.
package untrusted

import "fmt"

// Budget is what reading a file may use. Its errors say how to raise the limit.
type Budget struct {
	// Hold takes memory, or returns it if bytes is negative.
	Hold func(bytes int64) error
	// Expand counts decompressed bytes.
	Expand func(bytes int64) error
}

// Recover, when deferred, turns a library's panic on a damaged file into an error.
func Recover(what string, err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("the %s is damaged: %v", what, cause)
	}
}
