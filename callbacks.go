package lariat

import "context"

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
	go func() {
		defer close(waiting)
		work(ctx, callbacks{relayed(c.progress, waiting), relayed(c.onModel, waiting)})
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
