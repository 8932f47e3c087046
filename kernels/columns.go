package kernels

import (
	"unsafe"

	"github.com/lariat-go/lariat/internal/malformed"
)

const (
	// maxRun bounds the entries of one assembly call, which cannot be preempted.
	maxRun = 1 << 16

	// scanBlock columns of fewer than scanLimit entries make one assembly call.
	scanBlock = 256
	scanLimit = 2048

	// A column's last group of entries is loaded whole and then masked, which
	// needs no branch on its length. The load reaches back into earlier columns,
	// so it is not used on a column that ends before offset lookBack.
	lookBack = 8
)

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
func NewColumns(rows int, offsets []int64, indices []int32, values []float64) (*Columns, error) {
	c := &Columns{rows, offsets, indices, values}
	if indices == nil && len(values) == 0 {
		c.indices = []int32{} // empty columns are not full ones
	}
	storage := malformed.Storage[float64]{Rows: rows, Offsets: offsets, Indices: c.indices, Values: values}
	if err := storage.Check(); err != nil {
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
func (c *Columns) Column(j int) Vector { return c.between(c.offsets[j], c.offsets[j+1]) }

// between returns the column stored from offset lo to offset hi.
func (c *Columns) between(lo, hi int64) Vector {
	v := Vector{nil, unsafe.SliceData(c.values[lo:]), int(hi - lo), c.rows}
	if v.n != v.dim {
		v.indices = unsafe.SliceData(c.indices[lo:])
	}
	return v
}

// Scan sets out[k] to the dot product of column first+k with x. A column's
// result does not depend on which others share the call.
func (c *Columns) Scan(first int, x, out []float64) {
	x = x[:c.rows:len(x)]
	offsets := c.offsetsOf(first, len(out))
	for len(out) > 0 {
		n := min(len(out), scanBlock)
		c.scan(offsets, 1, x, out[:n])
		offsets, out = offsets[n:], out[n:]
	}
}

// ScanList sets out[k] to the dot product of column list[k] with x, with the
// same bits as [Columns.Scan]. It is quickest when list increases.
func (c *Columns) ScanList(list []int32, x, out []float64) {
	x, out = x[:c.rows:len(x)], out[:len(list):len(out)]
	// Looking up a block's offsets first checks the list, overlaps the cache
	// misses, and tells the assembly what to prefetch.
	var bounds [2 * scanBlock]int64
	offsets := c.offsets
	for len(list) > 0 {
		n := min(len(list), scanBlock)
		for k, j := range list[:n] {
			bounds[2*k], bounds[2*k+1] = offsets[j], offsets[int(j)+1]
		}
		c.scan(bounds[:], 2, x, out[:n])
		list, out = list[n:], out[n:]
	}
}

// scan sets out[k] to the dot product with x of the column that lies between
// bounds[k·stride] and bounds[k·stride+1].
func (c *Columns) scan(bounds []int64, stride int, x, out []float64) {
	for k := 0; k < len(out); k++ {
		if c.indices != nil {
			if k += scanShort(c, bounds[k*stride:], stride, x, out[k:]); k == len(out) {
				return
			}
		}
		out[k] = dot(c.between(bounds[k*stride], bounds[k*stride+1]), x)
	}
}

// Norms sets abs[k] to Σ|v| and squares[k] to Σv² over the entries of column
// first+k, for each k below len(abs). It reads no indices.
func (c *Columns) Norms(first int, abs, squares []float64) {
	offsets := c.offsetsOf(first, len(abs))
	squares = squares[:len(abs):len(squares)]
	for len(abs) > 0 {
		n := min(len(abs), maxRun/lookBack)
		for n > 1 && offsets[n]-offsets[0] > maxRun {
			n /= 2
		}
		switch {
		case offsets[1] < lookBack:
			n = 1
			normsGeneric(offsets, c.values, abs[:n], squares)
		case offsets[n]-offsets[0] > maxRun:
			abs[0], squares[0] = normsLong(offsets[0], offsets[1], c.values)
		default:
			norms(offsets, c.values, abs[:n], squares)
		}
		offsets, abs, squares = offsets[n:], abs[n:], squares[n:]
	}
}

// normsLong takes a column of more than maxRun entries in runs.
func normsLong(lo, hi int64, values []float64) (abs, squares float64) {
	for ; lo < hi; lo += maxRun {
		var a, s [1]float64
		norms([]int64{lo, min(lo+maxRun, hi)}, values, a[:], s[:])
		abs, squares = abs+a[0], squares+s[0]
	}
	return abs, squares
}

// offsetsOf returns the count+1 offsets that bound count columns from first on.
func (c *Columns) offsetsOf(first, count int) []int64 {
	rest := c.offsets[first:]
	return rest[: count+1 : len(rest)]
}
