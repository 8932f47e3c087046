package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go/format"

	"github.com/lariat-go/lariat/dataset/internal/untrusted"
)

var errOverLimit = errors.New("over the limit")

func limited(limit int64) func(int64) error {
	return func(bytes int64) error {
		if limit -= bytes; limit < 0 {
			return errOverLimit
		}
		return nil
	}
}

func fixture(t *testing.T, name string) []byte {
	content, err := os.ReadFile(filepath.Join("../../testdata/parquet", name+".parquet"))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// readAll returns each row as its cells' text, with bars between.
func readAll(content []byte, memory int64) (rows []string, err error) {
	r, err := Open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), untrusted.Budget{Hold: limited(memory), Expand: limited(1 << 30)})
	for err == nil {
		row, err := r.Next()
		if err == io.EOF { //nolint:errorlint // a wrapped one must not pass for the end
			break
		} else if err != nil {
			return nil, err
		}
		var texts []string
		for _, cell := range row.Cells {
			texts = append(texts, cell.String())
		}
		rows = append(rows, strings.Join(texts, "|"))
	}
	return rows, err
}

func TestEveryEncodingAndCompression(t *testing.T) {
	unless := func(null bool, value any) any {
		if null {
			return ""
		}
		return value
	}
	var want []string
	for k := range 300 {
		want = append(want, fmt.Sprintf("%v|%d|%v|%v|%v", unless(k%7 == 0, (k-150)*14_000_000*(1-k%2*2)), k*k,
			float64(k)/4, unless(k%5 == 0, k%3 == 0), unless(k >= 250, fmt.Sprint("level ", k%11))))
	}
	for _, name := range []string{"snappy", "gzip", "brotli", "zstd", "lz4", "plain", "delta", "split"} {
		if got, err := readAll(fixture(t, "same-"+name), 1<<20); !slices.Equal(got, want) {
			t.Errorf("%s: got %.200s, %v", name, fmt.Sprint(got), err)
		}
	}
}

func TestTypes(t *testing.T) {
	const want = "4294967295|18446744073709551615|9007199254740993|-1.5|-12.34|-0.1|2024-01-05|09:30:00|2024-01-05 09:30:00|||7"
	for _, name := range []string{"types", "types-int96"} {
		if got, err := readAll(fixture(t, name), 1<<20); len(got) != 1 || got[0] != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDamageIsAnErrorAndNotTheEnd(t *testing.T) {
	content := fixture(t, "same-delta")
	for k := 0; k < len(content); k += 5 {
		damaged := slices.Clone(content)
		damaged[k] ^= 0xff
		if rows, err := readAll(damaged, 1<<20); errors.Is(err, io.EOF) || err == nil && len(rows) != 300 {
			t.Errorf("byte %d: %d rows, %v", k, len(rows), err)
		}
		if _, err := readAll(content[:k], 1<<20); !errors.Is(err, errTruncated) {
			t.Errorf("%d bytes: %v", k, err)
		}
	}
	content = fixture(t, "same-snappy")
	content[100] ^= 1
	if _, err := readAll(content, 1<<20); err == nil || !strings.Contains(err.Error(), `row 1, column 1 ("int32"): the Parquet file is damaged: the checksum`) {
		t.Errorf("got %v", err)
	}
}

func TestSizesAreCheckedBeforeMemoryIsTaken(t *testing.T) {
	if _, err := readAll(fixture(t, "same-zstd"), 25_000); !errors.Is(err, errOverLimit) {
		t.Errorf("pages over the limit: %v", err)
	}
	huge := binary.AppendUvarint(nil, 1<<31-2)
	_, runErr := decodeBits(append(huge, 1), 10)
	_, deltaErr := decodeDeltas(format.Int64, slices.Concat([]byte{0x80, 1, 4}, huge, []byte{0}), 10)
	_, listErr := decodeThrift(append([]byte{0x29, 0xfc}, huge...), new(format.FileMetaData), limited(1<<62))
	_, depthErr := decodeThrift(bytes.Repeat([]byte{0xfc}, 1000), new(format.FileMetaData), limited(1<<62))
	_, lz4Err := new(codecs).decompress(format.Lz4Raw, []byte{0xff, 0xff}, 10)
	_, snappyErr := new(codecs).decompress(format.Snappy, huge, 10)
	for want, err := range map[string]error{
		"more values": runErr, "do not match": deltaErr, "unexpected EOF": listErr, "nested": depthErr, "cannot be decompressed": lz4Err, "does not expand": snappyErr,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestUnknownFieldsAreSkipped(t *testing.T) {
	var entry format.KeyValue
	if _, err := decodeThrift([]byte("\x18\x01k\x18\x01v\x78\x03new\x00"), &entry, limited(0)); err != nil || entry.Value != "v" {
		t.Errorf("got %+v, %v", entry, err)
	}
}
