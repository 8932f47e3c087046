package cscfile

import (
	"context"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"io"
	"slices"

	"github.com/lariat-go/lariat/internal/rawbytes"
)

// Writer takes a file's entries a part at a time.
type Writer struct {
	ctx    context.Context
	w      io.WriterAt
	header header
	next   [sections + 1]int64 // where each section continues
}

// NewWriter writes all but the entries and the header.
func NewWriter(ctx context.Context, to io.WriterAt, l Layout) (*Writer, error) {
	if !rawbytes.LittleEndian {
		return nil, errBigEndian
	}
	names, err := json.Marshal(l.Names)
	if err != nil {
		return nil, err
	}
	cols := len(l.Offsets) - 1
	h := header{
		Magic: [8]byte([]byte(Magic)), Version: l.Names.leastVersion(),
		Rows: uint64(l.Rows), Cols: uint64(cols), Entries: uint64(l.Offsets[cols]), NameBytes: uint64(len(names)),
	}
	for flag, set := range map[uint32]bool{
		hasResponse: l.Response != nil, allFull: h.Entries == h.Rows*h.Cols, indexed: l.Indexed, zeroBased: l.IndexBase == 0,
	} {
		if set {
			h.Flags |= flag
		}
	}

	w := &Writer{ctx, to, h, h.bounds()}
	for s, part := range [sections][]byte{
		offsetsSection: rawbytes.Of(l.Offsets), responseSection: rawbytes.Of(l.Response), namesSection: names,
	} {
		if err := w.extend(s, part); err != nil {
			return nil, err
		}
	}
	return w, nil
}

// Append writes the next entries, in column order.
func (w *Writer) Append(indices []int32, values []float64) error {
	if w.header.Flags&allFull == 0 {
		if err := w.extend(indicesSection, rawbytes.Of(indices)); err != nil {
			return err
		}
	}
	return w.extend(valuesSection, rawbytes.Of(values))
}

// Finish writes the header, once every entry has been appended.
func (w *Writer) Finish() error {
	for s, name := range sectionNames {
		if short := w.header.bounds()[s+1] - w.next[s]; short != 0 {
			return fmt.Errorf("the %s of the .csc file are %d bytes short", name, short)
		}
	}
	encoded, err := w.header.encode()
	if err == nil {
		_, err = w.w.WriteAt(encoded, 0)
	}
	return err
}

func (w *Writer) extend(section int, part []byte) error {
	for stretch := range slices.Chunk(part, 1<<20) {
		if err := w.ctx.Err(); err != nil {
			return err
		}
		if _, err := w.w.WriteAt(stretch, w.next[section]); err != nil {
			return err
		}
		w.header.Checksums[section] = crc32.Update(w.header.Checksums[section], castagnoli, stretch)
		w.next[section] += int64(len(stretch))
	}
	return nil
}
