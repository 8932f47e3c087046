package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// joinedRows is the rows of a folder's parts, one after another.
type joinedRows struct {
	folder *folder
	names  []string
	source cells.Source // of the current part
	// open returns the rows of the folder's current part, which is not the first.
	open   func() (cells.Source, error)
	place  func(line int) string // within a part
	before int                   // the lines in earlier parts
	last   int                   // the line last given
}

func (j *joinedRows) Names() []string { return j.names }

func (j *joinedRows) Place(line int) string {
	name, own := j.folder.locate(line)
	return name + ", " + j.place(own)
}

func (j *joinedRows) Next() (cells.Row, error) {
	for j.source != nil {
		row, err := j.source.Next()
		if err == nil {
			row.Line += j.before
			j.last = row.Line
			return row, nil
		}
		if text, ok := j.source.(*cells.Splitter); ok && text.Swallowed[0] != 0 && errors.Is(err, io.EOF) {
			j.folder.notes = append(j.folder.notes, j.folder.current.name+": "+swallowedNote(text))
		}
		if errors.Is(err, io.EOF) {
			j.before = j.last
			if found, err := j.folder.next(j.before); !found {
				j.source = nil
				return cells.Row{}, cmp.Or(err, io.EOF)
			}
			j.source, err = j.open()
		}
		if err != nil {
			return cells.Row{}, j.folder.current.explain(err)
		}
	}
	return cells.Row{}, io.EOF
}

func (f *folder) readText() (*Data, error) {
	s, header, err := f.sampleFirstText()
	if err != nil {
		return nil, err
	}
	rows := &joinedRows{folder: f, place: s.place, open: func() (cells.Source, error) { return f.laterText(s.delimiter, header) }}
	from := s.from
	s.place, s.from = rows.Place, func(offset int) cells.Source {
		rows.source = from(offset)
		return rows
	}
	return f.in.readSampled(s)
}

// sampleFirstText passes over parts that have only a header, which show too little of the table.
func (f *folder) sampleFirstText() (s *tableSample, header []string, err error) {
	for {
		f.current.side = f.in.side
		if s, err = f.current.sampleText(); err != nil {
			return nil, nil, f.current.explain(err)
		}
		first, isHeader := 0, false
		if len(s.records) > 0 {
			if first, isHeader, err = s.findStart(f.in.options, &Data{}); err != nil {
				return nil, nil, f.current.explain(err)
			}
		}
		if isHeader {
			header, first = s.records[first].cells, first+1
		}
		if first < len(s.records) {
			return s, header, nil
		}
		if found, err := f.next(0); !found {
			return nil, nil, cmp.Or(err, f.in.options.checkNotEmpty(0, 0))
		}
	}
}

// laterText returns the current part's rows below its copy of the header, if it has one.
func (f *folder) laterText(delimiter byte, header []string) (cells.Source, error) {
	f.current.options.Delimiter = rune(delimiter)
	s, err := f.current.sampleText()
	if err != nil {
		return nil, err
	}
	if header == nil || len(s.records) == 0 {
		return s.from(0), nil
	}
	if k := slices.IndexFunc(s.records, func(r record) bool { return slices.Equal(r.cells, header) }); k >= 0 &&
		!slices.ContainsFunc(s.records[:k], func(r record) bool { return !s.isTitle(r) }) {
		return s.from(s.records[k].end), nil
	}
	names, shared := newNameIndex(header), 0
	for _, cell := range s.records[0].cells {
		if _, found := names.find(cell); found && cells.IsWord(cell) {
			shared++
		}
	}
	if 2*shared > len(header) { // a row of data may have a word or two that is also a name
		return nil, otherColumns(s.records[0].cells, header)
	}
	return s.from(0), nil
}

func otherColumns(names, first []string) error {
	return fmt.Errorf("its columns are %s, but those of the first part are %s", listNames(names), listNames(first))
}

func (f *folder) readParquet() (*Data, error) {
	rows := &joinedRows{folder: f}
	rows.open = func() (cells.Source, error) {
		file, err := f.current.openParquet()
		if err != nil {
			return nil, err
		}
		source := newPartitioned(file, f.names[len(f.linesBefore)-1])
		if rows.names == nil {
			rows.names, rows.place = source.names, file.Place
		}
		if !slices.Equal(source.names, rows.names) {
			return nil, otherColumns(source.names, rows.names)
		}
		return source, nil
	}
	var err error
	if rows.source, err = rows.open(); err != nil {
		return nil, f.current.explain(err)
	}
	return f.in.readRows(rows)
}

// partitioned adds to a part's rows the columns that only its folders' names give.
type partitioned struct {
	cells.Source
	names      []string
	added, row []cells.Cell
}

func newPartitioned(source cells.Source, name string) *partitioned {
	p := &partitioned{Source: source, names: source.Names()}
	columns, values := partitionOf(name)
	for k, column := range columns {
		if !slices.Contains(p.names, column) {
			p.names, p.added = append(p.names, column), append(p.added, cells.Cell{Text: values[k]})
		}
	}
	return p
}

func (p *partitioned) Next() (cells.Row, error) {
	row, err := p.Source.Next()
	if err == nil && p.added != nil {
		p.row = append(append(p.row[:0], row.Cells...), p.added...)
		row.Cells = p.row
	}
	return row, err
}
