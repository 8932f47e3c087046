package dataset

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lariat-go/lariat/dataset/internal/cells"
	"github.com/lariat-go/lariat/dataset/internal/workbook"
)

// workbookOf makes the least workbook that has these rows, shared strings and styles.
func workbookOf(t testing.TB, rows, shared, styles string) string {
	const (
		main  = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
		links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
		start = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="a" Type="` + links
	)
	return zipOf(t,
		"_rels/.rels", start+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/_rels/workbook.xml.rels", start+`/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook`+main+` xmlns:r="`+links+`"><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets></workbook>`,
		"xl/worksheets/sheet1.xml", `<worksheet`+main+`><sheetData>`+rows+`</sheetData></worksheet>`,
		"xl/sharedStrings.xml", `<sst`+main+`>`+shared+`</sst>`,
		"xl/styles.xml", `<styleSheet`+main+`>`+styles+`</styleSheet>`,
	)
}

const (
	headerRow  = `<row><c t="s"><v>0</v></c><c t="inlineStr"><is><t>y</t></is></c></row>`
	numbersRow = `<row><c><v>0.30000000000000004</v></c><c><v>2</v></c></row>`
	sharedName = `<si><t>a</t></si>`
	dateStyle  = `<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs>`
)

func TestWorkbooks(t *testing.T) {
	sheets := fixtures(t, "workbooks/sheets.xlsx")[0]
	book := func(rows string) string { return workbookOf(t, headerRow+numbersRow+rows, sharedName, dateStyle) }
	text := book(`<row r="9"><c r="A9" t="str"><v>1.234</v></c><c r="B9"><v>1.234</v></c></row>`)
	wantRead(t, "data", []example{
		{sheets, "[[1 0.125] [4 0.5]] [2 1234.5] [a b]", Options{Sheet: "sales"}},
		{zipOf(t, "book.xlsx", book(numbersRow)), "[[0.30000000000000004] [0.30000000000000004]] [2 2] [a]", Options{}},
		{text, "[[0.30000000000000004] [1234]] [2 1.234] [a]", Options{Decimal: ','}},
	})
	wantRefused(t, "data", []example{
		{content: sheets, want: `the first of "Notes", "Sales", "Kinds"; choose another with --sheet`},
		{content: book(`<row r="7"><c><v>1</v></c></row>`), want: `sheet "S", row 7`},
		{content: book(`<row><c><f>1+1</f><v/></c><c><v>2</v></c></row>`), want: "formulas with no saved result"},
		{content: book(`<row><c><v>1</c></row>` + numbersRow), want: "the workbook is damaged"},
		{content: book(`<row r="1"/>`), want: `row "1" cannot follow row 2`},
		{content: book(`<row><c r="B3"/><c r="A3"/></row>`), want: "out of place"},
		{content: book(`<row><c t="s"><v>1</v></c></row>`), want: "text that the file lacks"},
		{content: book(strings.Repeat("<a>", 300)), want: "nested too deeply"},
		{workbookOf(t, headerRow, strings.Repeat("<si/>", 5000), ""), "--max-memory-bytes", Options{Limits: Limits{MemoryBytes: 1 << 20}}},
		{workbookOf(t, "<row>"+strings.Repeat(`<c t="s"><v>0</v></c>`, 200)+"</row>", "<si><t>"+strings.Repeat("a", 9999)+"</t></si>", ""),
			"--max-memory-bytes", Options{Limits: Limits{MemoryBytes: 1 << 20}}},
	})
}

func TestASideFileTellsOfItsSheets(t *testing.T) {
	const labels = "testdata/workbooks/sheets.xlsx" // whose first sheet has one cell
	wantNote(t, "1:1\n", Options{Labels: labels}, labels+": the sheet that is read is the first of")
}

func TestKindsOfCell(t *testing.T) {
	in, err := inMemory("data", []byte(fixtures(t, "workbooks/sheets.xlsx")[0]), Options{})
	must(t, err)
	defer in.close()
	sheet, err := workbook.Open(in.archive.content, in.archive.Reader, "Kinds", in.budget())
	must(t, err)
	row, err := sheet.Next()
	must(t, err)
	want := []cells.Cell{{Number: 1.234, IsNumber: true}}
	for _, text := range []string{"1.234", "true", "", "2024-01-05", "2024-01-05 09:30:00", "09:30:00", "", "#N/A"} {
		want = append(want, cells.Cell{Text: text})
	}
	if !slices.Equal(row.Cells, want) || sheet.Unsaved != 1 {
		t.Errorf("got %#v, with %d unsaved", row.Cells, sheet.Unsaved)
	}
}

