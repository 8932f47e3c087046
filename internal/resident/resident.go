// Package resident measures this process's memory for the benchmarks. It reads
// Linux's /proc, and reports 0 elsewhere.
package resident

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
	"time"
)

// Peak returns the most bytes that the process has ever had in memory.
func Peak() int64 { return status("VmHWM:") }

// PeakAnonymous runs work, and returns the most bytes not backed by a file that
// the process held meanwhile, sampled every few milliseconds.
func PeakAnonymous(work func()) (peak int64) {
	debug.FreeOSMemory()
	done := make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	for tick := time.Tick(5 * time.Millisecond); ; {
		select {
		case <-done:
			return max(peak, status("RssAnon:"))
		case <-tick:
			peak = max(peak, status("RssAnon:"))
		}
	}
}

// Machine returns the bytes of memory that the machine has.
func Machine() int64 { return number("/proc/meminfo", "MemTotal:") << 10 }

// FromDisk returns the bytes that have been read from disk for the process so far.
func FromDisk() int64 { return number("/proc/self/io", "\nread_bytes:") }

func status(field string) int64 { return number("/proc/self/status", field) << 10 }

func number(path, field string) (n int64) {
	text, _ := os.ReadFile(path) // absent on other systems
	_, rest, _ := strings.Cut(string(text), field)
	if _, err := fmt.Sscan(rest, &n); err != nil {
		return 0
	}
	return n
}
