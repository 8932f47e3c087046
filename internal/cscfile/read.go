package cscfile

import (
	"encoding/json"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/lariat-go/lariat/internal/rawbytes"
)

// File is a whole file's contents.
type File struct {
	Layout
	Indices []int32 // nil if every column is full
	Values  []float64

	header *header
}

// View checks the length of file, which must be aligned to 8 bytes, and returns
// arrays that lie within it. It verifies the checksums of all but the entries,
// which it does not read: see [File.Verify]. It tells progress of each stretch
// of bytes checked, and stops if that returns an error.
func View(file []byte, progress func(bytes int) error) (*File, error) {
	h, err := decodeHeader(file)
	if err != nil {
		return nil, err
	}
	if err := progress(headerBytes); err != nil {
		return nil, err
	}
	var parts [sections][]byte
	starts := h.bounds()
	for s := range parts {
		parts[s] = file[starts[s]:starts[s+1]]
		if s == valuesSection || s == indicesSection {
			continue
		}
		var sum uint32
		for stretch := range slices.Chunk(parts[s], 16<<20) {
			sum = crc32.Update(sum, castagnoli, stretch)
			if err := progress(len(stretch)); err != nil {
				return nil, err
			}
		}
		if err := h.compare(s, sum); err != nil {
			return nil, err
		}
	}

	f := &File{
		Layout: Layout{
			Rows:      int(h.Rows),
			Offsets:   rawbytes.As[int64](parts[offsetsSection]),
			Response:  rawbytes.As[float64](parts[responseSection]),
			Indexed:   h.Flags&indexed != 0,
			IndexBase: 1,
		},
		Indices: rawbytes.As[int32](parts[indicesSection]),
		Values:  rawbytes.As[float64](parts[valuesSection]),
		header:  h,
	}
	if h.Flags&zeroBased != 0 {
		f.IndexBase = 0
	}
	if err := json.Unmarshal(parts[namesSection], &f.Names); err != nil {
		return nil, Damaged(fmt.Errorf("its names: %w", err))
	}
	if least := f.Names.leastVersion(); h.Version < least {
		return nil, Damaged(fmt.Errorf("it has version %d, but its names need version %d", h.Version, least))
	}
	return f, nil
}

func (h *header) compare(section int, sum uint32) error {
	if sum != h.Checksums[section] {
		return Damaged(fmt.Errorf("the checksum of its %s does not match", sectionNames[section]))
	}
	return nil
}
