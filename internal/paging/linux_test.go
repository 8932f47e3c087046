//go:build linux

package paging

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/edsrzf/mmap-go"
)

func TestAvailableMemoryIsTheLeastLimit(t *testing.T) {
	root := fstest.MapFS{}
	for _, step := range []struct {
		file, text string
		want       int64
	}{
		{"proc/self/cgroup", "0::/jobs/fit\n", 0},
		{"proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:    8000 kB\n", 8000 << 10},
		{"sys/fs/cgroup/jobs/fit/memory.max", "max\n", 8000 << 10},
		{"sys/fs/cgroup/jobs/memory.max", "7000\n", 7000},
		{"sys/fs/cgroup/memory.max", "6000\n", 6000},
		{"sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n", 5000},
	} {
		root[step.file] = &fstest.MapFile{Data: []byte(step.text)}
		if got := availableMemory(root); got != step.want {
			t.Errorf("with %s it is %d, want %d", step.file, got, step.want)
		}
	}
}

func TestHintsChangeNothingThatIsRead(t *testing.T) {
	path, want := filepath.Join(t.TempDir(), "data"), bytes.Repeat([]byte("lariat!"), 100_000)
	if err := os.WriteFile(path, want, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	content, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	m := NewMapping(file, content)
	file.Close()
	for _, s := range []Span{{0, 1}, {5, 300_001}, {699_999, 700_000}, {0, 700_000}} {
		m.Request(s)
		m.Load(s)
		if m.Release(s); !bytes.Equal(content, want) {
			t.Errorf("the content differs after %v", s)
		}
	}
	m.Close()
	if err := content.Unmap(); err != nil {
		t.Error(err)
	}
}
