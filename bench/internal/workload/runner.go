package workload

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"runtime"
	"time"
)

// timeLimit ends a call that a change has broken. The slowest case takes seconds.
const timeLimit = time.Minute

// Request asks a runner to time one call at Lariat's default tolerance.
type Request struct {
	Call
	// Table is the path of the table's file.
	Table   string
	Threads int
}

// Reply is a runner's answer.
type Reply struct {
	Seconds float64
	Fits    []Fit
	// Failure is the call's error, as when a fit did not converge.
	Failure string
}

// Fit is what is compared of one model.
type Fit struct{ Lambda, Objective, Gap, Epochs float64 }

// Serve answers a gob stream of requests until it ends. It keeps the latest table in memory.
func Serve(ctx context.Context, requests io.Reader, replies io.Writer) error {
	decoder, encoder := gob.NewDecoder(requests), gob.NewEncoder(replies)
	var table *Table
	for {
		var request Request
		err := decoder.Decode(&request)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil && (table == nil || table.Path != request.Table) {
			table, err = ReadTable(request.Table)
		}
		if err == nil {
			err = encoder.Encode(request.time(ctx, table))
		}
		if err != nil {
			return err
		}
	}
}

func (r Request) time(ctx context.Context, t *Table) Reply {
	options := r.Options(0)
	options.Threads, options.Timeout = r.Threads, timeLimit
	// The collector gets no core of its own, and none of the garbage from before.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(r.Threads))
	runtime.GC()

	begin := time.Now()
	models, err := r.Make(ctx, t, options)
	reply := Reply{Seconds: time.Since(begin).Seconds()}
	if err != nil {
		return Reply{Failure: err.Error()}
	}
	for _, m := range models {
		if m.Fit.Gap == nil {
			return Reply{Failure: "a model has no duality gap"}
		}
		reply.Fits = append(reply.Fits, Fit{m.Lambda, m.Fit.Objective, *m.Fit.Gap, m.Fit.Epochs})
	}
	return reply
}
