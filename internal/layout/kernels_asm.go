//go:build (amd64 || arm64) && !purego

package layout

// Each computes what its twin does, on at least one whole group. Strides count entries.

//go:noescape
func addRows32(values *float32, stride, rows, width int, v, out *float64)

//go:noescape
func addRows64(values *float64, stride, rows, width int, v, out *float64)

//go:noescape
func addMoments32(values *float32, stride, rows, width int, sums, squares *float64)

//go:noescape
func addMoments64(values *float64, stride, rows, width int, sums, squares *float64)

//go:noescape
func moments32(values *float32, n int) (sum, squares float64)

//go:noescape
func dot32(values *float32, n int, v *float64) float64

// These four read lookAhead indices past the n-th.

//go:noescape
func addSummaries32(indices *int32, values *float32, n int, all *summary)

//go:noescape
func addSummaries64(indices *int32, values *float64, n int, all *summary)

//go:noescape
func addSparse32(indices *int32, values *float32, n int, out *float64, weight float64)

//go:noescape
func addSparse64(indices *int32, values *float64, n int, out *float64, weight float64)

//go:noescape
func markWords(indices *int32, words int, set *uint32, marks *uint64)
