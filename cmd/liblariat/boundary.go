package main

// #include "lariat.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unsafe"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/internal/malformed"
)

var (
	errArgument = errors.New("bad argument")
	errInternal = errors.New("internal error")
)

func badArgument(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errArgument, fmt.Sprintf(format, args...))
}

// respond runs one call, and turns its error or panic into a code and a message.
func respond(out *C.lariat_error, call func() error) C.int {
	err := contain(call)
	if out != nil {
		message := ""
		if err != nil {
			message = err.Error()
		}
		setText(view[byte](&out.message[0], len(out.message)), message)
	}
	return codeOf(err)
}

func contain(call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errInternal, cause)
		}
	}()
	return call()
}

func codeOf(err error) C.int {
	var format *malformed.Error
	switch {
	case err == nil:
		return C.LARIAT_OK
	case errors.Is(err, errInternal):
		return C.LARIAT_INTERNAL
	case errors.Is(err, context.Canceled):
		return C.LARIAT_INTERRUPTED
	case errors.Is(err, lariat.ErrStoppedShort):
		return C.LARIAT_STOPPED_SHORT
	case errors.Is(err, lariat.ErrSeparable):
		return C.LARIAT_SEPARABLE
	case errors.Is(err, errArgument), errors.As(err, new(*lariat.OptionError)):
		return C.LARIAT_BAD_ARGUMENT
	case errors.As(err, &format) && (format.Cause == malformed.OutOfOrder || format.Cause == malformed.Duplicate):
		return C.LARIAT_UNSORTED
	}
	return C.LARIAT_BAD_DATA
}

// setText writes as many whole characters as fit before a closing NUL.
func setText(buffer []byte, text string) {
	text = strings.ToValidUTF8(text[:min(len(text), len(buffer)-1)], "")
	buffer[copy(buffer, text)] = 0
}

// view borrows a C array as a slice of the matching Go type. NULL gives nil.
func view[T, Element any](first *Element, length int) []T {
	if first == nil {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(first)), length)
}
