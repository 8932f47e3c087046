package rowblock

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/lariat-go/lariat/internal/rawbytes"
)

// Spill transposes more rows than memory holds, in time proportional to their
// entries. It transposes each run of rows into a scratch file, and then gathers
// each window of columns from all the runs.
//
// A run is a sequence of records, one for each column that has entries in it:
// the column and the count as uint32, then the indices, then the values.
type Spill struct {
	file       *os.File
	w          *bufio.Writer
	runEntries int
	threads    int

	pending List
	rows    int     // in finished runs
	runEnds []int64 // in the file
	written int64
	offsets []int64 // until Finish, offsets[j+1] is the length of column j
	scratch Columns
}

const recordHeaderBytes = 8

// NewSpill keeps its scratch file in directory, and about runEntries entries in memory.
func NewSpill(directory string, runEntries, threads int) (*Spill, error) {
	file, err := os.CreateTemp(directory, ".lariat-*.tmp")
	if err != nil {
		return nil, err
	}
	// Where an open file can be removed, not even a kill leaves it behind.
	os.Remove(file.Name())
	return &Spill{
		file: file, w: bufio.NewWriterSize(file, 1<<20),
		runEntries: runEntries, threads: threads, offsets: []int64{0},
	}, nil
}

// Close removes the scratch file.
func (s *Spill) Close() {
	s.file.Close()
	os.Remove(s.file.Name())
}

// Add appends rows whose columns are below cols.
func (s *Spill) Add(b Block, cols int) error {
	s.pending.AddBlock(b)
	if missing := cols + 1 - len(s.offsets); missing > 0 {
		s.offsets = append(s.offsets, make([]int64, missing)...)
	}
	// A run visits every column, so it must be long enough to pay for that.
	if s.pending.Entries < max(s.runEntries, len(s.offsets)/2) {
		return nil
	}
	return s.writeRun()
}

func (s *Spill) writeRun() error {
	cols, run := len(s.offsets)-1, &s.scratch
	s.pending.Transpose(run, cols, s.rows, s.threads)
	s.rows += s.pending.Rows
	s.pending = List{}

	for j := range cols {
		start, end := run.Offsets[j], run.Offsets[j+1]
		if start == end {
			continue
		}
		s.offsets[j+1] += end - start
		record := binary.NativeEndian.AppendUint64(s.w.AvailableBuffer(), uint64(j)<<32|uint64(end-start))
		record = append(record, rawbytes.Of(run.Indices[start:end])...)
		record = append(record, rawbytes.Of(run.Values[start:end])...)
		if _, err := s.w.Write(record); err != nil {
			return scratchError(err)
		}
		s.written += int64(len(record))
	}
	s.runEnds = append(s.runEnds, s.written)
	return scratchError(s.w.Flush())
}

// Finish ends the rows, and returns the offsets of the columns.
func (s *Spill) Finish() ([]int64, error) {
	if err := s.writeRun(); err != nil {
		return nil, err
	}
	for j := 1; j < len(s.offsets); j++ {
		s.offsets[j] += s.offsets[j-1]
	}
	return s.offsets, nil
}

// Gather passes all the entries to emit, in column order. Call it after Finish.
func (s *Spill) Gather(emit func(indices []int32, values []float64) error) error {
	runs, start := make([]*bufio.Reader, len(s.runEnds)), int64(0)
	for r, end := range s.runEnds {
		runs[r] = bufio.NewReaderSize(&runReader{file: s.file, freed: start, next: start, end: end}, 32<<10)
		start = end
	}

	window := &s.scratch
	for lo, cols := 0, len(s.offsets)-1; lo < cols; {
		// As many columns as fit, and at least one.
		hi, _ := slices.BinarySearch(s.offsets, s.offsets[lo]+int64(s.runEntries)+1)
		hi = max(hi-1, lo+1)
		entries := int(s.offsets[hi] - s.offsets[lo])
		window.Indices, window.Values = resize(window.Indices, entries), resize(window.Values, entries)
		window.Offsets = resize(window.Offsets, hi-lo)
		for j := range window.Offsets {
			window.Offsets[j] = s.offsets[lo+j] - s.offsets[lo]
		}
		for _, run := range runs {
			if err := fill(window, lo, run); err != nil {
				return scratchError(err)
			}
		}
		if err := emit(window.Indices, window.Values); err != nil {
			return err
		}
		lo = hi
	}
	return nil
}

// runReader reads a run once, and frees its disk on the way, so that the scratch file shrinks as
// the output grows.
type runReader struct {
	file             *os.File
	freed, next, end int64
}

func (r *runReader) Read(p []byte) (int, error) {
	// Freeing is slow, and a run has about six times this.
	const freedAtOnce = 4 << 20
	if r.next == r.end {
		return 0, io.EOF
	}
	n, err := r.file.ReadAt(p[:min(int64(len(p)), r.end-r.next)], r.next)
	if r.next += int64(n); r.next-r.freed >= freedAtOnce {
		punch(r.file, r.freed, r.next)
		r.freed = r.next
	}
	return n, err
}

// fill copies a run's records into a window that starts at column lo, and
// whose Offsets say where each column continues.
func fill(window *Columns, lo int, run *bufio.Reader) error {
	for {
		peeked, err := run.Peek(recordHeaderBytes)
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		header := binary.NativeEndian.Uint64(peeked)
		j := int(header>>32) - lo
		if j >= len(window.Offsets) {
			return nil
		}
		start := window.Offsets[j]
		end := start + int64(uint32(header))
		window.Offsets[j] = end
		_, _ = run.Discard(recordHeaderBytes) // they were just peeked
		if _, err := io.ReadFull(run, rawbytes.Of(window.Indices[start:end])); err != nil {
			return err
		}
		if _, err := io.ReadFull(run, rawbytes.Of(window.Values[start:end])); err != nil {
			return err
		}
	}
}

func scratchError(err error) error {
	if err != nil {
		return fmt.Errorf("scratch file: %w", err)
	}
	return nil
}
