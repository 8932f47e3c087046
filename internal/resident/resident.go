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

func status(field string) int64 {
	text, _ := os.ReadFile("/proc/self/status") // absent on other systems
	_, rest, _ := strings.Cut(string(text), field)
	var kibibytes int64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return 0
	}
	return kibibytes << 10
}
