//go:build !(amd64 || arm64) || purego

package kernels

func supported() []set { return []set{generic} }

func dot(v Vector, x []float64) float64 { return dotGeneric(v, x) }

func axpy(alpha float64, v Vector, y []float64) { axpyGeneric(alpha, v, y) }

func dotPair(v Vector, x [][2]float64) (float64, float64) { return dotPairGeneric(v, x) }

func axpyPair(alpha, beta float64, v Vector, y [][2]float64) { axpyPairGeneric(alpha, beta, v, y) }

func dotPanel(v Vector, panel [][8]float64, out *[8]float64) { dotPanelGeneric(v, panel, out) }

func dotBlock(a, b *[4][]float64, out *[4][4]float64) { dotBlockGeneric(a, b, out) }

func scanShort(*Columns, []int64, int, []float64, []float64) (done int) { return 0 }

func norms(offsets []int64, values, abs, squares []float64) {
	normsGeneric(offsets, values, abs, squares)
}

func exp(x []float64) { expGeneric(x) }

func prefetch(*int32, *float64) {}
