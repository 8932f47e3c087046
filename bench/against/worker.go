package main

import (
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"

	"github.com/lariat-go/lariat/bench/internal/workload"
)

// errWorkerEnded ends the whole run, where any other error costs one case.
var errWorkerEnded = errors.New("the runner has ended")

// worker is a runner's process, which lives across cases.
type worker struct {
	process  *exec.Cmd
	stdin    io.Closer
	requests *gob.Encoder
	replies  *gob.Decoder
}

func startWorker(program string, args ...string) (*worker, error) {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	stdin, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &worker{cmd, stdin, gob.NewEncoder(stdin), gob.NewDecoder(stdout)}, cmd.Start()
}

func (w *worker) time(request workload.Request) (reply workload.Reply, err error) {
	if err = w.requests.Encode(request); err == nil {
		err = w.replies.Decode(&reply)
	}
	if err != nil {
		return reply, fmt.Errorf("%w: %w", errWorkerEnded, err)
	}
	return reply, nil
}

// stop waits for the runner to end, and so for its profile.
func (w *worker) stop() {
	w.stdin.Close()
	_ = w.process.Wait() // it has printed the reason for any failure
}
