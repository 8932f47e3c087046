// Package paging walks over the columns of a matrix in order, a window at a time. If they are in
// a mapped file that memory cannot hold, it also decides which of them are in memory.
//
// Left alone, the system evicts what was used longest ago. In a repeated pass that is what comes
// next, and the working set. So a pass reads one window ahead, and gives back each window behind
// it, except for the start of the matrix and the columns of working sets.
package paging

import (
	"sync"
	"sync/atomic"
)

const (
	// A file streams if it is over this share of the memory, since a fit needs some too.
	streamingShare = 0.85
	// The start of the matrix keeps this share, which leaves the rest for the working set.
	keptShare = 0.7
	// The memory holds at least so many windows.
	windowsInMemory = 16
	// A pass over a file of this size takes long enough to show its progress.
	longPassBytes = 2 << 30

	// entryBytes is a value and its index.
	entryBytes = 12
	// A gap of under so many entries costs less to read than to skip.
	leastGap = 4096
	// The system follows a run of so many bytes by itself, in larger pages than it gives on request.
	longRun = 8 << 20
)

// Span is a range of the file's bytes.
type Span struct{ From, To int64 }

// System moves a mapped file's pages. None of its methods changes what the mapping shows.
type System interface {
	// Memory returns the bytes that the process could still use, or 0 if that is not known.
	Memory() int64
	// Request starts to read a span, and Load waits until it is in memory.
	Request(Span)
	Load(Span)
	// Release frees the memory that holds a span.
	Release(Span)
}

// Array is where a file has one element of some width for each entry.
type Array struct{ Start, Width int64 }

// File is a mapped matrix.
type File struct {
	System  System
	Offsets []int64
	Arrays  []Array
	Bytes   int64
}

// Progress is the state of a pass, in entries. Passes count from 1.
type Progress struct {
	Pass        int
	Done, Total int64
}

// Pager serves the passes over one file. It is safe for concurrent use. A nil Pager stands for a
// matrix that is in memory.
type Pager struct {
	File
	memory  int64
	kept    int64           // so many leading entries are never released
	working []atomic.Uint64 // a bit for each column that has been in a working set

	mutex    sync.Mutex
	passes   int
	observer func(Progress)
}

// New returns the pager of a file, or nil if it has no System or is too small to need one.
func New(f File) *Pager {
	if f.System == nil {
		return nil
	}
	p := &Pager{File: f, memory: f.System.Memory()}
	if p.memory == 0 || float64(f.Bytes) <= streamingShare*float64(p.memory) {
		if f.Bytes < longPassBytes {
			return nil
		}
		return p
	}
	cols := len(f.Offsets) - 1
	p.kept = int64(keptShare * float64(p.memory) / float64(f.Bytes) * float64(f.Offsets[cols]))
	p.working = make([]atomic.Uint64, cols/64+1)
	return p
}

func (p *Pager) streams() bool { return p != nil && p.working != nil }

// Keep says that column j has joined a working set. Passes will leave it in memory.
func (p *Pager) Keep(j int) {
	if p.streams() && !p.keeps(j) {
		p.working[j/64].Or(1 << (j % 64))
		p.each(run{p.Offsets[j], p.Offsets[j+1]}, p.System.Request)
	}
}

func (p *Pager) keeps(j int) bool { return p.working[j/64].Load()>>(j%64)&1 != 0 }

// run is a range of entries.
type run struct{ from, to int64 }

func (p *Pager) each(r run, do func(Span)) {
	if r.from >= r.to {
		return
	}
	for _, a := range p.Arrays {
		do(Span{a.Start + r.from*a.Width, a.Start + r.to*a.Width})
	}
}

// load brings a window into memory. Its short runs are all requested first, so that the disk can
// overlap them, and so that the system does not read round each one.
func (p *Pager) load(pass *Pass, w window) {
	var runs []run
	for place := w.from; place < w.to; place++ {
		j := pass.column(place)
		if last := len(runs) - 1; last >= 0 && p.Offsets[j]-runs[last].to < leastGap {
			runs[last].to = p.Offsets[j+1]
		} else {
			runs = append(runs, run{p.Offsets[j], p.Offsets[j+1]})
		}
	}
	for _, r := range runs {
		if (r.to-r.from)*entryBytes < longRun {
			p.each(r, p.System.Request)
		}
	}
	for _, r := range runs {
		p.each(r, p.System.Load)
	}
}

// release gives back the columns from first to end, but for those that are kept.
func (p *Pager) release(first, end int) {
	for j := first; j <= end; j++ {
		if j == end || p.keeps(j) {
			p.each(run{max(p.Offsets[first], p.kept), p.Offsets[j]}, p.System.Release)
			first = j + 1
		}
	}
}

// Observe has every later window reported, one at a time, on the goroutine that made the pass.
func (p *Pager) Observe(observer func(Progress)) {
	if p != nil {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		p.observer = observer
	}
}

func (p *Pager) begin(entries int64) Progress {
	if p == nil {
		return Progress{}
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.passes++
	return Progress{Pass: p.passes, Total: entries}
}

func (p *Pager) tell(progress Progress) {
	if p == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.observer != nil {
		p.observer(progress)
	}
}
