package summary

import (
	"github.com/lariat-go/lariat/internal/engine/design"
	"github.com/lariat-go/lariat/internal/engine/gram"
	"github.com/lariat-go/lariat/internal/engine/iterate"
	"github.com/lariat-go/lariat/internal/engine/quadratic"
)

const (
	// A summary is for a matrix with so many rows to each column, and for so many fits.
	leastTallness, leastFits = 3, 8
	// mostColumns keeps it, with the Gram matrix and the factor that it is made from, under 100 MiB.
	mostColumns = 2048
	// The certificates of a fit cost about so many epochs on its members, and so much for each row.
	fitEpochs, fitRowCost = 1.5, 4
	// One of five folds pays for a fifth of the rows, and a fifth of the whole.
	foldShare = 0.4
)

// A Plan says when a path should move to a summary. The zero value says never.
type Plan struct{ cost float64 }

// NewPlan plans for a point that has so many fits to come.
func NewPlan(p *iterate.Point, fits int) Plan {
	m := p.Matrix
	if !p.Family.Quadratic || p.Unpenalised() > 0 || p.Penalty.L1Ratio == 0 || m.Outputs > 1 || p.Data.Offsets != nil ||
		fits < leastFits || m.Cols > mostColumns || m.Rows < leastTallness*m.Cols {
		return Plan{}
	}
	columns := make([]design.Column, m.Cols)
	for j := range columns {
		columns[j].Vector = m.Column(j)
	}
	cost := gram.New(m).Plan(columns).Cost + quadratic.RowsEpochCost(columns, m.Rows)
	if sharesMoments(m) {
		cost *= foldShare
	}
	return Plan{cost + quadratic.FactorCost(0, m.Cols)}
}

// Pays reports whether the fits still to come would repay a summary, even if the working set
// grew no more. Each of them scans so many columns.
func (plan Plan) Pays(p *iterate.Point, fits, watched int) bool {
	if plan.cost == 0 {
		return false
	}
	m := p.Matrix
	saved := fitEpochs*quadratic.RowsEpochCost(p.Columns(), m.Rows) + fitRowCost*float64(m.Rows) + quadratic.ScanCost(m, watched)
	return plan.cost < float64(fits)*saved*(1-float64(m.Cols)*float64(m.Cols)/float64(m.Entries))
}
