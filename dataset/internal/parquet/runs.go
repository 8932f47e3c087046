package parquet

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/rle"
)

// maxPadding is how many values a writer may add to fill its last run or block. DuckDB adds up to 255.
const maxPadding = 1 << 16

func errShort() error { return damaged("a page holds fewer values than it declares") }
func errLong() error  { return damaged("a page holds more values than it declares") }

// cutPrefixed splits off a part that starts with its length.
func cutPrefixed(data []byte) (part, rest []byte, err error) {
	if len(data) < 4 || int64(binary.LittleEndian.Uint32(data)) > int64(len(data)-4) {
		return nil, nil, errShort()
	}
	end := 4 + int(binary.LittleEndian.Uint32(data))
	return data[4:end], data[end:], nil
}

// runsOf returns the runs that hold count values of the given width, in the hybrid of run-length
// encoding and bit packing. Unchecked, six bytes could ask the decoder for two billion values.
func runsOf(data []byte, width, count int) ([]byte, error) {
	end := 0
	for left := uint64(count); left > 0; {
		header, n := binary.Uvarint(data[end:])
		if n <= 0 {
			return nil, errShort()
		}
		end += n
		length, packed := header>>1, header&1 == 1
		if packed {
			length = 8 * min(length, math.MaxUint32)
		}
		if length > left+maxPadding {
			return nil, errLong()
		}
		size, needed := (width+7)/8, (width+7)/8
		if packed || length == 0 {
			size, needed = int(length)*width/8, (int(min(length, left))*width+7)/8
		}
		if end+needed > len(data) {
			return nil, errShort()
		}
		if end += size; end > len(data) { // some writers leave off the last run's padding
			data = slices.Concat(data, make([]byte, end-len(data)))
		}
		left -= min(left, length)
	}
	return data[:end], nil
}

// decodeBits returns count values of one bit, each in a byte.
func decodeBits(data []byte, count int) ([]byte, error) {
	runs, err := runsOf(data, 1, count)
	if err != nil {
		return nil, err
	}
	bits, err := (&rle.Encoding{BitWidth: 1}).DecodeLevels(make([]byte, 0, count+8), runs)
	if err != nil {
		return nil, damaged("%v", err)
	}
	return bits[:count], nil
}

// decodeIndices returns count positions in a dictionary of the given size.
func decodeIndices(data []byte, count, size int) ([]int32, error) {
	if len(data) == 0 {
		return nil, errShort()
	}
	width := int(data[0])
	runs, err := runsOf(data[1:], width, count)
	if err != nil {
		return nil, err
	}
	indices, err := (&rle.Encoding{BitWidth: width}).DecodeInt32(make([]int32, 0, count+8), runs)
	if err != nil {
		return nil, damaged("%v", err)
	}
	if indices = indices[:count]; slices.Min(indices) < 0 || int(slices.Max(indices)) >= size {
		return nil, damaged("a page refers to a value that its dictionary lacks")
	}
	return indices, nil
}

// cutDeltas splits off a delta-encoded sequence of count integers, whose decoder would
// otherwise allocate as many as its header says.
func cutDeltas(data []byte, count int) (part, rest []byte, err error) {
	rest, whole := data, true
	varint := func() uint64 {
		v, n := binary.Uvarint(rest)
		rest, whole = rest[max(n, 0):], whole && n > 0
		return v
	}
	blockValues, miniblocks, total, _ := varint(), varint(), varint(), varint()
	if !whole || total != uint64(count) || blockValues > maxPadding || miniblocks == 0 || miniblocks > blockValues {
		return nil, nil, damaged("a page's deltas do not match its %d values", count)
	}
	miniblockValues := int(blockValues / miniblocks)
	for left := count - 1; left > 0; { // the header held the first
		if varint(); !whole || len(rest) < int(miniblocks) {
			return nil, nil, errShort()
		}
		widths := rest[:miniblocks]
		rest = rest[miniblocks:]
		for k := 0; k < len(widths) && left > 0; k++ {
			if widths[k] > 64 || len(rest) < (min(left, miniblockValues)*int(widths[k])+7)/8 {
				return nil, nil, errShort()
			}
			rest = rest[min(miniblockValues*int(widths[k])/8, len(rest)):]
			left -= miniblockValues
		}
	}
	return data[:len(data)-len(rest)], rest, nil
}
