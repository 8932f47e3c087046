package iterate

import (
	"math"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// Noise estimates the rounding error in the slopes' norm: that of the response, and
// that of each coefficient's last digit.
func (p *Point) Noise() float64 { return 4 * vec.Epsilon * p.Size() * p.Evaluation().Sensitivity }

// Size is the norm of all that goes into the residuals, before any of it cancels.
func (p *Point) Size() float64 {
	squares := 2 * p.nullValue
	for k, x := range p.x {
		part := x * p.columns[k].Norm
		squares += part * part
	}
	return math.Sqrt(squares)
}
