package parquet

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

const (
	// maxDepth is several times that of Parquet's metadata. The decoder recurses with no limit.
	maxDepth = 32
	// structBytes is about the size of the largest structure in a list, a column chunk.
	structBytes = 1 << 10
	// scalarBytes is the size of the largest other element, a slice.
	scalarBytes = 24
)

// decodeThrift fills value from the start of data, and returns the length that it took.
func decodeThrift(data []byte, value any, hold func(int64) error) (int, error) {
	g := &thriftGuard{
		BytesReader: new(thrift.CompactProtocol).NewReaderFromBytes(data),
		length:      len(data), hold: hold, open: []int32{1},
	}
	switch err := thrift.NewDecoder(g).Decode(value); {
	case g.overLimit != nil:
		return 0, g.overLimit
	case err != nil:
		for errors.Unwrap(err) != nil { // the path to the field would mean nothing to a user
			err = errors.Unwrap(err)
		}
		return 0, damaged("its metadata cannot be decoded: %v", err) // not wrapped, since it may be io.EOF
	}
	return g.BytesRead(), nil
}

// thriftGuard checks the lengths and the nesting that the decoder takes on trust.
type thriftGuard struct {
	thrift.BytesReader
	length    int
	hold      func(int64) error
	overLimit error
	open      []int32 // at each depth, the structures that have yet to end
}

var errNesting = errors.New("it is nested as no Parquet file is")

func (g *thriftGuard) enter(structures int32) error {
	if g.open = append(g.open, structures); len(g.open) > maxDepth {
		return errNesting
	}
	return nil
}

func (g *thriftGuard) ReadField() (thrift.Field, error) {
	field, err := g.BytesReader.ReadField()
	switch last := len(g.open) - 1; {
	case err != nil:
	case field.Type == thrift.STRUCT:
		err = g.enter(1)
	case field.Type == thrift.STOP && last >= 0:
		if g.open[last]--; g.open[last] == 0 {
			g.open = g.open[:last]
		}
	}
	return field, err
}

func (g *thriftGuard) ReadList() (thrift.List, error) {
	list, err := g.BytesReader.ReadList()
	elementBytes := int64(scalarBytes)
	switch {
	case err != nil || list.Size == 0:
		return list, err
	case int(list.Size) > g.length-g.BytesRead():
		return list, io.ErrUnexpectedEOF
	case list.Type == thrift.LIST || list.Type == thrift.SET || list.Type == thrift.MAP:
		return list, errNesting
	case list.Type == thrift.STRUCT:
		elementBytes, err = structBytes, g.enter(list.Size)
	}
	g.overLimit = g.hold(elementBytes * int64(list.Size))
	return list, errors.Join(err, g.overLimit)
}

func (g *thriftGuard) ReadSet() (thrift.Set, error) { return thrift.Set{}, errNesting }
func (g *thriftGuard) ReadMap() (thrift.Map, error) { return thrift.Map{}, errNesting }

// Discard is how the decoder skips a field that it does not know.
func (g *thriftGuard) Discard(n int) (int, error) {
	return g.BytesReader.(interface{ Discard(int) (int, error) }).Discard(n)
}
