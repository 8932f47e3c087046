package parquet

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/bytestreamsplit"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/plain"
	"github.com/parquet-go/parquet-go/format"
)

// values holds a page's or a dictionary's values in the one field that suits their physical type.
type values struct {
	count    int
	integers []int64
	floats   []float64
	text     string   // byte arrays, one after another
	offsets  []uint32 // in text, or nil if all have the same width
	width    int
}

func (v *values) bytes(k int) string {
	if v.offsets == nil {
		return v.text[k*v.width : (k+1)*v.width]
	}
	return v.text[v.offsets[k]:v.offsets[k+1]]
}

// decoder decodes the values of one page.
type decoder struct {
	element *format.SchemaElement
	hold    func(bytes int64) error // for memory beyond what the page's header implies
}

func unsupported(kind string, which fmt.Stringer) error {
	return fmt.Errorf("the Parquet %s %v is not supported here: save the file again with pandas, Arrow or DuckDB", kind, which)
}

// width returns the bytes in each value, or 0 if they have no fixed number.
func (d decoder) width() int {
	switch d.element.Type.V {
	case format.Int32, format.Float:
		return 4
	case format.Int64, format.Double:
		return 8
	case format.Int96:
		return 12
	case format.FixedLenByteArray:
		return max(int(d.element.TypeLength.V), 0)
	}
	return 0
}

func (d decoder) decode(encoding format.Encoding, data []byte, count int) (*values, error) {
	switch physical, width := d.element.Type.V, d.width(); {
	case physical == format.Boolean && (encoding == format.Plain || encoding == format.RLE):
		return decodeBooleans(encoding, data, count)
	case physical == format.ByteArray || physical == format.FixedLenByteArray && encoding == format.DeltaByteArray:
		return d.decodeByteArrays(encoding, slices.Clip(data), count)
	case encoding == format.DeltaBinaryPacked && (physical == format.Int32 || physical == format.Int64):
		return decodeDeltas(physical, data, count)
	case width == 0:
		return nil, unsupported("type", physical)
	case encoding != format.Plain && encoding != format.ByteStreamSplit:
		return nil, unsupported("encoding", encoding)
	case len(data)/width < count:
		return nil, errShort()
	case encoding == format.ByteStreamSplit:
		joined, err := new(bytestreamsplit.Encoding).DecodeFixedLenByteArray(nil, data[:count*width], width)
		if err != nil {
			return nil, damaged("%v", err)
		}
		data = joined
	}
	return d.decodePlain(data, count), nil
}

func (d decoder) decodePlain(data []byte, count int) *values {
	v, order := &values{count: count, width: d.width()}, binary.LittleEndian
	switch d.element.Type.V {
	case format.Int32:
		v.integers = each(count, func(k int) int64 { return int64(int32(order.Uint32(data[4*k:]))) })
	case format.Int64:
		v.integers = each(count, func(k int) int64 { return int64(order.Uint64(data[8*k:])) })
	case format.Float:
		v.floats = each(count, func(k int) float64 { return float64(math.Float32frombits(order.Uint32(data[4*k:]))) })
	case format.Double:
		v.floats = each(count, func(k int) float64 { return math.Float64frombits(order.Uint64(data[8*k:])) })
	default:
		v.text = string(data[:count*v.width])
	}
	return v
}

func each[T any](count int, element func(k int) T) []T {
	elements := make([]T, count)
	for k := range elements {
		elements[k] = element(k)
	}
	return elements
}

func decodeBooleans(encoding format.Encoding, data []byte, count int) (*values, error) {
	if encoding == format.Plain {
		if len(data) < (count+7)/8 {
			return nil, errShort()
		}
		return &values{count: count, integers: each(count, func(k int) int64 { return int64(data[k/8] >> (k % 8) & 1) })}, nil
	}
	runs, _, err := cutPrefixed(data)
	if err != nil {
		return nil, err
	}
	bits, err := decodeBits(runs, count)
	return &values{count: count, integers: each(len(bits), func(k int) int64 { return int64(bits[k]) })}, err
}

func decodeDeltas(physical format.Type, data []byte, count int) (*values, error) {
	data, _, err := cutDeltas(data, count)
	if err != nil {
		return nil, err
	}
	// Sums wrap round alike in 64 bits, so one decoder serves both widths.
	integers, err := new(delta.BinaryPackedEncoding).DecodeInt64(nil, data)
	if err != nil {
		return nil, damaged("%v", err)
	}
	if physical == format.Int32 {
		for k, n := range integers {
			integers[k] = int64(int32(n))
		}
	}
	return &values{count: count, integers: integers}, nil
}

func (d decoder) decodeByteArrays(encoding format.Encoding, data []byte, count int) (*values, error) {
	var decode func(dst, src []byte, offsets []uint32) ([]byte, []uint32, error)
	var err error
	switch encoding {
	case format.Plain:
		decode = new(plain.Encoding).DecodeByteArray
	case format.DeltaLengthByteArray:
		decode = new(delta.LengthByteArrayEncoding).DecodeByteArray
		_, err = totalLength(data, count)
	case format.DeltaByteArray:
		decode, err = new(delta.ByteArrayEncoding).DecodeByteArray, d.holdPrefixes(data, count)
	default:
		err = unsupported("encoding", encoding)
	}
	if err != nil {
		return nil, err
	}
	text, offsets, err := decode(nil, data, nil)
	switch {
	case err != nil:
		return nil, damaged("%v", err)
	case len(offsets) <= count:
		return nil, errShort()
	}
	return &values{count: count, text: string(text), offsets: offsets}, nil
}

// holdPrefixes allows for the start that each value repeats from the one before, at no cost to the file.
func (d decoder) holdPrefixes(data []byte, count int) error {
	prefixes, suffixes, err := cutDeltas(data, count)
	if err != nil {
		return err
	}
	repeated, err := totalLength(prefixes, count)
	if err != nil {
		return err
	}
	own, err := totalLength(suffixes, count)
	if err != nil {
		return err
	}
	return d.hold(copiesOfPage * (repeated + own))
}

// totalLength adds up the delta-encoded lengths that data starts with.
func totalLength(data []byte, count int) (total int64, err error) {
	lengths, err := decodeDeltas(format.Int32, data, count)
	if err != nil {
		return 0, err
	}
	for _, length := range lengths.integers {
		if total += length; length < 0 || total > math.MaxInt32 {
			return 0, damaged("a page's strings have impossible lengths")
		}
	}
	return total, nil
}
