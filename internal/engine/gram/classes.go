package gram

import (
	"math"

	"github.com/lariat-go/lariat/internal/engine/simd"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

const (
	// Weights are of one class if they agree in the exponent and the next two bits, and so to
	// within a quarter.
	classShift = 52 - 2
	// The classes reach down to 2⁻⁴⁰ of the largest weight. Then come one for all that are
	// smaller, and one for zero.
	tinyClass, zeroClass = 40 * 4, 40*4 + 1
)

// classes groups the rows by their weight.
type classes struct {
	top    int // the largest weight's bits
	counts [zeroClass + 1]int
	values [zeroClass + 1]float64
	// length is the number of words in a set, or 0 if a class has several weights.
	length int
}

func (c *classes) classOf(weight float64) int {
	return max(min(c.top-int(math.Float64bits(weight)>>classShift), tinyClass), zeroClass*vec.CountIf(weight == 0))
}

func (c *classes) begin(weights []float64) {
	*c = classes{top: int(math.Float64bits(vec.Peak(weights)) >> classShift)}
}

func (c *classes) classify(weights []float64) {
	c.begin(weights)
	for _, w := range weights {
		class := c.classOf(w)
		if c.counts[class] > 0 && c.values[class] != w {
			return
		}
		c.counts[class]++
		c.values[class] = w
	}
	c.measure()
}

func (c *classes) measure() {
	for _, count := range c.counts {
		c.length += (count + wordBits - 1) / wordBits
	}
	c.length = (c.length + simd.WordGroup - 1) / simd.WordGroup * simd.WordGroup
}

// coarsen replaces each weight by the mean of its class, unless some are tiny.
func (c *classes) coarsen(weights []float64) {
	c.begin(weights)
	for _, w := range weights {
		class := c.classOf(w)
		c.counts[class]++
		c.values[class] += w
	}
	if c.counts[tinyClass] > 0 {
		return
	}
	for class, count := range c.counts {
		c.values[class] /= float64(max(count, 1))
	}
	// Rounding could take a mean out of its class, so the extremes of the class bound it.
	for class := range tinyClass {
		least := math.Float64frombits(uint64(max(c.top-class, 0)) << classShift)
		c.values[class] = min(max(c.values[class], least), math.Float64frombits(math.Float64bits(least)+1<<classShift-1))
	}
	for i, w := range weights {
		weights[i] = c.values[c.classOf(w)]
	}
	c.measure()
}
