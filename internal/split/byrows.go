package split

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/effort"
	"github.com/lariat-go/lariat/internal/engine/penalty"
)

// byRows fits parts that are runs of rows. Nothing that it holds or sends grows with them.
type byRows struct {
	*task
	rows
	// model is the last Hessian, which a quadratic loss keeps for as long as its working set.
	model *newtonModel
}

func (b *byRows) begin() (census, point, error) {
	err := b.survey()
	return b.census, b.start(), err
}

func (b *byRows) width() int { return len(b.means) }

func (b *byRows) entries() int { return 0 }

// choose drops the idle members, since a Gram matrix costs the square of their number.
func (b *byRows) choose(needed, _ []int) ([]int, error) {
	for _, j := range needed {
		if b.norms[j] < design.Tiny {
			return nil, design.TooSmall(j)
		}
	}
	return needed, nil
}

func (b *byRows) improve(s *step) ([]*measurement, error) {
	if len(s.columns) > b.gramLimit {
		b.model = nil
		p, err := b.quasiNewton(s)
		if err != nil {
			return nil, err
		}
		return b.measure([]point{p}, s.wanted)
	}
	from := s.from
	if b.model == nil || !b.family.Quadratic || !slices.Equal(b.model.columns, s.columns) || !slices.Equal(from.columns, s.columns) {
		expanded, a, err := b.measureMembers(askGram, from.on(s.columns))
		if err != nil {
			return nil, err
		}
		from, b.model = expanded, b.newNewtonModel(expanded, a)
	}
	points, err := b.model.minimise(from, s)
	if err != nil {
		return nil, err
	}
	measured, err := b.measure(points, s.wanted)
	if err != nil || measured[0].improvesOn(from, &s.term) {
		return measured, err
	}
	shorter, err := b.backtrack(from, from.toward(points[0], 0.5), &s.term)
	if err != nil {
		return nil, err
	}
	return b.measure([]point{shorter.point}, s.wanted)
}

// backtrack measures the members at a point, and halves the way there until it is no worse.
func (b *byRows) backtrack(from *measurement, to point, t *penalty.Term) (*measurement, error) {
	const mostHalvings = 40
	for range mostHalvings {
		m, _, err := b.measureMembers(askMembers, to)
		if err != nil || m.improvesOn(from, t) {
			return m, err
		}
		to = from.toward(to, 0.5)
	}
	return nil, effort.ErrNoProgress
}

// frame is the change of variables that takes the intercept out of a quadratic model: each member
// is centred under the curvature.
type frame struct {
	rows    *rows
	centres []float64
}

// newFrame takes the members' sums under the curvature at m.
func (r *rows) newFrame(m *measurement, sums []float64) frame {
	f := frame{r, make([]float64, len(m.x))}
	for k := 0; k < len(sums) && r.intercept; k++ {
		f.centres[k] = sums[k] / m.Curvature
	}
	return f
}

// gradient returns that of the centred members.
func (f frame) gradient(m *measurement) []float64 {
	gradient := make([]float64, len(m.members))
	for k, c := range m.members {
		gradient[k] = c.gradient + (f.rows.means[c.column]-f.centres[k])*m.Slope
	}
	return gradient
}

// moved returns the point with the coefficients x, where the centred model's intercept has risen.
func (f frame) moved(from point, x []float64, rise float64) point {
	for k, centre := range f.centres {
		rise -= centre * (x[k] - from.x[k])
	}
	return point{from.columns, x, from.intercept + rise}
}
