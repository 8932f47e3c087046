package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/lariat-go/lariat/dataset/internal/parquet"
	"github.com/lariat-go/lariat/dataset/internal/untrusted"
	"github.com/lariat-go/lariat/dataset/internal/workbook"
)

// budget holds a decoder to the limits, and stops it on cancellation.
func (in *input) budget() untrusted.Budget {
	var expanded int64
	return untrusted.Budget{
		InCallback: &in.inProgress,
		Hold:       func(bytes int64) error { return cmp.Or(in.hold(bytes), in.ctx.Err()) },
		Expand: func(bytes int64) error {
			limits := in.options.Limits
			if expanded += bytes; expanded > limits.maxDecompressed(in.storedSize()) {
				return limits.expandsTooFar(string(in.format), in.storedSize())
			}
			return nil
		},
	}
}

func (in *input) readParquet() (*Data, error) {
	if in.folder != nil {
		return in.folder.readParquet()
	}
	source, err := in.openParquet()
	if err != nil {
		return nil, err
	}
	return in.readRows(source)
}

func (in *input) openParquet() (*parquet.Reader, error) {
	content, err := in.randomAccess()
	if err != nil {
		return nil, err
	}
	source, err := parquet.Open(content, in.budget())
	if err != nil {
		return nil, err
	}
	var nested []string
	for j, name := range source.Names() {
		if source.Nested(j) && in.options.mayNeed(name, j) {
			nested = append(nested, name)
		}
	}
	if nested != nil {
		return nil, fmt.Errorf("lists, maps and structures cannot be read: flatten these columns, or leave them out with --ignore: %s", listNames(nested))
	}
	return source, nil
}

// mayNeed reports whether the column with this name, at position j, could be used.
func (o *Options) mayNeed(name string, j int) bool {
	if o.Model != nil {
		return slices.ContainsFunc(o.modelNames(), func(needed string) bool { return fold(needed) == fold(name) })
	}
	return !slices.ContainsFunc(o.Ignore, func(ignored string) bool { return fold(ignored) == fold(name) || ignored == strconv.Itoa(j+1) })
}

func (in *input) readWorkbook() (*Data, error) {
	sheet, held := cmp.Or(in.options.Sheet, in.options.remembered().Sheet), in.held
	source, err := workbook.Open(in.archive.content, in.archive.Reader, sheet, in.budget())
	if err != nil && sheet != in.options.Sheet { // this workbook need not have the model's sheet
		sheet, in.held = "", held
		source, err = workbook.Open(in.archive.content, in.archive.Reader, sheet, in.budget())
	}
	if err != nil {
		return nil, err
	}
	var caveats []string
	if sheet == "" && len(source.Sheets) > 1 {
		cure := "choose another with --sheet"
		if in.side != nil {
			cure = "to use another, save it as a file of its own"
		}
		caveats = append(caveats, fmt.Sprintf("the sheet that is read is the first of %s; %s", listNames(source.Sheets), cure))
	}
	if source.Unsaved > 0 {
		caveats = append(caveats, fmt.Sprintf("formulas with no saved result are read as missing (there are %d); "+
			"open the workbook in a spreadsheet, and save it", source.Unsaved))
	}
	data, err := in.readRows(source)
	if err != nil {
		for _, caveat := range caveats { // it may be the cause
			err = fmt.Errorf("%w; %s", err, caveat)
		}
		return nil, err
	}
	data.Notes = append(caveats, data.Notes...)
	return data, nil
}
