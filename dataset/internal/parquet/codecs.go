package parquet

import (
	"bytes"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// codecs keeps the decompressor that is costly to make.
type codecs struct{ zstd *zstd.Decoder }

// decompress never gives or allocates more than the size that the page declares.
func (c *codecs) decompress(codec format.CompressionCodec, stored []byte, size int) (page []byte, err error) {
	if codec == format.Uncompressed || size == 0 {
		return stored, nil
	}
	page = make([]byte, size)
	switch codec {
	case format.Snappy:
		if size, err = snappy.DecodedLen(stored); err == nil && size == len(page) {
			_, err = snappy.Decode(page, stored)
		}
	case format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(stored)); err == nil {
			size, err = fill(page, r)
		}
	case format.Brotli:
		size, err = fill(page, brotli.NewReader(bytes.NewReader(stored)))
	case format.Zstd:
		size, err = c.fillFromZstd(page, stored)
	case format.Lz4Raw:
		size, err = lz4.UncompressBlock(stored, page)
	case format.Lz4: // as fastparquet writes it, and not in Hadoop's frames
		if size, err = lz4.UncompressBlock(stored, page); err != nil {
			return nil, unsupported("compression", codec)
		}
	default:
		return nil, unsupported("compression", codec)
	}
	switch {
	case err != nil:
		return nil, damaged("a page cannot be decompressed: %v", err)
	case size != len(page):
		return nil, damaged("a page does not expand to the %d bytes that it declares", len(page))
	}
	return page, nil
}

// fill reads on to the end of r, so that its checksum is verified. It counts any byte too many.
func fill(page []byte, r io.Reader) (int, error) {
	if n, err := io.ReadFull(r, page); err != nil {
		return n, err
	}
	extra, err := io.Copy(io.Discard, io.LimitReader(r, 1))
	return len(page) + int(extra), err
}

func (c *codecs) fillFromZstd(page, stored []byte) (n int, err error) {
	if c.zstd == nil {
		// With no goroutines of its own, the decoder needs no closing.
		if c.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true)); err != nil {
			return 0, err
		}
	}
	decoded, err := c.zstd.DecodeAll(stored, page[:0])
	copy(page, decoded) // in case the decoder moved it
	return len(decoded), err
}
