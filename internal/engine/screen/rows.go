package screen

import (
	"cmp"
	"slices"

	"github.com/lariat-go/lariat/internal/hugepage"
)

// A matrix that is stored by rows gives every column's gradient in one pass, and no column's
// for less, unless it holds that column. So a scan makes a pass only if a column that is not
// held needs one, and then renews every bound.

// Which columns are gathered before they are needed. The work of a fit on text is flat around
// these values: fewer columns mean more passes, and more mean dearer ones.
const (
	// prospect is the share of its threshold from which a column's gradient makes it worth holding.
	prospect = 0.6
	// Prospects take at most the first share of the entries in one gather, and never bring
	// what is held past the second.
	batchShare, heldShare = 0.2, 0.5
)

// rowScan is the scanner's state for a matrix that is stored by rows.
type rowScan struct {
	products []float64 // of every column with the slopes
	current  bool      // products are at the remembered slopes
	// heldOnly makes this guess overlook the columns that need a pass, and overlooked counts
	// their entries since the last one.
	heldOnly   bool
	overlooked int
	level      float64 // of the last scan
}

// multiply sets out[k] to the product of column list[k] with the remembered slopes.
func (s *Scanner) multiply(list []int32, out []float64) {
	m, r := s.matrix, &s.rows
	if !r.current && m.ByRows() && slices.ContainsFunc(list, func(j int32) bool { return !m.Holds(int(j)) }) {
		s.pass()
	}
	if !r.current {
		m.Scan(list, s.slopes, out)
		return
	}
	for k, j := range list {
		out[k] = r.products[j]
	}
}

func (s *Scanner) pass() {
	r := &s.rows
	if r.products == nil {
		r.products = hugepage.Make[float64](s.matrix.Cols)
	}
	s.matrix.ScanAll(s.slopes, r.products)
	r.current, r.overlooked = true, 0
}

func (s *Scanner) needsPass(w *watch) bool { return !w.exact && !s.matrix.Holds(int(w.column)) }

// passIfDue makes a pass if the scan needs one. A guess at sparse rows does without, until
// the columns that it has overlooked would have cost as much had they been at hand.
func (s *Scanner) passIfDue(level, doubt float64, guess bool) {
	m, r := s.matrix, &s.rows
	s.split(0)
	worker, due := &s.workers[0], false
	r.level = level
	for block := range slices.Chunk(s.watched, blockSize) {
		for _, k := range worker.near[:s.listNear(worker, block, level, doubt, guess)] {
			if w := &block[k]; s.needsPass(w) {
				r.overlooked += m.EntriesIn(int(w.column), int(w.column)+1)
				due = true
			}
		}
	}
	r.heldOnly = due && guess && m.GathersByPass() && r.overlooked < m.Entries
	if !due || r.heldOnly {
		return
	}
	s.pass()
	for block := range slices.Chunk(s.watched, blockSize) {
		for k := range block {
			worker.list[k], worker.targets[k] = block[k].column, int32(k)
		}
		s.measure(worker, block, len(block))
	}
}

// Announce has the matrix hold some candidates that are about to be admitted. If that takes
// a pass, the columns that are likeliest to follow them come too.
func (s *Scanner) Announce(columns []int32) {
	m := s.matrix
	if m.GathersByPass() && slices.ContainsFunc(columns, func(j int32) bool { return !m.Holds(int(j)) }) {
		columns = s.withProspects(columns)
	}
	m.Hold(columns)
}

// withProspects adds the watched columns that are nearest to their thresholds, while there is room.
func (s *Scanner) withProspects(columns []int32) []int32 {
	type ranked struct {
		column int32
		lead   float64
	}
	m := s.matrix
	columns = slices.Sorted(slices.Values(columns))
	length := func(j int32) int { return m.EntriesIn(int(j), int(j)+1) }
	needed := 0
	for _, j := range columns {
		if !m.Holds(int(j)) {
			needed += length(j)
		}
	}
	entries := float64(m.Entries)
	room := int(min(batchShare*entries, heldShare*entries-float64(m.HeldEntries()+needed)))
	var prospects []ranked
	for k := range s.watched {
		w := &s.watched[k]
		threshold := s.rows.level * s.penalty.Unit(int(w.column))
		if w.likely <= prospect*threshold || m.Holds(int(w.column)) {
			continue
		}
		if _, needed := slices.BinarySearch(columns, w.column); !needed {
			prospects = append(prospects, ranked{w.column, (w.likely - threshold) / w.spread})
		}
	}
	slices.SortFunc(prospects, func(a, b ranked) int { return cmp.Compare(b.lead, a.lead) })
	for _, p := range prospects {
		if room -= length(p.column); room < 0 {
			break
		}
		columns = append(columns, p.column)
	}
	return columns
}
