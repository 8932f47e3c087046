//go:build !(amd64 || arm64) || purego

package simd

const hasAssembly = false

// These are never called.

func sizes(*float64, int) (peak, sum float64)                     { return 0, 0 }
func multiply(_, _, _ *float64, _ int)                            {}
func margins(*LogisticRows, float64, int)                         {}
func derivatives(*LogisticRows, int, *LogisticSums)               {}
func overlaps(_, _ *uint64, _ *float64, _ int, _ *float64, _ int) {}
func narrow(_, _ *float64, _ float64, _ *float32, _ int)          {}
func narrowBlock(_, _ *float32, _, _ int, _ *[4][4]float64)       {}
func raise(_, _ *float64, _ int)                                  {}
