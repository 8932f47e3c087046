package lanes

import (
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/kernels"
)

// leastSharers is how many lanes must want a column for it to join a pass, where it costs
// about twice what it does alone.
const leastSharers = 3

// blockSide is that of kernels.DotBlock.
const blockSide = 4

// pass multiplies the columns that several lanes want by all their vectors.
type pass struct {
	// slots has, for each column, 1 + its place in products. If it has none, it has minus the
	// number of lanes that want it.
	slots        []int32
	wanted       []int32
	sparse, full []int32
	products     [][Width]float64
	vectors      [][]float64
	panel        [][Width]float64 // the vectors, interleaved
}

func (p *pass) run(d *Data, lanes []*Lane) {
	rows, _ := d.Columns.Dims()
	entries := p.choose(d.Columns, lanes)
	p.vectors = p.vectors[:0]
	for place, lane := range lanes {
		lane.place, p.vectors = place, append(p.vectors, lane.vector)
	}
	if len(p.sparse) > 0 {
		p.interleave(rows)
	}
	const run = 16 // columns, which the goroutines take in turn
	parts := parallel.Parts(d.Threads, 2*entries)
	parallel.Do(parts, func(part int) {
		for first := part * run; first < len(p.sparse); first += parts * run {
			for _, j := range p.sparse[first:min(first+run, len(p.sparse))] {
				kernels.DotPanel(d.Columns.Column(int(j)), p.panel, &p.products[p.slots[j]-1])
			}
		}
		for first := part * blockSide; first < len(p.full); first += parts * blockSide {
			p.multiplyFull(d.Columns, p.full[first:min(first+blockSide, len(p.full))])
		}
	})
}

// choose lists the pass's columns, and returns their entries.
func (p *pass) choose(columns *kernels.Columns, lanes []*Lane) (entries int64) {
	rows, cols := columns.Dims()
	if p.slots == nil {
		p.slots = make([]int32, cols)
	}
	for _, j := range p.wanted {
		p.slots[j] = 0
	}
	p.wanted, p.sparse, p.full = p.wanted[:0], p.sparse[:0], p.full[:0]
	for _, lane := range lanes {
		for _, j := range lane.list {
			p.slots[j]--
			if p.slots[j] == -1 {
				p.wanted = append(p.wanted, j)
			}
		}
	}
	for _, j := range p.wanted {
		if -p.slots[j] < leastSharers {
			continue
		}
		length := columns.Column(int(j)).Len()
		if length == rows {
			p.full = append(p.full, j)
		} else {
			p.sparse = append(p.sparse, j)
		}
		p.slots[j], entries = int32(len(p.full)+len(p.sparse)), entries+int64(length)
	}
	p.products = slices.Grow(p.products[:0], len(p.full)+len(p.sparse))[:len(p.full)+len(p.sparse)]
	return entries
}

func (p *pass) interleave(rows int) {
	if p.panel == nil {
		p.panel = hugepage.Make[[Width]float64](rows)
	}
	const band = 256 // rows of the panel, which stay in the L1 cache
	for from := 0; from < rows; from += band {
		panel := p.panel[from:min(from+band, rows)]
		for place, vector := range p.vectors {
			for i, v := range vector[from:][:len(panel)] {
				panel[i][place%Width] = v
			}
		}
	}
}

// multiplyFull takes up to four full columns, and four vectors at a time.
func (p *pass) multiplyFull(columns *kernels.Columns, list []int32) {
	var left, right [blockSide][]float64
	for n := range left {
		left[n] = columns.Column(int(list[min(n, len(list)-1)])).Values()
	}
	var block [blockSide][blockSide]float64
	for first := 0; first < len(p.vectors); first += blockSide {
		vectors := p.vectors[first:min(first+blockSide, len(p.vectors))]
		if len(vectors) == 1 {
			for n := range list {
				block[n][0] = kernels.Dot(kernels.Dense(left[n]), vectors[0])
			}
		} else {
			for n := range right {
				right[n] = vectors[min(n, len(vectors)-1)]
			}
			kernels.DotBlock(&left, &right, &block)
		}
		for n, j := range list {
			*(*[blockSide]float64)(p.products[p.slots[j]-1][first:]) = block[n]
		}
	}
}
