package screen

import (
	"slices"

	"github.com/lariat-go/lariat/internal/engine/vec"
)

// A scan waits for the other lanes if it has so many entries, and so many for each row. A
// shorter one would not repay the wait, and the interleaving of the slopes.
const leastShared, sharedPerRow = 10_000, 3

// batch lists columns whose gradients are taken in one call, and their places among the watched.
type batch struct {
	list, places []int32
	out          []float64
}

func (b *batch) reset() { b.list, b.places = b.list[:0], b.places[:0] }

func (b *batch) add(column, place int32) {
	b.list, b.places = append(b.list, column), append(b.places, place)
}

// measureBatch has scan take the batch's gradients, and records them.
func (s *Scanner) measureBatch(worker *worker, b *batch, watched []watch, scan func(list []int32, v, out []float64)) {
	b.out = vec.Resized(b.out, len(b.list))
	scan(b.list, s.slopes, b.out)
	s.adopt(worker, watched, b.places, b.out)
}

// measureTogether computes the gradients of all these columns, on the worker's own thread.
func (s *Scanner) measureTogether(worker *worker, watched []watch) {
	worker.pending.reset()
	for k := range watched {
		worker.pending.add(watched[k].column, int32(k))
	}
	s.measureBatch(worker, &worker.pending, watched, s.matrix.Scan)
}

// measureAhead takes the gradients that a scan is about to need from one pass, if that is
// shared with other fits or goes by windows.
func (s *Scanner) measureAhead(level, doubt float64, guess bool) {
	m := s.matrix
	s.split(0)
	worker, entries := &s.workers[0], 0
	s.ahead.reset()
	first := int32(0)
	for block := range slices.Chunk(s.watched, blockSize) {
		for _, k := range worker.near[:s.listNear(worker, block, level, doubt, guess)] {
			if j := int(block[k].column); !block[k].exact && !s.members.Has(j) {
				s.ahead.add(int32(j), first+k)
				entries += m.EntriesIn(j, j+1)
			}
		}
		first += blockSize
	}
	switch {
	case m.Lane != nil && (entries >= leastShared+sharedPerRow*m.Rows || m.Lane.Eager):
		s.measureBatch(worker, &s.ahead, s.watched, m.Lane.Scan)
	case m.Windowed():
		s.measureBatch(worker, &s.ahead, s.watched, m.ScanInWindows)
	}
}
