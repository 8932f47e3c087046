package libsvm

import (
	"strconv"

	"github.com/lariat-go/lariat/internal/decimal"
)

// AppendRow appends a line in which column j has the index j+base. If columns
// is nil, the values are those of columns 0, 1, 2 and so on.
func AppendRow(text []byte, label float64, columns []int32, values []float64, base int) []byte {
	text = decimal.Append(text, label)
	for k, v := range values {
		j := k
		if columns != nil {
			j = int(columns[k])
		}
		text = strconv.AppendInt(append(text, ' '), int64(j+base), 10)
		text = decimal.Append(append(text, ':'), v)
	}
	return append(text, '\n')
}
