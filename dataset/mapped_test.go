package dataset

import (
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

const version1 = "testdata/version1.csc"

func TestVersion1StaysReadable(t *testing.T) {
	data, err := Open(version1)
	must(t, err)
	if got, want := show(data), "[[1.5 0] [0 -2] [3 4]] [1 0 1] [âge b] [no yes]"; got != want || data.Target != "label" {
		t.Errorf("got %s with target %q, want %s", got, data.Target, want)
	}
	if data.unmap == nil {
		t.Error("the file is not mapped")
	}
	data.Y[0] = 0 // must not fault
	must(t, data.Close())
	must(t, data.Close())
}

func TestEveryDamagedCSCIsRefused(t *testing.T) {
	content := []byte(fixtures(t, "version1.csc")[0])
	for k := range content {
		damaged := slices.Clone(content)
		damaged[k] ^= 0x10
		_, err := read("data.csc", damaged, bare)
		wantError(t, err, "damaged")
		if k >= 8 {
			_, err = read("data.csc", content[:k], bare)
			wantError(t, err, "truncated")
		}
	}

	// A writer's mistake passes the checksums, and must not reach the kernels.
	firstIndex := 72 + 8*(3+3+4)
	content[firstIndex] = 9
	_, err := Open(tempFile(t, "data.csc", string(resealed(content))))
	wantError(t, err, "damaged: csc: column 0, row 9: index is out of range")
}

// resealed sets the checksums of a .csc file, as docs/formats.md describes them.
func resealed(content []byte) []byte {
	if len(content) < 72 {
		return content
	}
	file, le := slices.Clone(content), binary.LittleEndian
	flags, rows, cols, entries := uint64(le.Uint32(file[12:])), le.Uint64(file[16:]), le.Uint64(file[24:]), le.Uint64(file[32:])
	sum := func(b []byte) uint32 { return crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)) }
	rest := file[72:]
	for s, length := range []uint64{8 * (cols + 1), 8 * rows * (flags & 1), 8 * entries, 4 * entries * (1 - flags>>1&1), le.Uint64(file[40:])} {
		length = min(length, uint64(len(rest)))
		le.PutUint32(file[48+4*s:], sum(rest[:length]))
		rest = rest[length:]
	}
	le.PutUint32(file[68:], sum(file[:68]))
	return file
}

func TestBoundedConversionEqualsSaving(t *testing.T) {
	large, _, _ := largeLIBSVM(t)
	for _, text := range []string{large, large + "1 0:2\n", "1 1:1 2:2\n2 1:3 2:4\n", "1\n2 5:0\n"} {
		from, saved := tempFile(t, "data.svm", text), tempFile(t, "saved.csc", "")
		data, err := Open(from)
		must(t, err)
		must(t, Save(t.Context(), saved, data))

		o, err := Options{}.resolved()
		must(t, err)
		in, err := openInput(t.Context(), from, o)
		must(t, err)
		out, err := createOutput(t.Context(), tempFile(t, "converted.csc", ""))
		must(t, err)
		summary, err := convertBounded(in, out, 2000) // many runs, and many windows
		must(t, err)
		in.close()

		want, _ := os.ReadFile(saved)
		got, _ := os.ReadFile(out.path)
		if !slices.Equal(got, want) || summary.NonZeros != data.X.NonZeros() {
			t.Errorf("%.30q: the files differ (%+v)", text, summary)
		}
		if left, _ := os.ReadDir(filepath.Dir(out.path)); len(left) != 1 {
			t.Errorf("files left behind: %v", left)
		}
	}
}

func TestConvertedLIBSVMFollowsTheModel(t *testing.T) {
	path := tempFile(t, "data.csc", "")
	_, err := Convert(t.Context(), tempFile(t, "data.svm", "7 1:4 2:5\n"), path, Options{})
	must(t, err)
	for want, model := range map[string]Schema{
		"[[0 4 5 0]] [7]": {Features: 4, IndexBase: 0},
		"[[0 4]] [7]":     {Features: 2, IndexBase: 0},
		"[[4]] [7]":       {Features: 1, IndexBase: 1},
	} {
		data, err := OpenWith(t.Context(), path, Options{Model: &model})
		must(t, err)
		if got := show(data); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		must(t, data.Close())
	}
}

func FuzzCSC(f *testing.F) {
	f.Add([]byte(fixtures(f, "version1.csc")[0]))
	f.Fuzz(func(t *testing.T, content []byte) {
		checkFuzzed(t, resealed(content), Options{Format: CSC})
		checkFuzzed(t, resealed(content), Options{Format: CSC, Model: &Schema{Features: 2, ColumnNames: []string{"b", "âge"}}})
	})
}
