package paging

import (
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// availableMemory returns the least of the machine's available memory and the limits of the
// process's control groups, which count the file's pages too. It is 0 if the first is not known.
func availableMemory(root fs.FS) int64 {
	read := func(name string) string {
		text, _ := fs.ReadFile(root, name) // an absent file sets no limit
		return string(text)
	}
	_, available, _ := strings.Cut(read("proc/meminfo"), "MemAvailable:")
	memory := leadingNumber(available) << 10
	limitBy := func(name string) {
		if limit := leadingNumber(read(path.Join("sys/fs/cgroup", name))); limit > 0 {
			memory = min(memory, limit)
		}
	}
	limitBy("memory/memory.limit_in_bytes") // version 1, as a container sees it
	_, group, _ := strings.Cut(read("proc/self/cgroup"), "0::")
	for group = path.Join("/", strings.TrimSpace(group)); group != "/"; group = path.Dir(group) {
		limitBy(path.Join(group, "memory.max"))
	}
	limitBy("memory.max")
	return memory
}

// leadingNumber is 0 if the text starts with none.
func leadingNumber(text string) (n int64) {
	_, _ = fmt.Sscan(text, &n)
	return n
}
