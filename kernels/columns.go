package kernels

import "unsafe"

// Columns is compressed column storage that has passed the check on which the
// assembly relies. It is safe for concurrent use.
type Columns struct {
	rows    int
	offsets []int64
	indices []int32 // nil only if every column is full
	values  []float64
}

// NewColumns checks compressed storage and borrows it without a copy. Column j
// holds values[offsets[j]:offsets[j+1]], at the rows in the same range of
// indices, which must increase. indices may be nil when every column is full.
// The caller must not change offsets or indices afterwards.
//
// The error is a [*FormatError].
func NewColumns(rows int, offsets []int64, indices []int32, values []float64) (*Columns, error) {
	c := &Columns{rows, offsets, indices, values}
	if indices == nil && len(values) == 0 {
		c.indices = []int32{} // empty columns are not full ones
	}
	if err := c.check(); err != nil {
		return nil, err
	}
	return c, nil
}

// Dims returns the numbers of rows and columns.
func (c *Columns) Dims() (rows, cols int) { return c.rows, max(len(c.offsets)-1, 0) }

// Raw returns the borrowed storage. The caller must not change it.
func (c *Columns) Raw() (offsets []int64, indices []int32, values []float64) {
	return c.offsets, c.indices, c.values
}

// Column returns column j. A full column has no indices and takes the dense kernels.
func (c *Columns) Column(j int) Vector {
	lo, hi := c.offsets[j], c.offsets[j+1]
	v := Vector{nil, unsafe.SliceData(c.values[lo:]), int(hi - lo), c.rows}
	if v.n != v.dim {
		v.indices = unsafe.SliceData(c.indices[lo:])
	}
	return v
}

// Scan sets out[k] to the dot product of column first+k with x.
func (c *Columns) Scan(first int, x, out []float64) {
	need(len(x), c.rows)
	scanGeneric(c, first, x, out)
}

// ScanList sets out[k] to the dot product of column list[k] with x.
func (c *Columns) ScanList(list []int32, x, out []float64) {
	need(len(x), c.rows)
	need(len(out), len(list))
	scanListGeneric(c, list, x, out)
}

// Norms sets abs[k] to Σ|v| and squares[k] to Σv² over the entries of column
// first+k, for each k below len(abs).
func (c *Columns) Norms(first int, abs, squares []float64) {
	need(len(squares), len(abs))
	normsGeneric(c, first, abs, squares)
}
