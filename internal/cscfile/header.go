// Package cscfile reads and writes the .csc layout of docs/formats.md: a
// header, then arrays exactly as a little-endian machine holds them in memory.
package cscfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"

	"github.com/lariat-go/lariat/internal/rawbytes"
	"github.com/lariat-go/lariat/internal/reading"
)

// Magic starts every file. The first byte keeps it from being taken for text.
const Magic = "\x89LARIAT\n"

const (
	version     = 2 // the newest
	headerBytes = 72
)

const (
	hasResponse = 1 << iota
	allFull
	indexed
	zeroBased
	knownFlags = 1<<iota - 1
)

// The sections, in the order that aligns each without padding.
const (
	offsetsSection = iota
	responseSection
	valuesSection
	indicesSection
	namesSection
	sections
)

var sectionNames = [sections]string{"offsets", "response", "values", "indices", "names"}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

var errBigEndian = errors.New(".csc files need a little-endian machine")

// Layout is all of a file but its entries.
type Layout struct {
	Rows     int
	Offsets  []int64
	Response []float64 // or nil
	// Indexed says that the columns were placed by LIBSVM indices.
	Indexed   bool
	IndexBase int
	Names     Names
}

// Names is stored as JSON.
type Names struct {
	Columns []string `json:"columns,omitempty"`
	Classes []string `json:"classes,omitempty"`
	Target  string   `json:"target,omitempty"`
	// Reading makes a file version 2, so that an older reader cannot fit a model that lacks it.
	Reading *reading.Table `json:"reading,omitempty"`
}

func (n *Names) leastVersion() uint32 {
	if n.Reading != nil {
		return 2
	}
	return 1
}

type header struct {
	Magic                          [8]byte
	Version, Flags                 uint32
	Rows, Cols, Entries, NameBytes uint64
	Checksums                      [sections]uint32
	HeaderChecksum                 uint32
}

// bounds returns where each section starts, and then the length of the file.
func (h *header) bounds() (starts [sections + 1]int64) {
	lengths := [sections]uint64{8 * (h.Cols + 1), 8 * h.Rows, 8 * h.Entries, 4 * h.Entries, h.NameBytes}
	if h.Flags&hasResponse == 0 {
		lengths[responseSection] = 0
	}
	if h.Flags&allFull != 0 {
		lengths[indicesSection] = 0
	}
	starts[0] = headerBytes
	for s, length := range lengths {
		starts[s+1] = starts[s] + int64(length)
	}
	return starts
}

func (h *header) encode() ([]byte, error) {
	encoded, err := binary.Append(nil, binary.LittleEndian, h)
	if err != nil {
		return nil, err
	}
	encoded = encoded[:headerBytes-4]
	return binary.LittleEndian.AppendUint32(encoded, crc32.Checksum(encoded, castagnoli)), nil
}

// decodeHeader also checks that file has the length that the header implies.
func decodeHeader(file []byte) (*header, error) {
	if !rawbytes.LittleEndian {
		return nil, errBigEndian
	}
	h, size := new(header), uint64(len(file))
	if _, err := binary.Decode(file, binary.LittleEndian, h); err != nil {
		return nil, fmt.Errorf("the .csc file is truncated: its %d bytes are less than a header", size)
	}
	switch {
	case string(h.Magic[:]) != Magic:
		return nil, errors.New("the file is damaged, or is not .csc: it does not start as one does")
	case h.Version < 1 || h.Version > version:
		return nil, fmt.Errorf("the .csc file is damaged or from a newer Lariat: it has version %d, and this one reads up to version %d", h.Version, version)
	case h.HeaderChecksum != crc32.Checksum(file[:headerBytes-4], castagnoli):
		return nil, Damaged(errors.New("the checksum of its header does not match"))
	case h.Flags&^knownFlags != 0:
		return nil, Damaged(fmt.Errorf("it has the unknown flags %#x", h.Flags&^knownFlags))
	case max(h.Rows, h.Cols) > math.MaxInt32 || max(h.Entries, h.NameBytes) > 1<<56:
		return nil, Damaged(fmt.Errorf("it claims %d × %d with %d entries", h.Rows, h.Cols, h.Entries))
	}
	switch want := uint64(h.bounds()[sections]); {
	case size < want:
		return nil, fmt.Errorf("the .csc file is truncated: it has %d of its %d bytes", size, want)
	case size > want:
		return nil, Damaged(fmt.Errorf("it has %d bytes, and should have %d", size, want))
	}
	return h, nil
}

// Damaged words a fault in a file's contents.
func Damaged(cause error) error { return fmt.Errorf("the .csc file is damaged: %w", cause) }
