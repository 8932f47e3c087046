package certify

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// reach estimates how hard the optimum may lean on a column whose violation is forgiven.
// Coefficients that already cancel to four digits are a sign of nearly collinear columns,
// along which it may lie far beyond the point.
func (c *Certifier) reach() float64 {
	p := c.p
	size := p.Size()
	if cancelling := size / (1e4 * math.Sqrt(2*p.NullValue()) * p.Evaluation().Sensitivity); cancelling > 1 {
		return size * min(cancelling, 1e3)
	}
	return size
}

// objectiveRounding allows for the objective's last digits, and for those that the
// intercept loses when the shifts are folded into it.
func (c *Certifier) objectiveRounding(objective float64) float64 {
	p, e := c.p, c.p.Evaluation()
	if objective == 0 && p.NullValue() == 0 {
		return 0 // the intercept is a constant response, exactly
	}
	size, columns := math.Abs(e.Intercept), p.Columns()
	for k, x := range p.X() {
		size += math.Abs(x * columns[k].Shift)
	}
	size *= vec.Epsilon
	return 4*vec.Epsilon*objective + p.Matrix.TotalWeight*e.Sensitivity*size*size/2
}
