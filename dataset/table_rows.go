package dataset

import (
	"bytes"
	"encoding/csv"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// isTable reports whether the format is read by readRows, so that the options for tables apply.
func (f Format) isTable() bool { return f == CSV }

// readRows reads a table from any source of rows.
func (in *input) readRows(source cells.Source) (*Data, error) {
	var text bytes.Buffer
	w, o := csv.NewWriter(&text), *in.options
	o.Delimiter = ','
	pending := source.Names()
	if pending != nil {
		o.Header = new(true)
	}
	width := len(pending)
	rows := &input{ctx: in.ctx, options: &o}
	rows.filter(readerFunc(func(p []byte) (int, error) {
		for text.Len() == 0 {
			if pending == nil {
				row, err := source.Next()
				if err != nil {
					return 0, err
				}
				width = max(width, len(row.Cells))
				pending = make([]string, width)
				for j, c := range row.Cells {
					pending[j] = c.String()
				}
			}
			if err := w.WriteAll([][]string{pending}); err != nil {
				return 0, err
			}
			pending = nil
		}
		return text.Read(p)
	}))
	return rows.readTable()
}
