package lariat

import (
	"context"

	"github.com/lariat-go/lariat/internal/lanes"
	"github.com/lariat-go/lariat/internal/parallel"
)

// callbacks holds the caller's functions. Either may be nil.
type callbacks struct {
	progress func(Progress)
	onModel  func(*Model)
}

// handover is a callback that its goroutine waits to have made.
type handover struct {
	call func()
	done chan struct{}
}

// relay runs work, and gives it callbacks that any goroutine may call, since they are
// made on this one. So they never overlap, and a panic or a runtime.Goexit in one unwinds
// the caller's own stack. On the way it cancels the work, and waits for it to end.
func (c callbacks) relay(ctx context.Context, work func(context.Context, callbacks)) {
	ctx, cancel := context.WithCancel(ctx)
	waiting := make(chan handover)
	var panicked any
	go func() {
		defer close(waiting)
		panicked = parallel.Catch(func() { work(ctx, callbacks{relayed(c.progress, waiting), relayed(c.onModel, waiting)}) })
	}()

	var current handover
	defer func() {
		cancel()
		if current.done != nil { // its call did not return
			close(current.done)
		}
		for dropped := range waiting {
			close(dropped.done)
		}
	}()
	for current = range waiting {
		current.call()
		close(current.done)
		current = handover{}
	}
	if panicked != nil {
		panic(panicked)
	}
}

func relayed[T any](callback func(T), waiting chan<- handover) func(T) {
	if callback == nil {
		return nil
	}
	return func(value T) {
		done := make(chan struct{})
		waiting <- handover{func() { callback(value) }, done}
		<-done
	}
}

// turns makes the callbacks of folds that take turns on one thread in the order of the folds.
// Nothing else tells the caller which fold a model is from.
type turns struct {
	callbacks
	current int // the fold whose calls are made at once
	held    [lanes.Width][]func()
	ended   [lanes.Width]bool
}

// of returns the callbacks for one of a group's folds.
func (t *turns) of(fold int) callbacks {
	return callbacks{inTurn(t, fold, t.progress), inTurn(t, fold, t.onModel)}
}

func inTurn[T any](t *turns, fold int, callback func(T)) func(T) {
	if callback == nil {
		return nil
	}
	return func(value T) {
		if fold == t.current {
			callback(value)
		} else {
			t.held[fold] = append(t.held[fold], func() { callback(value) })
		}
	}
}

// end says that a fold has made its last call.
func (t *turns) end(fold int) {
	t.ended[fold] = true
	for t.ended[t.current] && t.current+1 < lanes.Width {
		t.current++
		for _, call := range t.held[t.current] {
			call()
		}
		t.held[t.current] = nil
	}
}
