package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
)

const (
	saveTable  = "save it as Parquet or CSV"
	saveMatrix = "save the matrix as .npy, .npz or Matrix Market"
	extract    = "extract it, and pass the data file"
	recompress = "decompress it, or use gzip, xz or zstd"
)

// foreignFormat is a format that is named but not read.
type foreignFormat struct {
	name, advice string
	// marks are the ways in which a file may start, or go on from offset.
	marks  []string
	offset int
	// wordLike is set if a header could start so, and the mark counts only in a binary file.
	wordLike bool
}

var foreignFormats = []foreignFormat{
	{name: "an .xls workbook, an encrypted one or another Office file", advice: "save it as CSV, or as .xlsx with no password", marks: []string{"\xd0\xcf\x11\xe0"}},
	{name: "an encrypted Parquet file", advice: "save it without encryption", marks: []string{"PARE"}, wordLike: true},
	{name: "a Feather or Arrow file", advice: saveTable, marks: []string{"ARROW1\x00\x00", "FEA1", "\xff\xff\xff\xff"}, wordLike: true},
	{name: "an ORC file", advice: saveTable, marks: []string{"ORC"}, wordLike: true},
	{name: "an Avro file", advice: saveTable, marks: []string{"Obj\x01"}},
	{name: "an R .rds file", advice: "save it with write.csv, or Matrix::writeMM if it is sparse", marks: []string{"X\n\x00\x00\x00"}},
	{name: "an R .RData file", advice: "save the table with write.csv, or Matrix::writeMM if it is sparse", marks: []string{"RDX2\nX\n", "RDX3\nX\n", "RDA2\nA\n", "RDA3\nA\n"}},
	{name: "a MATLAB .mat file", advice: "save it as CSV with writematrix or writetable", marks: []string{"MATLAB 5.0 MAT-file", "MATLAB 7.3 MAT-file"}},
	{name: "a Stata .dta file", advice: "save it as CSV with export delimited", marks: []string{
		"<stata_dta>", "n\x01\x01", "n\x02\x01", "q\x01\x01", "q\x02\x01", "r\x01\x01", "r\x02\x01", "s\x01\x01", "s\x02\x01",
	}, wordLike: true},
	{name: "an SPSS .sav file", advice: "save it as CSV", marks: []string{"$FL2", "$FL3"}, wordLike: true},
	{name: "a SAS data set", advice: "save it as CSV", marks: []string{"\xc2\xea\x81\x60\xb3\x14\x11\xcf"}, offset: 12},
	{name: "a SAS transport file", advice: "save it as CSV", marks: []string{"HEADER RECORD*******LIB"}},
	{name: "a Python pickle", advice: "save a table as Parquet or CSV, or a matrix as .npy or .npz", marks: []string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"}},
	{name: "an HDF5 file", advice: saveMatrix, marks: []string{"\x89HDF"}},
	{name: "a NetCDF file", advice: saveMatrix, marks: []string{"CDF\x01", "CDF\x02", "CDF\x05"}},
	{name: "an SQLite database", advice: "export the table as CSV", marks: []string{"SQLite format 3\x00"}},
	{name: "a DuckDB database", advice: "export the table as Parquet or CSV", marks: []string{"DUCK"}, offset: 8, wordLike: true},
	{name: "a tar archive", advice: extract, marks: []string{"ustar"}, offset: 257, wordLike: true},
	{name: "a 7z archive", advice: extract, marks: []string{"7z\xbc\xaf\x27\x1c"}},
	{name: "a RAR archive", advice: extract, marks: []string{"Rar!\x1a\x07"}},
	{name: "LZ4 data", advice: recompress, marks: []string{"\x04\x22\x4d\x18"}},
	{name: "Snappy data", advice: recompress, marks: []string{"\xff\x06\x00\x00sNaPpY"}},
	{name: "a .Z or .lzma file", advice: recompress, marks: []string{"\x1f\x9d", "\x5d\x00\x00\x80\x00\xff"}},
	{name: "a PDF document", advice: "save its table as CSV", marks: []string{"%PDF-"}},
	{name: "a Git LFS pointer", advice: "fetch the data with git lfs pull", marks: []string{"version https://git-lfs"}},
}

// refuseForeignFile names the format that a file's first bytes show, if it is a foreign one.
func refuseForeignFile(head []byte) error {
	binary := bytes.IndexByte(head, 0) >= 0
	for _, f := range foreignFormats {
		matches := func(mark string) bool { return bytes.HasPrefix(head[min(f.offset, len(head)):], []byte(mark)) }
		if (binary || !f.wordLike) && slices.ContainsFunc(f.marks, matches) {
			return fmt.Errorf("this is %s: %s", f.name, f.advice)
		}
	}
	return nil
}

var markup = regexp.MustCompile(`(?i)^<(\?xml\s|!doctype\s+html|html[\s>])`)

// refuseForeignText is refuseForeignFile for decoded text.
func refuseForeignText(head []byte) error {
	switch head = bytes.TrimSpace(head); {
	case markup.Match(head):
		return errors.New("this is HTML or XML, as a failed download may be: save the table as CSV")
	case startsAsJSON(head):
		return errors.New("this is JSON: " + saveTable)
	}
	return nil
}

// startsAsJSON reports whether text opens an object or array of several parts that ends with a
// line, or runs on past the text. A title or a header that starts with a bracket does neither.
func startsAsJSON(text []byte) bool {
	if len(text) == 0 || text[0] != '{' && text[0] != '[' {
		return false
	}
	var value json.RawMessage
	err := json.NewDecoder(bytes.NewReader(text)).Decode(&value)
	rest, _, _ := bytes.Cut(text[len(value):], []byte{'\n'})
	return errors.Is(err, io.ErrUnexpectedEOF) || err == nil && bytes.ContainsAny(value, ",:") && len(bytes.TrimSpace(rest)) == 0
}

// foreignArchive explains why a zip archive with these files is not read.
func foreignArchive(names []string) error {
	switch {
	case slices.Contains(names, "xl/workbook.bin"):
		return errors.New("this is a binary Excel workbook: save it as CSV or .xlsx")
	case slices.Contains(names, "content.xml") || slices.Contains(names, "Index/Document.iwa"):
		return errors.New("this is an OpenDocument or Numbers file: save it as CSV or .xlsx")
	case slices.ContainsFunc(names, func(name string) bool { return path.Base(name) == "data.pkl" }):
		return errors.New("this is a PyTorch file: " + saveMatrix)
	}
	return fmt.Errorf("this zip archive holds %d files: unzip it, and pass one of them (%s) or a folder of parts", len(names), listNames(names))
}
