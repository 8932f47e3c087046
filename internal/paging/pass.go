package paging

import (
	"sync"

	"github.com/lariat-go/lariat/internal/parallel"
)

// The bounds on a window, in entries. The least hides the cost of starting one, and two of the
// most, which are in memory at once, take 1.6 GB.
const leastWindow, mostWindow = 1 << 22, 1 << 26

// Pass is one walk over some columns of a matrix.
type Pass struct {
	Offsets []int64
	// List increases. Nil means every column.
	List []int32
	// Window is how many entries the caller would like at a time.
	Window int64
}

func (p *Pass) len() int {
	if p.List == nil {
		return len(p.Offsets) - 1
	}
	return len(p.List)
}

func (p *Pass) column(place int) int {
	if p.List == nil {
		return place
	}
	return int(p.List[place])
}

// window is a run of places in a pass.
type window struct {
	from, to int
	entries  int64
}

// cut returns windows that each reach size but the last, and the entries of them all.
func (p *Pass) cut(size int64) (windows []window, total int64) {
	var w window
	for count := p.len(); w.to < count; {
		j := p.column(w.to)
		w.to, w.entries = w.to+1, w.entries+p.Offsets[j+1]-p.Offsets[j]
		if w.entries >= size || w.to == count {
			windows, total = append(windows, w), total+w.entries
			w = window{from: w.to, to: w.to}
		}
	}
	return windows, total
}

// Run visits the places of a pass in order, a window at a time, until a visit fails.
func (p *Pager) Run(pass Pass, visit func(from, to int) error) error {
	windows, total := pass.cut(p.windowSize(pass.Window))
	progress := p.begin(total)
	var reader sync.WaitGroup
	defer reader.Wait() // the caller may unmap the file next
	readAhead := func(n int) {
		if p.streams() && n < len(windows) {
			// A file that has been truncated faults here, and again for the caller, who reports it.
			reader.Go(func() { parallel.Catch(func() { p.load(&pass, windows[n]) }) })
		}
	}
	readAhead(0)
	for n, w := range windows {
		reader.Wait()
		readAhead(n + 1)
		if err := visit(w.from, w.to); err != nil {
			return err
		}
		if p.streams() {
			// With the last window again, since a large page may have straddled the two.
			p.release(pass.column(windows[max(n-1, 0)].from), pass.column(w.to-1)+1)
		}
		progress.Done += w.entries
		p.tell(progress)
	}
	return nil
}

func (p *Pager) windowSize(wanted int64) int64 {
	size := min(max(wanted, leastWindow), mostWindow)
	if p.streams() {
		return min(size, max(p.memory/windowsInMemory/entryBytes, 1))
	}
	return size
}
