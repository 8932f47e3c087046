package layout

import (
	"unsafe"

	"github.com/lariat-go/lariat/kernels"
)

// The assembly takes only whole groups of entries, and the twins finish what is left, so it
// needs no masks. These functions check every length. Indices were checked when they were wrapped.

// vectorised follows package kernels' choice. Every set but the generic one has assembly here.
var vectorised = func() bool {
	set, _ := kernels.Active()
	return set != "generic"
}()

const (
	// The assembly takes rows and their entries by fours, and a column's entries by sixteens.
	rowGroup, columnGroup = 4, 16
	// markGroup entries make one word of marks.
	markGroup = 64
	// lookAhead is how many entries early a scatter asks for the line that it will add to.
	lookAhead = 48
	// Under shortRow entries a call into assembly costs more than it saves.
	shortRow = 16
	// maxRun bounds the entries of one assembly call, which cannot be preempted.
	maxRun = 1 << 16
)

// inBlocks covers rows × width entries, a stripe wide at most, with blocks that are whole groups
// and with what those leave. It keeps each column's rows in order.
func inBlocks(rows, width int, whole func(top, height, width int), rest func(top, height, first int)) {
	top := 0
	if grouped := width &^ (rowGroup - 1); vectorised && grouped > 0 {
		for rows-top >= rowGroup {
			height := min(rows-top, maxRun/width) &^ (rowGroup - 1)
			whole(top, height, grouped)
			if grouped < width {
				rest(top, height, grouped)
			}
			top += height
		}
	}
	if top < rows {
		rest(top, rows-top, 0)
	}
}

// block returns the start of a block of rows, having checked its end.
func block[V Value](values []V, stride, top, height, width int) *V {
	_ = values[(top+height-1)*stride+width-1]
	return &values[top*stride]
}

func addRows[V Value](values []V, stride int, v, out []float64) {
	inBlocks(len(v), len(out), func(top, height, width int) {
		switch start := any(block(values, stride, top, height, width)).(type) {
		case *float32:
			addRows32(start, stride, height, width, &v[top], &out[0])
		case *float64:
			addRows64(start, stride, height, width, &v[top], &out[0])
		}
	}, func(top, height, first int) {
		addRowsGeneric(values[top*stride+first:], stride, v[top:top+height], out[first:])
	})
}

func addMoments[V Value](values []V, rows, stride int, sums, squares []float64) {
	squares = squares[:len(sums):len(squares)]
	inBlocks(rows, len(sums), func(top, height, width int) {
		switch start := any(block(values, stride, top, height, width)).(type) {
		case *float32:
			addMoments32(start, stride, height, width, &sums[0], &squares[0])
		case *float64:
			addMoments64(start, stride, height, width, &sums[0], &squares[0])
		}
	}, func(top, height, first int) {
		addMomentsGeneric(values[top*stride+first:], height, stride, sums[first:], squares[first:])
	})
}

func moments(values []float32) (sum, squares float64) {
	for vectorised && len(values) >= columnGroup {
		n := min(len(values), maxRun) &^ (columnGroup - 1)
		runSum, runSquares := moments32(unsafe.SliceData(values), n)
		sum, squares, values = sum+runSum, squares+runSquares, values[n:]
	}
	restSum, restSquares := momentsGeneric(values)
	return sum + restSum, squares + restSquares
}

func dot(values []float32, v []float64) (sum float64) {
	v = v[:len(values):len(v)]
	for vectorised && len(values) >= columnGroup {
		n := min(len(values), maxRun) &^ (columnGroup - 1)
		sum += dot32(unsafe.SliceData(values), n, unsafe.SliceData(v))
		values, v = values[n:], v[n:]
	}
	return sum + dotGeneric(values, v)
}

func addSummaries[V Value](indices []int32, values []V, all []summary) {
	values = values[:len(indices):len(values)]
	for vectorised && len(indices) > lookAhead {
		n := min(len(indices)-lookAhead, maxRun)
		switch start := any(&values[0]).(type) {
		case *float32:
			addSummaries32(&indices[0], start, n, &all[0])
		case *float64:
			addSummaries64(&indices[0], start, n, &all[0])
		}
		indices, values = indices[n:], values[n:]
	}
	addSummariesGeneric(indices, values, all)
}

// addSparse takes a row's values, and its indices followed by those of the later rows.
func addSparse[V Value](weight float64, indices []int32, values []V, out []float64) {
	for vectorised && len(values) >= shortRow && len(indices) >= len(values)+lookAhead {
		n := min(len(values), maxRun)
		switch start := any(&values[0]).(type) {
		case *float32:
			addSparse32(&indices[0], start, n, &out[0], weight)
		case *float64:
			addSparse64(&indices[0], start, n, &out[0], weight)
		}
		indices, values = indices[n:], values[n:]
	}
	addSparseGeneric(weight, indices, values, out)
}

// mark takes at most maxRun indices.
func mark(indices []int32, set []uint32, marks []uint64) {
	if words := len(indices) / markGroup; vectorised && words > 0 {
		markWords(&indices[0], words, &set[0], &marks[:words:len(marks)][0])
		indices, marks = indices[words*markGroup:], marks[words:]
	}
	markGeneric(indices, set, marks)
}
