package dataset

import (
	"bytes"
	"fmt"
	"io"
	"math"
)

// What a matrix costs at the peak of reading, when it is held both as it arrived and by columns.
const (
	bytesPerRow   = 32
	bytesPerEntry = 32
)

const (
	// baseMemory lets every file take this much, however small it is.
	baseMemory = 512 << 20
	// memoryPerByte is beyond what real data expands to, and far below what a crafted file can.
	memoryPerByte = 500
	// memoryPerTextByte is the most that text can cost: two bytes can be a row or an entry.
	memoryPerTextByte = bytesPerEntry / 2
)

// maxMemory is the most memory that reading a file of the given size may take.
func (l Limits) maxMemory(stored int64) int64 {
	if l.MemoryBytes != 0 {
		return l.MemoryBytes
	}
	vouchedFor := min(l.DecompressedBytes, math.MaxInt64/memoryPerTextByte)
	return max(baseMemory+memoryPerByte*stored, memoryPerTextByte*vouchedFor)
}

// storedSize is the length of the file, or of as much of a pipe as has come.
func (in *input) storedSize() int64 { return max(in.size, in.stored) }

func (in *input) maxMemory() int64 { return in.options.Limits.maxMemory(in.storedSize()) }

// afford refuses to take more bytes than the limit leaves beside those that are held.
func (in *input) afford(bytes int64) error {
	if limit := in.maxMemory(); bytes > limit-in.held {
		return fmt.Errorf("reading the file takes more memory than the limit of %d bytes; raise it with --max-memory-bytes", limit)
	}
	return nil
}

// hold counts bytes against the limit until a negative call returns them.
func (in *input) hold(bytes int64) error {
	if err := in.afford(bytes); err != nil && bytes > 0 {
		return err
	}
	in.held += bytes
	return nil
}

// affordMatrix is afford for the rows and entries that have been read so far.
func (in *input) affordMatrix(rows, entries int) error {
	return in.afford(matrixBytes(rows, entries))
}

func matrixBytes(rows, entries int) int64 {
	return bytesPerRow*int64(rows) + bytesPerEntry*int64(entries)
}

// readAll loads the rest of the content, which takes twice its length while it grows.
func (in *input) readAll() ([]byte, error) {
	var length int64
	content, err := io.ReadAll(readerFunc(func(p []byte) (int, error) {
		if err := in.afford(2 * length); err != nil {
			return 0, err
		}
		n, err := in.r.Read(p)
		length += int64(n)
		return n, err
	}))
	if err != nil {
		return nil, err
	}
	return content, in.hold(length)
}

// randomAccess returns the content for a format that is not read from start to end.
func (in *input) randomAccess() (*io.SectionReader, error) {
	if in.file != nil {
		return io.NewSectionReader(progressReaderAt{in, in.file}, 0, in.size), nil
	}
	content, err := in.readAll()
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}

// progressReaderAt reads the input's file in any order.
type progressReaderAt struct {
	in   *input
	file io.ReaderAt
}

func (r progressReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if err := r.in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.file.ReadAt(p, offset)
	r.in.advance(min(int64(n), r.in.size-r.in.stored))
	return n, err
}
