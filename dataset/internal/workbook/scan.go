package workbook

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-go/lariat/dataset/internal/untrusted"
)

const (
	// maxTokenBytes is far above a cell's 32,767 characters, and bounds a tag's attributes.
	maxTokenBytes = 4 << 20
	// maxDepth is far above that of any drawing, and bounds the decoders' stacks.
	maxDepth = 256
	// elementBytes is about what excelize's largest structures take for an element, with room to grow.
	elementBytes = 512
)

type cellKind uint8

const (
	numberCell cellKind = iota
	textCell
	booleanCell
)

// mark records a cell that is not a number in the default style. Rows and columns count from 1.
type mark struct {
	row    int32
	style  int32
	column int16
	kind   cellKind
}

// sharedStrings describes the table of text that cells refer to.
type sharedStrings struct{ count, longest int64 }

// scan is one pass over an XML part.
type scan struct {
	marks         []mark
	lastRow       int   // that has a value
	unsaved       int   // formulas with no result
	stringsNeeded int64 // the length that the shared strings must have
	widestRow     int64 // in cells that refer to those

	shared *sharedStrings
	open   []string // the elements that have not ended
	// excelize holds all the elements of a part, but of a sheet only one row's.
	elements, mostElements int64

	cell                        mark
	cellType                    string
	hasFormula, hasValue        bool
	rowStart, rowStrings, start int64 // the elements before the row; its shared strings; where one began
}

func scanPart(part *zip.File, shared *sharedStrings, budget untrusted.Budget) (*scan, error) {
	content, err := part.Open()
	if err != nil {
		return nil, damaged("%.60q: %v", part.Name, err)
	}
	defer content.Close()
	s, limited := &scan{shared: shared}, &io.LimitedReader{R: content}
	decoder := newDecoder(limited)
	for err == nil {
		var token xml.Token
		limited.N = maxTokenBytes
		if token, err = decoder.Token(); limited.N == 0 {
			err = errors.New("a tag or a text is too long")
		} else if err == nil {
			err = s.visit(token, decoder.InputOffset())
		}
		if stopped := budget.Hold(0); stopped != nil {
			return nil, stopped
		}
	}
	// Pictures and the like are not XML, and are not decoded.
	if extension := path.Ext(part.Name); !errors.Is(err, io.EOF) && (extension == ".xml" || extension == ".rels" || s.lastRow > 0) {
		return nil, damaged("%.60q: %v", part.Name, err)
	}
	return s, budget.Hold(elementBytes * s.mostElements)
}

// parent returns the name of the innermost open element.
func (s *scan) parent() string {
	if len(s.open) == 0 {
		return ""
	}
	return s.open[len(s.open)-1]
}

func (s *scan) visit(token xml.Token, offset int64) (err error) {
	switch t := token.(type) {
	case xml.StartElement:
		s.elements++
		s.mostElements = max(s.mostElements, s.elements)
		err = s.begin(t, offset)
		if s.open = append(s.open, t.Name.Local); len(s.open) > maxDepth {
			return errors.New("its elements are nested too deeply")
		}
	case xml.EndElement:
		s.open = s.open[:len(s.open)-1]
		s.end(t.Name.Local, offset)
	case xml.CharData:
		if parent := s.parent(); (parent == "v" || parent == "t") && s.cell.column > 0 {
			err = s.value(bytes.TrimSpace(t))
		}
	}
	return err
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *scan) begin(element xml.StartElement, offset int64) error {
	switch name, parent := element.Name.Local, s.parent(); {
	case name == "si":
		s.start = offset
	case name == "row" && parent == "sheetData":
		return s.beginRow(attribute(element, "r"))
	case name == "c" && parent == "row":
		return s.beginCell(element)
	case name == "f" && parent == "c":
		s.hasFormula = true
	}
	return nil
}

func (s *scan) beginRow(label string) (err error) {
	row := int(s.cell.row) + 1
	if label != "" {
		row, err = strconv.Atoi(label)
	}
	if err != nil || row <= int(s.cell.row) || row > excelize.TotalRows {
		return fmt.Errorf("row %.20q cannot follow row %d", label, s.cell.row)
	}
	s.cell, s.rowStart, s.rowStrings = mark{row: int32(row)}, s.elements-1, 0
	return nil
}

func (s *scan) beginCell(element xml.StartElement) (err error) {
	column, label := int(s.cell.column)+1, attribute(element, "r")
	if label != "" {
		column, _, err = excelize.CellNameToCoordinates(label)
	}
	style, styleErr := strconv.ParseInt(cmp.Or(attribute(element, "s"), "0"), 10, 32)
	if err != nil || styleErr != nil || column <= int(s.cell.column) || column > excelize.MaxColumns {
		return fmt.Errorf("cell %.20q of row %d is out of place, or has no possible style", label, s.cell.row)
	}
	s.cell = mark{row: s.cell.row, column: int16(column), style: int32(style), kind: textCell}
	s.cellType, s.hasFormula, s.hasValue = attribute(element, "t"), false, false
	switch s.cellType {
	case "", "n":
		s.cell.kind = numberCell
	case "b":
		s.cell.kind = booleanCell
	}
	return nil
}

func (s *scan) value(text []byte) error {
	if len(text) == 0 {
		return nil
	}
	s.hasValue, s.lastRow = true, int(s.cell.row)
	if s.cellType != "s" {
		return nil
	}
	index, err := strconv.ParseUint(string(text), 10, 31)
	if err != nil {
		return fmt.Errorf("row %d refers to the text %.20q", s.cell.row, text)
	}
	s.rowStrings++
	s.stringsNeeded, s.widestRow = max(s.stringsNeeded, int64(index)+1), max(s.widestRow, s.rowStrings)
	return nil
}

func (s *scan) end(name string, offset int64) {
	switch parent := s.parent(); {
	case name == "si":
		s.shared.count++
		s.shared.longest = max(s.shared.longest, offset-s.start)
	case name == "row" && parent == "sheetData":
		s.elements, s.cell.column = s.rowStart, 0
	case name != "c" || parent != "row":
	case s.hasValue && (s.cell.kind != numberCell || s.cell.style != 0):
		s.marks = append(s.marks, s.cell)
	case !s.hasValue && s.hasFormula && s.cellType != "str": // that is a result of ""
		s.unsaved++
	}
}
