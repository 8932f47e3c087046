// Package usage tells a fault in what was asked for from a fault in a file, so that the
// command can give each its exit code.
package usage

import (
	"errors"
	"fmt"
)

type fault struct{ error }

// Errorf returns an error that blames the request.
func Errorf(format string, args ...any) error { return fault{fmt.Errorf(format, args...)} }

// Blamed reports whether err is, or wraps, an error from [Errorf].
func Blamed(err error) bool { return errors.As(err, new(fault)) }
