package rowblock

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestARunFreesOnlyWhatItHasRead(t *testing.T) {
	path, content := filepath.Join(t.TempDir(), "runs"), bytes.Repeat([]byte("lariat!"), 3<<20)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	// The middle run goes first, and shares a block of the disk with each of the others.
	for _, run := range [][2]int64{{1001, 9<<20 + 3}, {0, 1001}, {9<<20 + 3, int64(len(content))}} {
		got, err := io.ReadAll(&runReader{file: file, freed: run[0], next: run[0], end: run[1]})
		if err != nil || !bytes.Equal(got, content[run[0]:run[1]]) {
			t.Errorf("run %v was misread: %v", run, err)
		}
	}
}
