package libsvm

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

const (
	chunkBytes = 1 << 19
	// One reader cannot feed more parsers than this, and each holds a chunk.
	maxParsers = 32
	// A chunk that is longer than this is mostly one line, and is parsed with no other in memory.
	longChunkBytes = 8 * chunkBytes
	// memoryPerByte is the most that a byte of a line costs: its growing text, and pairs being sorted.
	memoryPerByte = 10
)

// job is a chunk of whole lines on its way through a parser.
type job struct {
	text  []byte
	batch Batch
	err   *Error
	done  chan struct{}
}

// Read parses r on up to the given number of goroutines. It passes the rows to
// use in order, on the caller's goroutine. A fault in the text is an [*Error].
func Read(r io.Reader, settings Settings, threads int, use func(Batch) error) error {
	threads = min(threads, maxParsers)
	running := make(chan struct{}, threads)
	var queue []*job
	defer func() {
		for _, j := range queue {
			<-j.done
		}
	}()

	lines := 0
	finishOldest := func() (spare []byte, err error) {
		j := queue[0]
		queue = queue[1:]
		<-j.done
		if j.err != nil {
			return nil, &Error{lines + j.err.Line, j.err.Err}
		}
		lines += j.batch.lines
		return j.text, use(j.batch)
	}

	chunks := chunker{r: r, maxLineBytes: settings.MaxLineBytes, afford: settings.Afford}
	var spare []byte
	var readErr, err error
	for {
		j := &job{done: make(chan struct{})}
		if j.text, readErr = chunks.next(spare); readErr != nil {
			break
		}
		queue, spare = append(queue, j), nil
		go func() {
			running <- struct{}{}
			j.batch, j.err = parse(j.text, settings)
			<-running
			close(j.done)
		}()
		for len(queue) > 2*threads || len(queue) > 0 && len(j.text) > longChunkBytes {
			if spare, err = finishOldest(); err != nil {
				return err
			}
		}
	}

	for len(queue) > 0 {
		if _, err := finishOldest(); err != nil {
			return err
		}
	}
	switch {
	case errors.Is(readErr, io.EOF):
		return nil
	case chunks.refused:
		return &Error{lines + 1, readErr}
	}
	return readErr
}

// chunker cuts a stream after newlines.
type chunker struct {
	r            io.Reader
	maxLineBytes int
	carried      []byte // the start of a line that the last chunk left out
	err          error  // that ended the stream
	afford       func(bytes int64) error
	refused      bool // a line was too long
}

func (c *chunker) checkLine(length int) error {
	switch {
	case length > c.maxLineBytes:
		return ErrLineTooLong
	case length > chunkBytes:
		return c.afford(memoryPerByte * int64(length))
	}
	return nil
}

// next returns one or more whole lines, in buffer if they fit.
func (c *chunker) next(buffer []byte) ([]byte, error) {
	text := append(buffer[:0], c.carried...)
	c.carried = c.carried[:0]
	for c.err == nil {
		if err := c.checkLine(len(text)); err != nil {
			c.refused = true
			return nil, err
		}
		searched := len(text)
		text = slices.Grow(text, chunkBytes/2)
		for len(text) < min(cap(text), searched+chunkBytes) && c.err == nil {
			var n int
			n, c.err = c.r.Read(text[len(text):min(cap(text), searched+chunkBytes)])
			text = text[:len(text)+n]
		}
		if last := bytes.LastIndexByte(text[searched:], '\n'); last >= 0 {
			end := searched + last + 1
			c.carried = append(c.carried, text[end:]...)
			return text[:end], nil
		}
	}
	if errors.Is(c.err, io.EOF) && len(text) > 0 {
		return append(text, '\n'), nil
	}
	return nil, c.err
}