func TestParquetOptionsAndLimits(t *testing.T) {
	types, same := fixtures(t, "parquet/types.parquet")[0], fixtures(t, "parquet/same-zstd.parquet")[0]
	ignored := Options{Ignore: strings.Split("1,2,3,wide,date,time,moment,nothing,pair", ",")}
	wantRead(t, "data", []example{
		{types, "[[-1.5 -12.34]] [7] [half decimal]", ignored},
		{gzipOf(t, types), "[[-12.34]] [7] [decimal]", Options{Model: &Schema{Features: 1, IndexBase: 1, ColumnNames: []string{"decimal"}}}},
	})
	limited := func(limits Limits) Options { return Options{Target: "int64", Limits: limits} }
	wantRefused(t, "data", []example{
		{content: types, want: `leave them out with --ignore: "pair"`},
		{content: types[:len(types)-1], want: "truncated"},
		{same, "--max-rows", limited(Limits{Rows: 100})},
		{same, "--max-cols", limited(Limits{Cols: 2})},
		{same, "--max-memory-bytes", limited(Limits{MemoryBytes: 30_000})},
		{same, "--max-decompressed-bytes", limited(Limits{DecompressedBytes: 1000})},
	})
}

func TestAPanicInProgressIsNotBlamedOnTheFile(t *testing.T) {
	// Padding keeps the footer beyond the bytes that are read to recognise the file.
	content := fixtures(t, "parquet/types.parquet")[0]
	path := tempFile(t, "data", content[:5]+strings.Repeat(" ", headBytes)+content[5:])
	defer func() {
		if cause := recover(); cause != "thrown" {
			t.Errorf("the panic is %v", cause)
		}
	}()
	_, _ = OpenWith(t.Context(), path, Options{Progress: func(read, _ int64) {
		if read > headBytes {
			panic("thrown")
		}
	}})
}

// FuzzContainers reads its input as a file, as the members of archives, whose checksums
// few changes would pass, and as the parts of a folder.
func FuzzContainers(f *testing.F) {
	const (
		asFile = iota
		asZipped
		asArrays
		asWorkbook
		asParts
		shapes
	)
	for _, pattern := range []string{"parquet/*", "tables/indexed.parquet", "compressed/*"} {
		for _, content := range fixtures(f, pattern) {
			f.Add(uint8(asFile), content, "", "")
		}
	}
	f.Add(uint8(asFile+shapes), "# Column indices are zero-based\n1:1\n\nspam 0:2\n\n", "", "")
	f.Add(uint8(asFile), `{"a":[1,2]}`, "", "")
	f.Add(uint8(asZipped), "a.csv", "a,y\n1,2\n", "")
	f.Add(uint8(asArrays), npyOf(f, []int8{1, 2}), wordsOf("ab"), "y")
	f.Add(uint8(asWorkbook), headerRow+numbersRow+`<row r="5"><c r="A5" s="1"><f>1</f><v>45000.5</v></c><c t="b"><v>1</v></c></row>`, sharedName, dateStyle)
	f.Add(uint8(asParts), "a,y\n", "a,y\n1,2\n", "a,y\n3,4")
	f.Add(uint8(asParts), "1 1:1", "", "2 2:1\n")
	f.Fuzz(func(t *testing.T, shape uint8, a, b, c string) {
		options := Options{Missing: MissingMean, Limits: fuzzLimits, Response: OptionalResponse, Threads: 1}
		if shape/shapes%2 == 1 {
			options.Response = SkipResponse
		}
		switch shape % shapes {
		case asZipped:
			a = zipOf(t, fmt.Sprintf("%.200s.x", a), b)
		case asArrays:
			a = zipOf(t, "X.npy", a, fmt.Sprintf("%.200s.npy", c), b)
		case asWorkbook:
			a = workbookOf(t, a, b, c)
		case asParts:
			folder := folderOf(t, "0", a, "1", b, "2", c)
			checkReading(t, len(a+b+c), func() (*Data, error) { return OpenWith(t.Context(), folder, options) })
			return
		}
		checkReading(t, len(a), func() (*Data, error) { return read("fuzz", []byte(a), options) })
	})
}
