package dataset

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// folderOf writes name, content, name, content and so on.
func folderOf(t testing.TB, files ...string) string {
	folder := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		path := filepath.Join(folder, file[0])
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(file[1]), 0o600))
	}
	return folder
}

func contentOf(t testing.TB, path string) string {
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

func TestParts(t *testing.T) {
	const table = "[[1.5] [3] [5]] [2 4 6] [a]"
	for _, c := range []struct {
		files []string
		want  string
	}{
		{[]string{"part.10.csv", "a,y\n5,6", "part.2.csv", "\ufeffa,y\r\n3,4\r\n", "part.1.csv", "a,y\n1.5,2", "_SUCCESS", "", ".part.1.csv.crc", "x"}, table},
		{[]string{"0.part", "", "1.part", "a;y\n", "2.part", "a;y\n1,500;2\n", "3.part", gzipOf(t, ""), "4.part", "a;y\n", "5.part", gzipOf(t, "a;y\n3;4\n5;6\n")}, table},
		{[]string{"x00", "a,y\n1.5,2\n", "x01", "3,4\n5,6\n"}, table},
		{[]string{"only.csv", "a,y\n1.5,2\n3,4\n5,6\n"}, table},
		{[]string{"p0", "a,y\nu,1\nu,2\n", "p1", "a,y\nv,3\nv,4\n"}, "[[1 0] [1 0] [0 1] [0 1]] [1 2 3 4] [a=u a=v]"},
		{[]string{"part-0", "1 1:2", "part-1", "", "part-2", "3\n", "part-3", "4 2:5\n"}, "[[2 0] [0 0] [0 5]] [1 3 4]"},
	} {
		var read, size int64
		data, err := OpenWith(t.Context(), folderOf(t, c.files...), Options{Progress: func(r, s int64) { read, size = r, s }})
		if err != nil {
			t.Errorf("%q: %v", c.files, err)
		} else if got := show(data); got != c.want || read != size {
			t.Errorf("%q: got %s after %d of %d bytes, want %s", c.files, got, read, size, c.want)
		}
	}
}

func TestEqualRowsOfPartsWithNoHeaderAreKept(t *testing.T) {
	data, err := OpenWith(t.Context(), folderOf(t, "p0", "7,5\n", "p1", "7,5\n"), Options{Target: "2"})
	must(t, err)
	if got := show(data); !strings.HasPrefix(got, "[[7] [7]] [5 5]") || !strings.Contains(strings.Join(data.Notes, ""), "read 2 part files") {
		t.Errorf("got %s with the notes %q", got, data.Notes)
	}
}

func TestPartitionedParquet(t *testing.T) {
	part := fixtures(t, "tables/customers.parquet")[0]
	folder := folderOf(t, "shop=a%2Fb/0.parquet", part, "shop=c/0.parquet", part, "_metadata", "x")
	data, err := OpenWith(t.Context(), folder, Options{Missing: MissingMean, Ignore: []string{"joined"}})
	must(t, err)
	rows, cols := data.X.Dims()
	if got := data.ColumnNames[cols-2:]; rows != 80 || !slices.Equal(got, []string{"shop=a/b", "shop=c"}) || data.X.At(39, cols-2) != 1 || data.X.At(40, cols-1) != 1 {
		t.Errorf("got %d rows, and the columns %q", rows, data.ColumnNames)
	}
}

func TestPartErrors(t *testing.T) {
	const table = "a,y\n1,2\n3,4\n"
	for want, files := range map[string][]string{
		"no part files":                       {"_SUCCESS", "", "part-0", ""},
		"not numbered parts":                  {"train.csv", table, "test.csv", table},
		"of one kind":                         {"1.csv", table, "2.txt", table},
		`"old" in it is not a part file`:      {"1.csv", table, "old/2.csv", table},
		"Delta":                               {"1.csv", table, "_delta_log/0.json", ""},
		"has not finished":                    {"1.csv", table, "_temporary/2.csv", ""},
		"only Parquet is read from":           {"k=1/0.csv", table},
		"but 0.mtx is mtx":                    {"0.mtx", marketBanner},
		`2.csv: its columns are "y", "a"`:     {"1.csv", table, "2.csv", "y,a\n1,2\n"},
		"2.csv, line 3: the row is ragged":    {"1.csv", table, "2.csv", "a,y\n1,2\n3,4,5\n"},
		"2.csv: the gzip data is truncated":   {"1.csv", table, "2.csv", gzipOf(t, table)[:20]},
		`p1, line 2: expected index:value`:    {"p0", "1 1:1\n2 1:1", "p1", "1 1:1\n1 x\n"},
		`2.parquet: its columns are "int32",`: {"1.parquet", fixtures(t, "tables/customers.parquet")[0], "2.parquet", fixtures(t, "parquet/same-zstd.parquet")[0]},
	} {
		_, err := Open(folderOf(t, files...))
		wantError(t, err, want)
	}
}
