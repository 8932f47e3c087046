package anderson

import (
	"math"
	"slices"
	"testing"
)

// The slowest part of this iteration shrinks by 0.1% a step. The run is longer than the memory.
func TestMixingSolvesASlowLinearIteration(t *testing.T) {
	const size = 60
	var m Mixer
	x, image, scales := make([]float64, size), make([]float64, size), slices.Repeat([]float64{1}, size)
	for range 20 * memory {
		for k := range x {
			image[k] = x[k] + math.Pow(1e-3, float64(k)/(size-1))*(1-x[k])
		}
		if m.Note(x, image, scales); !m.Mix(x) {
			copy(x, image)
		}
	}
	for k, v := range x {
		if !(math.Abs(v-1) < 1e-4) {
			t.Fatalf("entry %d is %v, want 1", k, v)
		}
	}
}
