package rowblock

import (
	"os"

	"golang.org/x/sys/unix"
)

// punch frees the disk that holds some of a file's bytes, if its file system can.
func punch(file *os.File, from, to int64) {
	_ = unix.Fallocate(int(file.Fd()), unix.FALLOC_FL_PUNCH_HOLE|unix.FALLOC_FL_KEEP_SIZE, from, to-from)
}
