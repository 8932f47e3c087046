package lariat

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"
)

// callers returns each way of having the library call a function many times.
func callers() map[string]func(ctx context.Context, callback func()) error {
	rows, y := randomRows(60, 12, Squared)
	x := dense(rows)
	all := map[string]func(context.Context, func()) error{}
	all["Fit with Progress"] = func(ctx context.Context, callback func()) error {
		_, err := Fit(ctx, x, y, Options{Solver: "cd", Tol: 1e-12, Progress: func(Progress) { callback() }})
		return err
	}
	all["Fit with Project"] = func(ctx context.Context, callback func()) error {
		_, err := Fit(ctx, x, y, Options{Constraint: &Constraint{Shape: Custom, Project: func([]float64) { callback() }}})
		return err
	}
	for name, options := range map[string]func(func()) PathOptions{
		"Progress": func(f func()) PathOptions { return PathOptions{Options: Options{Progress: func(Progress) { f() }}} },
		"OnModel":  func(f func()) PathOptions { return PathOptions{OnModel: func(*Model) { f() }} },
		"both": func(f func()) PathOptions {
			return PathOptions{Options: Options{Progress: func(Progress) { f() }}, OnModel: func(*Model) { f() }}
		},
	} {
		all["Path with "+name] = func(ctx context.Context, callback func()) error {
			_, err := Path(ctx, x, y, options(callback))
			return err
		}
		for _, threads := range []int{1, 4} {
			all[fmt.Sprintf("CrossValidate on %d with %s", threads, name)] = func(ctx context.Context, callback func()) error {
				o := CVOptions{PathOptions: options(callback)}
				o.Threads = threads
				_, err := CrossValidate(ctx, x, y, o)
				return err
			}
		}
	}
	return all
}

// ending runs f on a goroutine of its own, and says how that ended.
func ending(f func()) (returned bool, cause any) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() { cause = recover() }()
		f()
		returned = true
	}()
	<-done
	return returned, cause
}

// The bubble of synctest fails the test on a deadlock, or on a goroutine left blocked.
func TestACallbackThatDoesNotReturnEndsTheCall(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	thrown := errors.New("thrown")
	exits := map[error]func(){thrown: func() { panic(thrown) }, nil: runtime.Goexit}
	for name, call := range callers() {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				total := 0
				if err := call(t.Context(), func() { total++ }); err != nil || total < 2 {
					t.Fatalf("an undisturbed run made %d calls: %v", total, err)
				}
				for want, exit := range exits {
					for _, last := range []int{1, total / 2, total} {
						calls := 0
						returned, cause := ending(func() {
							_ = call(t.Context(), func() {
								if calls++; calls == last {
									exit()
								}
							})
						})
						synctest.Wait()
						if returned || cause != any(want) || calls != last {
							t.Errorf("leaving call %d with %v: returned is %t, the panic is %v, and there were %d calls", last, want, returned, cause, calls)
						}
					}
				}
			})
		})
	}
}

func TestRelayCancelsItsWorkAndWaitsForIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ended := false
		_, cause := ending(func() {
			callbacks{onModel: func(*Model) { panic("thrown") }}.relay(t.Context(), func(ctx context.Context, c callbacks) {
				c.onModel(nil)
				<-ctx.Done()
				c.onModel(nil)
				ended = true
			})
		})
		if cause != "thrown" || !ended {
			t.Errorf("the panic is %v, and ended is %t", cause, ended)
		}
	})
}
