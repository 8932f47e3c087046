package iterate

import (
	"slices"
	"testing"

	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/fixture"
	"github.com/lariat-go/lariat/internal/engine/loss"
	"github.com/lariat-go/lariat/internal/engine/penalty"
)

func newTestPoint(t *testing.T) *Point {
	t.Helper()
	data := fixture.Draw(1, 20, 4, 0.8)
	m, err := design.New(data.Matrix(t).Columns(), nil, true, 1)
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(Problem{Matrix: m, Family: loss.Families[0], Data: loss.Data{Y: data.Y}, Penalty: &penalty.Penalty{L1Ratio: 1}})
	if err == nil {
		err = p.AdmitAll(false)
	}
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAFreshViewShowsNoEstimate(t *testing.T) {
	x, lie := []float64{1, 0, -2, 0.5}, []float64{7, 7, 7, 7}
	honest := newTestPoint(t)
	honest.Move(x)
	for name, mislead := range map[string]func(*Point){
		"gradient": func(p *Point) { p.MoveEstimated(x, lie) },
		"loss":     func(p *Point) { p.MoveLagging(x, lie, func(e *loss.Evaluation) { e.Value = 7 }) },
		"scan": func(p *Point) {
			p.Move(x)
			p.Retain([]bool{true, false, true, true})
			p.Gradient(p.Len())
			if err := p.Enter(1, 7); err != nil {
				t.Fatal(err)
			}
		},
	} {
		p := newTestPoint(t)
		fresh := p.Fresh()
		mislead(p)
		if !slices.Contains(p.Gradient(p.Len()), 7) {
			t.Errorf("%s: the estimate was not kept", name)
		}
		got, want := slices.Sorted(slices.Values(fresh.Gradient())), slices.Sorted(slices.Values(honest.Gradient(4)))
		if !slices.Equal(got, want) || fresh.Objective() != honest.Objective() {
			t.Errorf("%s: got %v at %v, want %v at %v", name, got, fresh.Objective(), want, honest.Objective())
		}
	}
}
