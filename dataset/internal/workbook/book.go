package workbook

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"

	"github.com/lariat-go/lariat/dataset/internal/untrusted"
)

const (
	bookPart    = "xl/workbook.xml"
	linksPart   = "xl/_rels/workbook.xml.rels"
	sheetFolder = "xl/worksheets/"
)

// book is what the scans have found.
type book struct {
	sheets    []string // without charts
	sheet     string
	scan      *scan    // of that sheet
	unscanned []string // the parts that hold other sheets
}

// scanBook checks every part that excelize will decode, and takes the memory for it from the budget.
func scanBook(archive *zip.Reader, name string, budget untrusted.Budget) (*book, error) {
	var shared sharedStrings
	for _, part := range archive.File {
		if !strings.HasPrefix(part.Name, sheetFolder) {
			if _, err := scanPart(part, &shared, budget); err != nil {
				return nil, err
			}
		}
	}
	b := &book{}
	chosen, err := b.choose(archive, name)
	if err != nil {
		return nil, err
	}
	for _, part := range archive.File {
		if part != chosen && strings.HasPrefix(part.Name, sheetFolder) {
			b.unscanned = append(b.unscanned, part.Name)
		}
	}
	if b.scan, err = scanPart(chosen, &shared, budget); err != nil {
		return nil, err
	}
	if b.scan.stringsNeeded > shared.count {
		return nil, damaged("sheet %.40q refers to text that the file lacks", b.sheet)
	}
	// Each cell of a row gets its own copy of a shared string.
	return b, budget.Hold(copiesOfPart * shared.longest * b.scan.widestRow)
}

// choose lists the sheets, and returns the part that holds the named one.
func (b *book) choose(archive *zip.Reader, name string) (*zip.File, error) {
	var listed struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := errors.Join(decodePart(archive, bookPart, &listed), decodePart(archive, linksPart, &links)); err != nil {
		return nil, damaged("%v", err)
	}
	targets := map[string]string{}
	for _, link := range links.All {
		if path.Base(link.Type) == "worksheet" {
			targets[link.ID] = strings.ReplaceAll(link.Target, `\`, "/")
		}
	}
	target := ""
	for _, sheet := range listed.Sheets {
		if targets[sheet.Link] == "" {
			continue
		}
		b.sheets = append(b.sheets, sheet.Name)
		// No two sheets' names differ only in letter case.
		if target == "" && (name == "" || strings.EqualFold(name, sheet.Name)) {
			b.sheet, target = sheet.Name, targets[sheet.Link]
		}
	}
	switch {
	case len(b.sheets) == 0:
		return nil, errors.New("the workbook has no sheet of cells")
	case target == "":
		return nil, fmt.Errorf("--sheet %.60q is not one of the workbook's sheets: %.40q", name, b.sheets)
	case !path.IsAbs(target):
		target = path.Join("/xl", target)
	}
	k := slices.IndexFunc(archive.File, func(f *zip.File) bool { return "/"+f.Name == target })
	if k < 0 {
		return nil, damaged("it lacks the cells of sheet %.40q", b.sheet)
	}
	return archive.File[k], nil
}

func decodePart(archive *zip.Reader, name string, value any) error {
	content, err := archive.Open(name)
	if err != nil {
		return err
	}
	defer content.Close()
	return newDecoder(content).Decode(value)
}

func newDecoder(r io.Reader) *xml.Decoder {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = charset.NewReaderLabel
	return decoder
}
