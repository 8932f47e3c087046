// Package parquet reads the rows of a Parquet file, holding one page of each column at a time.
//
// The metadata and the encodings are parquet-go's to decode. Its own page reader is not used,
// since it allocates whatever a page asks for; here every size is checked first.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/parquet-go/parquet-go/format"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/untrusted"
)

// Magic starts and ends every file.
const Magic = "PAR1"

const what = "Parquet file"

// Reader is a [cells.Source].
type Reader struct {
	file    *io.SectionReader
	budget  untrusted.Budget
	codecs  codecs
	columns []*column
	groups  []format.RowGroup // those not yet started
	left    int64             // rows in the current group
	row     cells.Row
}

// Open reads a file's metadata.
func Open(file *io.SectionReader, budget untrusted.Budget) (r *Reader, err error) {
	defer budget.Recover(what, &err)
	r = &Reader{file: file, budget: budget}
	meta, err := r.readFooter()
	if err != nil {
		return nil, err
	}
	if r.columns, err = columnsOf(meta); err != nil {
		return nil, err
	}
	r.groups, r.row.Cells = meta.RowGroups, make([]cells.Cell, len(r.columns))
	return r, nil
}

func (r *Reader) readFooter() (*format.FileMetaData, error) {
	const tailBytes = 4 + int64(len(Magic)) // the footer's length comes first
	end := r.file.Size() - tailBytes
	if end < int64(len(Magic)) {
		return nil, errTruncated
	}
	tail, err := r.read(end, tailBytes)
	if err != nil {
		return nil, err
	}
	if string(tail[4:]) != Magic {
		return nil, errTruncated
	}
	length := int64(binary.LittleEndian.Uint32(tail))
	footer, err := r.read(end-length, length)
	if err != nil {
		return nil, err
	}
	meta := new(format.FileMetaData)
	if _, err := decodeThrift(footer, meta, r.budget.Hold); err != nil {
		return nil, err
	}
	if meta.EncryptionAlgorithm.Value != nil {
		return nil, errors.New("the Parquet file is encrypted: save it without encryption")
	}
	rows := int64(0)
	for _, group := range meta.RowGroups {
		if rows += group.NumRows; group.NumRows < 0 || rows < 0 {
			return nil, damaged("a row group has %d rows", group.NumRows)
		}
	}
	if rows < meta.NumRows {
		return nil, damaged("it declares %d rows, and its row groups have %d", meta.NumRows, rows)
	}
	return meta, nil
}

var errTruncated = errors.New("the Parquet file is truncated, or is not Parquet: it does not end as one does")

func damaged(format string, args ...any) error {
	return fmt.Errorf("the "+what+" is damaged: "+format, args...)
}

func (r *Reader) read(offset, length int64) ([]byte, error) {
	if offset < 0 || length < 0 || length > r.file.Size()-offset {
		return nil, damaged("%d bytes at %d lie outside it", length, offset)
	}
	content := make([]byte, length)
	_, err := io.ReadFull(io.NewSectionReader(r.file, offset, length), content)
	return content, err
}

// Names implements [cells.Source].
func (r *Reader) Names() []string {
	names := make([]string, len(r.columns))
	for j, c := range r.columns {
		names[j] = c.name
	}
	return names
}

// Nested reports whether column j holds lists, maps or structures. Its cells are then empty.
func (r *Reader) Nested(j int) bool { return r.columns[j].cell == nil }

// Place implements [cells.Source].
func (r *Reader) Place(line int) string { return "row " + strconv.Itoa(line) }

// Next implements [cells.Source].
func (r *Reader) Next() (_ cells.Row, err error) {
	defer r.budget.Recover(what, &err)
	for r.left == 0 {
		if len(r.groups) == 0 {
			return cells.Row{}, io.EOF
		}
		if err := r.startGroup(); err != nil {
			return cells.Row{}, err
		}
	}
	r.row.Line++
	for j, c := range r.columns {
		if c.cell == nil {
			continue
		}
		for c.page.left == 0 {
			if err := r.readPage(c); err != nil {
				return cells.Row{}, fmt.Errorf("%s, column %d (%.60q): %w", r.Place(r.row.Line), j+1, c.name, err)
			}
		}
		r.row.Cells[j] = c.next()
	}
	r.left--
	return r.row, nil
}

func (r *Reader) startGroup() error {
	group := &r.groups[0]
	r.groups, r.left = r.groups[1:], group.NumRows
	for _, c := range r.columns {
		if c.cell == nil || r.left == 0 {
			continue
		}
		if c.leaf >= len(group.Columns) {
			return damaged("a row group lacks column %.60q", c.name)
		}
		if path := group.Columns[c.leaf].FilePath; path != "" {
			return fmt.Errorf("the Parquet file only describes others, such as %.60q: pass their folder", path)
		}
		c.start(&group.Columns[c.leaf].MetaData)
	}
	return nil
}
