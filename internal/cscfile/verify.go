package cscfile

import (
	"cmp"
	"fmt"
	"hash/crc32"

	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/malformed"
	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/internal/parallel"
	"github.com/lariat-go/lariat/internal/rawbytes"
	"github.com/lariat-go/lariat/internal/unchecked"
)

// Verify returns the file's matrix, after one pass that both takes the checksums of its entries and
// checks that they make a matrix. system is nil unless the file is mapped. progress is as for [View].
func (f *File) Verify(system paging.System, threads int, progress func(bytes int) error) (*layout.Matrix, error) {
	s := malformed.Storage[float64]{Rows: f.Rows, Offsets: f.Offsets, Indices: f.Indices, Values: f.Values}
	if len(s.Values) == 0 {
		s.Indices = []int32{} // empty columns are not full ones
	}
	fault := s.CheckShape()
	if fault != nil {
		return nil, notMatrix(fault)
	}
	pager := f.newPager(system)
	var valuesSum, indicesSum uint32
	err := pager.Run(paging.Pass{Offsets: s.Offsets}, func(first, end int) error {
		lo, hi := s.Offsets[first], s.Offsets[end]
		values, indices := rawbytes.Of(s.Values[lo:hi]), []byte(nil)
		if s.Indices != nil {
			indices = rawbytes.Of(s.Indices[lo:hi])
		}
		parts := parallel.Parts(threads, hi-lo)
		faults := make([]*malformed.Error, parts)
		parallel.Do(parts, func(part int) {
			// The two checksums are each one chain, and so each one thread's.
			if part == 0 {
				valuesSum = crc32.Update(valuesSum, castagnoli, values)
			}
			if part == parts-1 {
				indicesSum = crc32.Update(indicesSum, castagnoli, indices)
			}
			from, to := parallel.Range(end-first, part, parts)
			faults[part] = s.CheckColumns(first+from, first+to)
		})
		fault = cmp.Or(fault, cmp.Or(faults...))
		return progress(len(values) + len(indices))
	})
	// A wrong checksum explains any fault.
	if err := cmp.Or(err, f.header.compare(valuesSection, valuesSum), f.header.compare(indicesSection, indicesSum)); err != nil {
		return nil, err
	}
	if fault != nil {
		return nil, notMatrix(fault)
	}
	return layout.Paged(unchecked.Columns(s.Rows, s.Offsets, s.Indices, s.Values), pager), nil
}

func notMatrix(fault *malformed.Error) error { return Damaged(fmt.Errorf("csc: %w", fault)) }

func (f *File) newPager(system paging.System) *paging.Pager {
	starts := f.header.bounds()
	arrays := []paging.Array{{Start: starts[valuesSection], Width: 8}}
	if f.Indices != nil {
		arrays = append(arrays, paging.Array{Start: starts[indicesSection], Width: 4})
	}
	return paging.New(paging.File{System: system, Offsets: f.Offsets, Arrays: arrays, Bytes: starts[sections]})
}
