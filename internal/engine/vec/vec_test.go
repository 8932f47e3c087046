package vec

import (
	"math"
	"testing"
)

// On arm64 the compiler fuses a product with whatever it is added to.
func TestFiniteOfAProduct(t *testing.T) {
	for factor, want := range map[float64]bool{0.1: true, 1e200: false, -Inf: false, math.NaN(): false} {
		if got := Finite(factor * factor); got != want {
			t.Errorf("Finite(%v²) is %t", factor, got)
		}
	}
}
