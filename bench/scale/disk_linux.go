package main

import (
	"cmp"
	"os"

	"golang.org/x/sys/unix"
)

// freeDisk returns the bytes that a folder has room for. One that is itself in memory has none.
func freeDisk(folder string) float64 {
	var disk unix.Statfs_t
	if err := unix.Statfs(folder, &disk); err != nil || disk.Type == unix.TMPFS_MAGIC {
		return 0
	}
	return float64(disk.Bavail) * float64(disk.Bsize)
}

// evict takes a file out of the system's cache.
func evict(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return cmp.Or(file.Sync(), unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED))
}
