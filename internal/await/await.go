// Package await lets cancellation end the wait for a call that cannot be interrupted, such as
// opening a FIFO that has no writer.
package await

import "context"

// Call returns what call returns, unless ctx ends first. Then call is left to finish, and any
// value that it yields goes to discard.
func Call[T any](ctx context.Context, call func() (T, error), discard func(T)) (T, error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result)
	go func() {
		value, err := call()
		select {
		case done <- result{value, err}:
		case <-ctx.Done():
			if err == nil {
				discard(value)
			}
		}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}
