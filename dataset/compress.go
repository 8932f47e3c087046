package dataset

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

type compression struct {
	name, extension string
	// signature matches the first bytes, written in hexadecimal.
	signature *regexp.Regexp
	// reader refuses a window or dictionary that would take more than memory.
	reader func(r io.Reader, memory int64) (io.Reader, error)
	writer func(io.Writer) (io.WriteCloser, error)
}

var compressions = []compression{
	{
		"gzip", ".gz", regexp.MustCompile(`^1f8b`),
		func(r io.Reader, _ int64) (io.Reader, error) { return gzip.NewReader(r) },
		func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		// "BZh" could start a header, so match the first block's mark too.
		"bzip2", ".bz2", regexp.MustCompile(`^425a683[1-9](314159|177245)`),
		func(r io.Reader, _ int64) (io.Reader, error) { return bzip2.NewReader(r), nil },
		nil,
	},
	{
		"xz", ".xz", regexp.MustCompile(`^fd377a585a00`),
		newXZReader,
		func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
	{
		// Parallel compressors start with a skippable frame.
		"zstd", ".zst", regexp.MustCompile(`^(28b52ffd|5.2a4d18)`),
		newZstdReader,
		func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
	},
}

// The range of windows that both zstd and xz can be asked to allow.
const (
	leastWindow    = 4 << 10
	greatestWindow = 1<<32 - 1
)

func windowWithin(memory int64) int64 { return min(max(memory, leastWindow), greatestWindow) }

// newZstdReader starts no goroutines, so the decoder needs no closing.
func newZstdReader(compressed io.Reader, memory int64) (io.Reader, error) {
	return zstd.NewReader(compressed, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(uint64(windowWithin(memory))))
}

// newXZReader also checks for the footer. The library does not miss it, and so
// takes a file that is cut between two blocks for a whole one.
func newXZReader(compressed io.Reader, memory int64) (io.Reader, error) {
	var tail []byte // the last bytes before any padding
	r, err := xz.ReaderConfig{DictCap: int(min(windowWithin(memory), math.MaxInt))}.NewReader(bufio.NewReader(readerFunc(func(p []byte) (int, error) {
		n, err := compressed.Read(p)
		unpadded := bytes.TrimRight(p[:n], "\x00")
		tail = append(tail, unpadded[max(len(unpadded)-2, 0):]...)
		tail = tail[max(len(tail)-2, 0):]
		return n, err
	})))
	return readerFunc(func(p []byte) (int, error) {
		n, err := r.Read(p)
		if errors.Is(err, io.EOF) && string(tail) != "YZ" {
			err = io.ErrUnexpectedEOF
		}
		return n, err
	}), err
}

// decompress undoes the compression that the content shows, if any.
func (in *input) decompress() error {
	head, err := in.head()
	if err != nil {
		return err
	}
	start := fmt.Sprintf("%.8x", head)
	for _, c := range compressions {
		if !c.signature.MatchString(start) {
			continue
		}
		r, err := c.reader(in.r, in.maxMemory())
		if err != nil {
			return in.archiveError(c.name, err)
		}
		in.filter(in.expanding(c.name, r))
		break
	}
	return nil
}

// expanding holds a decompressor to the limit, and words its errors.
func (in *input) expanding(name string, r io.Reader) io.Reader {
	var expanded int64
	var failed error
	return readerFunc(func(p []byte) (n int, err error) {
		if failed != nil {
			return 0, failed
		}
		n, err = r.Read(p)
		expanded += int64(n)
		switch limits, compressed := in.options.Limits, in.storedSize(); {
		case expanded > limits.maxDecompressed(compressed):
			failed = limits.expandsTooFar(name, compressed)
			return 0, failed
		case in.ctx.Err() != nil:
			failed = in.ctx.Err()
		case err == io.EOF:
			failed = err
		case err != nil:
			failed = in.archiveError(name, err)
		}
		return n, failed
	})
}

// unknownXZFilter matches errors that the library gives no type, once a header has passed its checksum.
var unknownXZFilter = regexp.MustCompile(`unsupported filter count|invalid filter id`)

func (in *input) archiveError(name string, err error) error {
	switch {
	case in.ctx.Err() != nil:
		return in.ctx.Err()
	case errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF):
		return fmt.Errorf("the %s data is truncated", name)
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded) || errors.As(err, new(*lzma.ErrDictSize)):
		return fmt.Errorf("the %s data needs a window over the limit of %d bytes; raise it with --max-memory-bytes", name, in.maxMemory())
	case errors.Is(err, zstd.ErrUnknownDictionary):
		return errors.New("the zstd data needs a separate dictionary, which is not supported: decompress it with zstd -D")
	case name == "xz" && unknownXZFilter.MatchString(err.Error()):
		return errors.New("the xz data uses a filter other than LZMA2, such as delta or BCJ, which is not supported: decompress it with xz -d")
	}
	return fmt.Errorf("the %s data is damaged or truncated: %w", name, err)
}
