package main

// #include "split.h"
import "C"

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"unsafe"

	"github.com/lariat-go/lariat/internal/split"
	"github.com/lariat-go/lariat/solvers"
)

// The kinds of turn. All but a question are JSON.
const (
	turnQuestion = iota
	turnProgress
	turnOutcome
)

// turn is what a fit says before it waits.
type turn struct {
	kind int
	data []byte
	err  error
}

// dialogue is a fit that waits for its caller between turns. So the caller reaches the cluster from
// its own thread, where a callback could neither raise an exception nor take a signal.
type dialogue struct {
	replies chan []byte
	turns   chan turn
	cancel  context.CancelFunc
}

// dialogues holds those that have not ended, under names that the caller chose.
var dialogues sync.Map

//export goLariatSplitBegin
func goLariatSplitBegin(name C.uint64_t, given C.split_bytes, rows C.int64_t, y, weights *C.double, out *C.lariat_error) C.int {
	return respond(out, func() error {
		var job split.Job
		if err := json.Unmarshal(borrow(given), &job); err != nil {
			return err
		}
		cluster := split.Cluster{Y: slices.Clone(view[float64](y, int(rows))), Weights: slices.Clone(view[float64](weights, int(rows)))}
		ctx, cancel := context.WithCancel(context.Background())
		d := &dialogue{make(chan []byte), make(chan turn), cancel}
		dialogues.Store(name, d)
		go d.run(ctx, job, cluster)
		return nil
	})
}

// goLariatSplitStep replies to the last turn, and waits for the next.
//
//export goLariatSplitStep
func goLariatSplitStep(name C.uint64_t, reply C.split_bytes, cancel, kind *C.int, data *C.split_bytes, out *C.lariat_error) C.int {
	return respond(out, func() error {
		found, ok := dialogues.Load(name)
		if !ok {
			return badArgument("the fit has ended, or began in another process")
		}
		d := found.(*dialogue)
		ctx, stop := watch((*int32)(unsafe.Pointer(cancel)))
		defer stop()
		d.replies <- borrow(reply)
		select {
		case <-ctx.Done():
			goLariatSplitEnd(name)
			return ctx.Err()
		case t := <-d.turns:
			if t.kind == turnOutcome {
				goLariatSplitEnd(name)
			}
			*kind, *data = C.int(t.kind), hand(t.data)
			return t.err
		}
	})
}

// goLariatSplitEnd returns once the fit has stopped.
//
//export goLariatSplitEnd
func goLariatSplitEnd(name C.uint64_t) {
	if found, ok := dialogues.LoadAndDelete(name); ok {
		d := found.(*dialogue)
		d.cancel()
		for open := true; open; {
			_, open = <-d.turns
		}
	}
}

func (d *dialogue) run(ctx context.Context, job split.Job, cluster split.Cluster) {
	defer close(d.turns)
	reply := func() ([]byte, error) {
		select {
		case data := <-d.replies:
			return data, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	cluster.Ask = func(question []byte) ([]byte, error) {
		d.turns <- turn{kind: turnQuestion, data: question}
		return reply()
	}
	cluster.Tell = func(p split.Progress) {
		data, err := json.Marshal(p)
		d.turns <- turn{turnProgress, data, err}
		_, _ = reply() // the fit sees a cancellation for itself
	}
	last := turn{kind: turnOutcome}
	last.err = contain(func() (err error) {
		var outcome struct {
			Results []solvers.Result
			Rounds  int
		}
		if _, err = reply(); err == nil {
			outcome.Results, outcome.Rounds, err = split.Fit(ctx, job, cluster)
		}
		if err == nil {
			last.data, err = json.Marshal(outcome)
		}
		return err
	})
	d.turns <- last
}
