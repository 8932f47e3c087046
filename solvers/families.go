package solvers

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
	"github.com/lariat-go/lariat/internal/engine/vec"
)

// outputs returns the number of vectors of coefficients.
func (p *Problem) outputs() int { return max(p.Outputs, 1) }

// responses returns the number of vectors in Y.
func (p *Problem) responses() int {
	if p.Loss == Multinomial {
		return 1
	}
	return p.outputs()
}

func (p *Problem) grouped() bool { return p.Groups != nil || p.Joint }

// checkFamily checks the options that belong to one loss or penalty.
func (p *Problem) checkFamily() error {
	_, cols := p.X.Dims()
	name := cmp.Or(p.Loss, Squared)
	switch {
	case p.Outputs < 0 || p.outputs() > math.MaxInt32/max(cols, 1):
		return badOption("outputs", "%d is negative, or gives more than 2³¹ coefficients", p.Outputs)
	case name == Multinomial && p.Outputs < 2:
		return badOption("outputs", "multinomial loss needs one for each of at least 2 classes, not %d", p.Outputs)
	case name != Multinomial && name != Squared && p.Outputs > 1:
		return badOption("outputs", "%s loss takes one response; only squared loss takes several", name)
	case name == Huber && !(p.HuberDelta >= design.Tiny && vec.Finite(p.HuberDelta)):
		return badOption("huber delta", "must be finite and at least %g, not %v", design.Tiny, p.HuberDelta)
	case name != Huber && p.HuberDelta != 0:
		return badOption("huber delta", "%s loss has none", name)
	case name == Cox && p.Events == nil:
		return badOption("events", "cox loss needs to know which rows end in one")
	case name != Cox && p.Events != nil:
		return badOption("events", "only cox loss has them, not %s", name)
	case p.Ties != "" && p.Ties != Breslow && p.Ties != Efron:
		return badOption("ties", "%q is not one of %s, %s", p.Ties, Breslow, Efron)
	case name != Cox && p.Ties != "":
		return badOption("ties", "only cox loss has them, not %s", name)
	case !(p.Within >= 0 && p.Within <= 1):
		return badOption("within", "must be from 0 to 1, not %v", p.Within)
	case p.Within != 0 && !p.grouped():
		return badOption("within", "it shares the penalty between groups and their members, so it needs groups or joint")
	case p.Joint && p.Outputs < 2:
		return badOption("joint", "it needs several responses, or multinomial loss")
	case p.grouped() && (p.Lower != nil || p.Upper != nil):
		return badOption("bounds", "they cannot be combined with groups or the joint penalty")
	}
	return nil
}

// checkPerOutput is checkVector for one vector of rows after another.
func checkPerOutput(name string, values []float64, rows, outputs int, want string, ok func(float64) bool) error {
	if outputs == 1 {
		return checkVector(name, values, "row", rows, want, ok)
	}
	if len(values)/outputs != rows || len(values)%outputs != 0 {
		return fmt.Errorf("%s: %d values for %d rows in each of %d outputs", name, len(values), rows, outputs)
	}
	for k := range outputs {
		if err := checkVector(fmt.Sprint(name, " of output ", k), values[k*rows:][:rows], "row", rows, want, ok); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) checkSideVectors(rows, cols int) error {
	if p.Offsets != nil {
		inRange := func(v float64) bool { return math.Abs(v) <= design.Huge }
		if err := checkPerOutput("offsets", p.Offsets, rows, p.outputs(), "finite and at most 1e100 in size", inRange); err != nil {
			return err
		}
	}
	if p.Events != nil {
		if err := checkVector("events", p.Events, "row", rows, "0 or 1", func(v float64) bool { return v == 0 || v == 1 }); err != nil {
			return err
		}
	}
	if p.Groups != nil && len(p.Groups) != cols {
		return fmt.Errorf("groups: %d labels for %d columns", len(p.Groups), cols)
	}
	if p.PenaltyFactors == nil {
		return nil
	}
	first := map[int]int{}
	for j, label := range p.Groups {
		if other, found := first[label]; !found {
			first[label] = j
		} else if p.PenaltyFactors[j] != p.PenaltyFactors[other] {
			return fmt.Errorf("penalty factors: column %d has %v and column %d has %v, but they are in one group",
				other, p.PenaltyFactors[other], j, p.PenaltyFactors[j])
		}
	}
	return nil
}

func (p *Problem) data() loss.Data {
	return loss.Data{Y: p.Y, Offsets: p.Offsets, Delta: p.HuberDelta, Events: p.Events, Efron: p.Ties == Efron}
}

// penalty gives each output the same terms.
func (p *Problem) penalty(m *design.Matrix) (h *penalty.Penalty, err error) {
	h = &penalty.Penalty{L1Ratio: 1, Factors: p.PenaltyFactors, Lower: p.Lower, Upper: p.Upper}
	if p.L1Ratio != nil {
		h.L1Ratio = *p.L1Ratio
	}
	if p.Standardize {
		if h.Scales, err = m.Scales(h.Excludes); err != nil {
			return nil, err
		}
	}
	for _, v := range []*[]float64{&h.Factors, &h.Scales, &h.Lower, &h.Upper} {
		if *v != nil && m.Outputs > 1 {
			*v = slices.Repeat(*v, m.Outputs)
		}
	}
	if p.grouped() && p.Within < 1 {
		h.Groups = penalty.NewGroups(p.Groups, m.Cols, m.Outputs, p.Joint, p.Within)
	}
	return h, nil
}

// splitOutputs takes the non-zeros by increasing coordinate.
func splitOutputs(intercepts []float64, all Coefficients, cols int) []Output {
	outputs := make([]Output, len(intercepts))
	for k, intercept := range intercepts {
		end, _ := slices.BinarySearch(all.Index, (k+1)*cols)
		outputs[k] = Output{intercept, Coefficients{all.Index[:end:end], all.Value[:end:end]}}
		for n := range end {
			all.Index[n] -= k * cols
		}
		all = Coefficients{all.Index[end:], all.Value[end:]}
	}
	return outputs
}

// start returns the caller's start, by coordinate.
func (s *Settings) start(cols int) (all Coefficients) {
	if s.Starts == nil {
		return s.Start
	}
	for k, start := range s.Starts {
		for _, j := range start.Index {
			all.Index = append(all.Index, k*cols+j)
		}
		all.Value = append(all.Value, start.Value...)
	}
	return all
}
