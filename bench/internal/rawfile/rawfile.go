// Package rawfile helps with the files that benchmarks keep and exchange.
package rawfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
)

// Take reads n little-endian numbers, unless *err is set already.
func Take[T int32 | float64](r *bytes.Reader, n int, err *error) []T {
	if *err == nil && (n < 0 || n > r.Len()) {
		*err = fmt.Errorf("%d numbers do not fit in the %d bytes left", n, r.Len())
	}
	if *err != nil {
		return nil
	}
	numbers := make([]T, n)
	*err = binary.Read(r, binary.LittleEndian, numbers)
	return numbers
}

// Convert copies numbers to another type.
func Convert[To, From int | int32 | int64 | float64](from []From) []To {
	to := make([]To, len(from))
	for k, v := range from {
		to[k] = To(v)
	}
	return to
}

// Write replaces a file whole, so that an interrupted run leaves no half of one.
func Write(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	partial := fmt.Sprintf("%s.%d", path, os.Getpid())
	if err := os.WriteFile(partial, content, 0o644); err != nil {
		return err
	}
	return os.Rename(partial, path)
}
