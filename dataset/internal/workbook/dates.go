package workbook

import (
	"regexp"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// dateStyles tells dates from numbers, which differ only in how they are shown.
type dateStyles struct {
	file     *excelize.File
	from1904 bool
	known    map[int]bool
}

func newDateStyles(f *excelize.File) (*dateStyles, error) {
	properties, err := f.GetWorkbookProps()
	return &dateStyles{f, properties.Date1904 != nil && *properties.Date1904, map[int]bool{}}, err
}

func (d *dateStyles) has(id int) bool {
	isDate, found := d.known[id]
	if !found {
		style, err := d.file.GetStyle(id) // a workbook need have no styles
		isDate = err == nil && showsDate(style)
		d.known[id] = isDate
	}
	return isDate
}

// builtInDates are the ranges of number formats that ECMA-376 gives to dates and times, in any language.
var builtInDates = [][2]int{{14, 22}, {27, 36}, {45, 47}, {50, 58}, {71, 81}}

var (
	// literal matches the parts of a format whose letters are not codes. Only [h], [m] and [s] in brackets are.
	literal  = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]hms][^\]]*\]|\[magenta\]|general|standard`)
	dateCode = regexp.MustCompile(`(?i)[ymdhs]`)
)

func showsDate(style *excelize.Style) bool {
	if code := style.CustomNumFmt; code != nil {
		return dateCode.MatchString(literal.ReplaceAllString(*code, ""))
	}
	for _, ids := range builtInDates {
		if ids[0] <= style.NumFmt && style.NumFmt <= ids[1] {
			return true
		}
	}
	return false
}

// lastDay is 9999-12-31, after which a spreadsheet shows no date.
const lastDay = 2958465

func (d *dateStyles) cell(days float64) cells.Cell {
	if days < 0 || days >= lastDay+1 {
		return cells.Cell{Number: days, IsNumber: true}
	}
	t, _ := excelize.ExcelDateToTime(days, d.from1904) // it refuses only negative days
	if t = t.Round(time.Millisecond); days < 1 {
		return cells.TimeOfDay(t)
	}
	return cells.Date(t)
}
