package design

import "github.com/lariat-go/lariat/internal/paging"

// A window holds so many entries for each row, which pays for loading a vector's bands.
const windowPerRow = 4

// Windowed reports that scans should be whole passes, a window of many columns at a time:
// to share bands of rows, or to read a file in order.
func (m *Matrix) Windowed() bool { return m.pager != nil || m.Tall() && !m.InPlace() }

func (m *Matrix) pass(list []int32, visit func(from, to int)) {
	offsets, _, _ := m.whole().Raw()
	pass := paging.Pass{Offsets: offsets, List: list, Window: windowPerRow * int64(m.Rows)}
	_ = m.pager.Run(pass, func(from, to int) error { // only a visit can fail
		visit(from, to)
		return nil
	})
}

// InWindows visits runs of columns that cover the matrix in order: one, unless it is Windowed.
func (m *Matrix) InWindows(visit func(first, end int)) {
	if m.Windowed() {
		m.pass(nil, visit)
	} else {
		visit(0, m.Cols)
	}
}

// ScanInWindows is [Matrix.Scan] on all the threads, for an increasing list and a Windowed matrix.
func (m *Matrix) ScanInWindows(list []int32, v, out []float64) {
	if len(list) == 0 {
		return
	}
	m.pass(list, func(first, end int) {
		list, out := list[first:end], out[first:end]
		length := func(k int) int { return m.Length(int(list[k])) }
		m.shareRuns(len(list), length, func(from, to int) { m.Scan(list[from:to], v, out[from:to]) })
	})
}
