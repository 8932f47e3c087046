// Package parallel splits a loop over goroutines when it is long enough to gain by it.
package parallel

import (
	"runtime/debug"
	"sync"
)

// minWork is the least work, in matrix entries, that repays waking another core.
const minWork = 200_000

// Parts returns how many goroutines, at most threads, should share this much work.
func Parts(threads int, work int64) int {
	return int(max(1, min(int64(threads), work/minWork)))
}

// Do calls run(0) to run(parts−1) at once, and waits for them all. A panic in any of them
// is raised again in the caller, who could not otherwise recover from it.
func Do(parts int, run func(part int)) {
	if parts == 1 {
		run(0)
		return
	}
	panics := make([]any, parts)
	guarded := func(part int) { panics[part] = Catch(func() { run(part) }) }
	var group sync.WaitGroup
	for part := 1; part < parts; part++ {
		group.Go(func() { guarded(part) })
	}
	guarded(0)
	group.Wait()
	Raise(panics)
}

// Raise panics with the first cause that is not nil.
func Raise(panics []any) {
	for _, cause := range panics {
		if cause != nil {
			panic(cause)
		}
	}
}

// Catch calls run, and returns the cause of its panic, or nil. A memory fault counts as one,
// since reading a mapped file that another program has truncated would otherwise be fatal.
func Catch(run func()) (cause any) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { cause = recover() }()
	run()
	return nil
}

// Range returns the part-th of parts nearly equal ranges that cover [0, length).
func Range(length, part, parts int) (from, to int) {
	return length * part / parts, length * (part + 1) / parts
}
