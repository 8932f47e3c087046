package parquet

import (
	"bytes"
	"cmp"
	"hash/crc32"

	"github.com/parquet-go/parquet-go/format"

	"github.com/lariat-go/lariat/dataset/internal/cells"
)

// column is a top-level column, and the place that reading has reached in it.
type column struct {
	name    string
	leaf    int // its position in a row group
	element *format.SchemaElement
	cell    converter // nil if it is nested

	codec       format.CompressionCodec
	offset, end int64 // of the rest of the chunk
	dictionary  *values
	page        page
	// The memory that the budget has granted.
	dictionaryHeld, pageHeld int64
}

// page is the rest of a decoded data page.
type page struct {
	left    int
	defined []byte // for each row, or nil if none is null
	values  *values
	indices []int32 // into values if they are the dictionary, or else nil
	used    int
}

func (c *column) start(chunk *format.ColumnMetaData) {
	c.codec, c.offset, c.dictionary, c.page = chunk.Codec, chunk.DataPageOffset, nil, page{}
	if at := chunk.DictionaryPageOffset; at > 0 && (at < c.offset || c.offset == 0) {
		c.offset = at
	}
	c.end = c.offset + chunk.TotalCompressedSize
}

func (c *column) next() cells.Cell {
	p := &c.page
	p.left--
	if p.defined != nil {
		defined := p.defined[0] != 0
		if p.defined = p.defined[1:]; !defined {
			return cells.Cell{}
		}
	}
	k := p.used
	p.used++
	if p.indices != nil {
		k = int(p.indices[k])
	}
	return c.cell(p.values, k)
}

// A page is held as stored, decompressed and decoded, and each value may be decoded twice over.
const (
	copiesOfPage  = 3
	bytesPerValue = 16
)

// readPage reads the next page of any kind, so c may still have no rows to give.
func (r *Reader) readPage(c *column) error {
	header, stored, err := r.readStored(c)
	if err != nil {
		return err
	}
	held, count := &c.pageHeld, int32(0)
	switch {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		held, count = &c.dictionaryHeld, header.DictionaryPageHeader.V.NumValues
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		count = header.DataPageHeader.V.NumValues
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		count = header.DataPageHeaderV2.V.NumValues
	case header.Type == format.IndexPage:
		return nil
	default:
		return damaged("a page lacks its header")
	}
	size := int64(max(header.UncompressedPageSize, header.CompressedPageSize))
	if header.UncompressedPageSize < 0 || count < 0 || held == &c.pageHeld && int64(count) > r.left {
		return damaged("a page declares %d values in %d bytes", count, header.UncompressedPageSize)
	}
	_ = r.budget.Hold(-*held) // returning memory cannot fail
	*held = 0
	d := decoder{element: c.element, hold: func(bytes int64) error {
		*held += bytes
		return cmp.Or(r.budget.Hold(bytes), r.budget.Expand(bytes/bytesPerValue))
	}}
	if err := cmp.Or(d.hold(copiesOfPage*size+bytesPerValue*int64(count)), r.budget.Expand(size)); err != nil {
		return err
	}

	levels, body, encoding, err := r.split(c, header, stored)
	if err != nil {
		return err
	}
	if header.Type == format.DictionaryPage {
		c.dictionary, err = d.decode(format.Plain, body, int(count))
		return err
	}
	return c.decodePage(d, int(count), levels, body, encoding)
}

// readStored returns the next page's header and its bytes as stored.
func (r *Reader) readStored(c *column) (*format.PageHeader, []byte, error) {
	if c.offset >= c.end {
		return nil, nil, damaged("the column ends before its row group does")
	}
	// A header's length is known only once it is decoded. Its statistics may hold long strings.
	const usualHeaderBytes, growth = 256, 16
	var header *format.PageHeader
	for window := int64(usualHeaderBytes); ; window *= growth {
		start, err := r.read(c.offset, min(window, c.end-c.offset))
		if err != nil {
			return nil, nil, err
		}
		header = new(format.PageHeader)
		length, err := decodeThrift(start, header, r.budget.Hold)
		if err == nil {
			c.offset += int64(length)
			break
		}
		if window >= c.end-c.offset {
			return nil, nil, err
		}
	}
	stored, err := r.read(c.offset, int64(header.CompressedPageSize))
	if err == nil && header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(stored) {
		err = damaged("the checksum of a page does not match")
	}
	c.offset += int64(len(stored))
	return header, stored, err
}

// split decompresses a page, and parts its definition levels from its values.
func (r *Reader) split(c *column, header *format.PageHeader, stored []byte) (levels, body []byte, encoding format.Encoding, err error) {
	size := int(header.UncompressedPageSize)
	if v2 := header.DataPageHeaderV2.V; header.Type == format.DataPageV2 {
		start := int(v2.RepetitionLevelsByteLength)
		end := start + int(v2.DefinitionLevelsByteLength)
		if start < 0 || end < start || end > min(len(stored), size) {
			return nil, nil, 0, damaged("the levels of a page lie outside it")
		}
		if body = stored[end:]; v2.IsCompressed.V || !v2.IsCompressed.Valid {
			body, err = r.codecs.decompress(c.codec, body, size-end)
		}
		return stored[start:end], body, v2.Encoding, err
	}

	v1 := header.DataPageHeader.V
	body, err = r.codecs.decompress(c.codec, stored, size)
	if err != nil || header.Type == format.DictionaryPage || !c.optional() {
		return nil, body, v1.Encoding, err
	}
	if v1.DefinitionLevelEncoding != format.RLE {
		return nil, nil, 0, unsupported("encoding", v1.DefinitionLevelEncoding)
	}
	levels, body, err = cutPrefixed(body)
	return levels, body, v1.Encoding, err
}

func (c *column) optional() bool { return c.element.RepetitionType.V == format.Optional }

func (c *column) decodePage(d decoder, rows int, levels, body []byte, encoding format.Encoding) (err error) {
	p, count := page{left: rows}, rows
	if c.optional() {
		if p.defined, err = decodeBits(levels, rows); err != nil {
			return err
		}
		count -= bytes.Count(p.defined, []byte{0})
	}
	switch {
	case count == 0:
	case encoding != format.RLEDictionary && encoding != format.PlainDictionary: //nolint:staticcheck // Spark still writes it
		p.values, err = d.decode(encoding, body, count)
	case c.dictionary == nil:
		err = damaged("a page needs a dictionary that the column lacks")
	default:
		p.values = c.dictionary
		p.indices, err = decodeIndices(body, count, c.dictionary.count)
	}
	if err == nil {
		c.page = p
	}
	return err
}
