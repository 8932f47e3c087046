package screen

import (
	"slices"

	"github.com/lariat-go/lariat/solvers/internal/vec"
)

// A scan waits for the other lanes if it has so many entries, and so many for each row. A
// shorter one would not repay the wait, and the interleaving of the slopes.
const leastShared, sharedPerRow = 10_000, 3

// sharedScan lists the columns that a scan needs, and their places among the watched.
type sharedScan struct {
	list, places []int32
	out          []float64
}

// shareIfLong takes the gradients that a scan is about to need from a pass with other fits.
func (s *Scanner) shareIfLong(level, doubt float64, guess bool) {
	m, shared := s.matrix, &s.shared
	s.split(0)
	worker, entries := &s.workers[0], 0
	shared.list, shared.places = shared.list[:0], shared.places[:0]
	first := int32(0)
	for block := range slices.Chunk(s.watched, blockSize) {
		for _, k := range worker.near[:s.listNear(worker, block, level, doubt, guess)] {
			if j := int(block[k].column); !block[k].exact && !s.members.Has(j) {
				shared.list, shared.places = append(shared.list, int32(j)), append(shared.places, first+k)
				entries += m.EntriesIn(j, j+1)
			}
		}
		first += blockSize
	}
	if entries < leastShared+sharedPerRow*m.Rows && !m.Lane.Eager {
		return
	}
	shared.out = vec.Resized(shared.out, len(shared.list))
	m.Lane.Scan(shared.list, s.slopes, shared.out)
	s.adopt(worker, s.watched, shared.places, shared.out)
}
