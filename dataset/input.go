package dataset

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/lariat-go/lariat/internal/await"
)

// headBytes is how much of a file is looked at to recognise it.
const headBytes = 64 << 10

var errNilContext = errors.New("the context is nil")

// input is a file being read, with its compression undone.
type input struct {
	ctx     context.Context
	options *Options
	name    string
	format  Format
	r       *bufio.Reader
	// file is set if it is a regular one that holds the content as it is.
	file *os.File
	// size is the length of the file as stored, or −1 if it is not known.
	size int64
	// stored counts the bytes read, before decompression.
	stored  int64
	cleanup []func()
	// side is set if the file goes beside the data, and receives its cells if it is a table.
	side *sideFile
	// held is the memory that counts against the limit beside the matrix.
	held int64
	// inProgress is set during a call of Options.Progress, and stays so if that panics.
	inProgress bool
	// archive is set if the format is a kind of zip archive.
	archive *zipArchive
	// folder is set if the data is in part files.
	folder *folder
}

// openInput opens path and finds its format.
func openInput(ctx context.Context, path string, o *Options) (*input, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	in := &input{ctx: ctx, options: o, name: path, size: -1}
	if path == "-" {
		in.name = "standard input"
	}
	opened := false
	defer func() { // also if Progress panics
		if !opened {
			in.close()
		}
	}()
	if err := in.open(path); err != nil {
		return nil, in.explain(err)
	}
	opened = true
	return in, nil
}

func (in *input) open(path string) error {
	file := os.Stdin
	if path != "-" {
		var err error
		open := func() (*os.File, error) { return os.Open(path) } // a FIFO waits for its writer
		if file, err = await.Call(in.ctx, open, func(f *os.File) { f.Close() }); err != nil {
			return err
		}
		in.cleanup = append(in.cleanup, func() { file.Close() })
	}
	info, err := file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir() && path != "-":
		return in.openFolder(path)
	case info.Mode().IsRegular() && path != "-":
		in.file, in.size = file, info.Size()
		return in.start(file)
	}
	return in.start(in.interruptible(file))
}

// start sets in.r to the content of stored, and in.format to its format.
func (in *input) start(stored io.Reader) error {
	in.r = bufio.NewReaderSize(readerFunc(func(p []byte) (int, error) {
		if err := in.ctx.Err(); err != nil {
			return 0, err
		}
		n, err := stored.Read(p)
		in.advance(int64(n))
		return n, err
	}), headBytes)
	if err := in.unpack(); err != nil || in.archive != nil {
		return err
	}
	return in.recognise()
}

// interruptible lets cancellation end a read that is waiting on a pipe.
func (in *input) interruptible(r io.Reader) io.Reader {
	out, feed := io.Pipe()
	go func() {
		_, err := io.Copy(feed, r)
		feed.CloseWithError(err)
	}()
	stop := context.AfterFunc(in.ctx, func() { feed.CloseWithError(in.ctx.Err()) })
	in.cleanup = append(in.cleanup, func() { stop(); out.Close() })
	return out
}

func (in *input) advance(n int64) {
	in.stored += n
	if n > 0 && in.options.Progress != nil {
		in.inProgress = true
		in.options.Progress(in.stored, in.size)
		in.inProgress = false
	}
}

// head returns the next bytes without consuming them. If there are fewer than
// headBytes, that is all of them.
func (in *input) head() ([]byte, error) {
	head, err := in.r.Peek(headBytes)
	if err == io.EOF {
		err = nil
	}
	return head, err
}

// filter makes r, which reads from the old in.r, the content.
func (in *input) filter(r io.Reader) {
	in.r, in.file = bufio.NewReaderSize(r, headBytes), nil
}

func (in *input) close() {
	for _, release := range in.cleanup {
		release()
	}
}

// explain puts the file's name in front of err.
func (in *input) explain(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == in.name {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", in.name, err)
}

type readerFunc func(p []byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }
