package main

import "github.com/lariat-go/lariat/bench/internal/workload"

const (
	// maxSquareColumns is the most columns for which a matrix of all their pairs is worth a try.
	maxSquareColumns = 3000
	// A Gram matrix is not worth a try if it has more than this many times the data's entries.
	maxColumnsPerRow = 3
	// denseCopyShare is the share of non-zeros from which BLAS on a dense copy can beat sparse loops.
	denseCopyShare = 0.05
	// The values of λ in each decade of a warm start. glmnet's multinomial fit has no line
	// search, and on text it needs the finer sequence to converge.
	warmSteps, fineSteps = 4, 16
)

// mode is one way of running a peer.
type mode struct {
	name string
	// warm reaches a single λ through a short sequence from λmax.
	warm bool
	// fine makes that sequence longer.
	fine bool
	// densified gives the peer a dense copy of a sparse table, off the clock.
	densified bool
}

func (m mode) String() string {
	name := m.name
	if m.densified {
		name += ", dense"
	}
	if m.warm {
		name += ", warm"
	}
	if m.fine {
		name += " in small steps"
	}
	return name
}

func (m mode) stepsPerDecade() float64 {
	if m.fine {
		return fineSteps
	}
	return warmSteps
}

func when(condition bool, name string) string {
	if condition {
		return name
	}
	return ""
}

// modes runs on the table as it is. It skips empty names.
func modes(names ...string) (list []mode) {
	for _, name := range names {
		if name != "" {
			list = append(list, mode{name: name})
		}
	}
	return list
}

// onlyDense runs on a dense table, or on a dense copy of one that is full enough.
func (p *problem) onlyDense(names ...string) []mode {
	rows, cols := p.X.Dims()
	if float64(p.X.NonZeros()) < denseCopyShare*float64(rows)*float64(cols) {
		return nil
	}
	list := modes(names...)
	for k := range list {
		list[k].densified = !p.Dense()
	}
	return list
}

// eitherLayout runs on the table as it is, and on a dense copy of a sparse one that is full enough.
func (p *problem) eitherLayout(names ...string) []mode {
	if p.Dense() {
		return modes(names...)
	}
	return append(p.onlyDense(names...), modes(names...)...)
}

// gramModes builds a Gram matrix from each layout that can be the quicker.
func (p *problem) gramModes(names ...string) []mode {
	if !p.suitsGram() {
		return nil
	}
	return p.eitherLayout(names...)
}

func (p *problem) glumModes() []mode {
	if !p.hasFewColumns() {
		return nil // it allocates the whole Hessian
	}
	return p.alsoWarm(modes("columns", when(!p.Dense(), "factors")))
}

// alsoWarm adds to each mode of a single fit its warm twin.
func (p *problem) alsoWarm(cold []mode) (list []mode) {
	if p.Kind == workload.Single {
		for _, m := range cold {
			m.warm = true
			list = append(list, m)
		}
	}
	return append(list, cold...)
}

func (p *problem) hasFewColumns() bool {
	_, cols := p.X.Dims()
	return cols <= maxSquareColumns
}

func (p *problem) suitsGram() bool {
	rows, cols := p.X.Dims()
	return !p.Logistic && p.hasFewColumns() && cols <= maxColumnsPerRow*rows
}
