package paging_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/lariat-go/lariat"
	"github.com/lariat-go/lariat/csc"
	"github.com/lariat-go/lariat/internal/cscfile"
	"github.com/lariat-go/lariat/internal/layout"
	"github.com/lariat-go/lariat/internal/paging"
	"github.com/lariat-go/lariat/internal/synth"
)

// recorder is a system with little memory, which notes what it is asked to do.
type recorder struct {
	memory          int64
	mutex           sync.Mutex
	loads, releases []paging.Span
}

func (r *recorder) Memory() int64         { return r.memory }
func (r *recorder) Request(paging.Span)   {}
func (r *recorder) Load(s paging.Span)    { r.note(&r.loads, s) }
func (r *recorder) Release(s paging.Span) { r.note(&r.releases, s) }

func (r *recorder) note(list *[]paging.Span, s paging.Span) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	*list = append(*list, s)
}

// evenPager has 100 columns of 10,000 entries, at a byte each.
func evenPager(system paging.System) (*paging.Pager, []int64) {
	offsets := make([]int64, 101)
	for j := range offsets {
		offsets[j] = int64(j) * 10_000
	}
	return paging.New(paging.File{System: system, Offsets: offsets, Arrays: []paging.Array{{Width: 1}}, Bytes: 1e6}), offsets
}

func covers(spans []paging.Span, at int64) bool {
	return slices.ContainsFunc(spans, func(s paging.Span) bool { return s.From <= at && at < s.To })
}

func TestAPassLoadsItsColumnsInOrderAndKeepsTheStartAndTheWorkingSet(t *testing.T) {
	system := &recorder{memory: 500_000}
	pager, offsets := evenPager(system)
	pager.Keep(60)
	list := []int32{3, 4, 50, 61, 99}
	var visited []int32
	err := pager.Run(paging.Pass{Offsets: offsets, List: list}, func(from, to int) error {
		system.mutex.Lock()
		defer system.mutex.Unlock()
		if at := offsets[list[to-1]]; !covers(system.loads, at) || covers(system.releases, at) {
			t.Errorf("column %d is not in memory at its visit", list[to-1])
		}
		visited = append(visited, list[from:to]...)
		return nil
	})
	if err != nil || !slices.Equal(visited, list) {
		t.Fatalf("visited %v: %v", visited, err)
	}
	var want []paging.Span
	for _, j := range list {
		want = append(want, paging.Span{From: offsets[j], To: offsets[j+1]})
	}
	if !slices.Equal(system.loads, want) {
		t.Errorf("loaded %v, want %v", system.loads, want)
	}
	for j, want := range map[int]bool{3: false, 30: false, 50: true, 60: false, 61: true, 99: true} {
		if covers(system.releases, offsets[j]) != want {
			t.Errorf("column %d: released is %v", j, !want)
		}
	}
}

func TestAFailedVisitEndsThePass(t *testing.T) {
	system := &recorder{memory: 500_000}
	pager, offsets := evenPager(system)
	stop := errors.New("stop")
	if err := pager.Run(paging.Pass{Offsets: offsets}, func(int, int) error { return stop }); !errors.Is(err, stop) || len(system.loads) != 2 {
		t.Errorf("got %v after %d loads, want the first window and one ahead", err, len(system.loads))
	}
}

func TestASmallFileThatFitsIsLeftToTheSystem(t *testing.T) {
	for _, memory := range []int64{0, 2e6} {
		if pager, _ := evenPager(&recorder{memory: memory}); pager != nil {
			t.Errorf("it has a pager when the memory is %d", memory)
		}
	}
}

func generated(t *testing.T) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csc")
	err := synth.Save(t.Context(), path, synth.Spec{Rows: 10_000, Cols: 2000, NonZeros: 500_000, Seed: 1})
	content, readErr := os.ReadFile(path)
	if err := errors.Join(err, readErr); err != nil {
		t.Fatal(err)
	}
	return content
}

func open(content []byte, system paging.System) (*layout.Matrix, []float64, error) {
	quiet := func(int) error { return nil }
	f, err := cscfile.View(content, quiet)
	if err != nil {
		return nil, nil, err
	}
	x, err := f.Verify(system, 2, quiet)
	return x, f.Response, err
}

// inOrder reports whether the loads of one pass, which alternate between values and indices, only go forwards.
func inOrder(loads []paging.Span) bool {
	for k := 2; k < len(loads); k++ {
		if loads[k].From < loads[k-2].To {
			return false
		}
	}
	return true
}

func TestOpeningIsOnePassThatMissesNoDamage(t *testing.T) {
	content := generated(t)
	system := &recorder{memory: int64(len(content) / 2)}
	if _, _, err := open(content, system); err != nil {
		t.Fatal(err)
	}
	var loaded int64
	for _, s := range system.loads {
		loaded += s.To - s.From
	}
	if loaded != 12*500_000 || len(system.loads) < 20 || !inOrder(system.loads) {
		t.Errorf("loaded %d bytes, as %v", loaded, system.loads)
	}
	for _, s := range slices.Clone(system.loads) {
		content[s.To-1] ^= 0x40
		if _, _, err := open(content, system); err == nil || !strings.Contains(err.Error(), "checksum") {
			t.Errorf("damage at byte %d gave %v", s.To-1, err)
		}
		content[s.To-1] ^= 0x40
	}
}

func TestAFitPastMemoryMakesFewPassesInOrderAndChangesNoBit(t *testing.T) {
	content := generated(t)
	for name, c := range map[string]struct {
		options lariat.Options
		most    float64 // entries visited, in whole passes
	}{
		"lasso":        {lariat.Options{}, 4},
		"elastic net":  {lariat.Options{L1Ratio: new(0.5), Positive: true}, 4},
		"standardised": {lariat.Options{Standardize: true, LambdaRatio: 0.1}, 5},
	} {
		system := &recorder{memory: int64(len(content) / 2)}
		paged, y, err := open(content, system)
		if err != nil {
			t.Fatal(err)
		}
		system.loads = nil
		passes, next := 0.0, 2 // the first opened the file
		paged.Pager().Observe(func(p paging.Progress) {
			if p.Done < p.Total {
				return
			}
			if p.Pass != next || !inOrder(system.loads) {
				t.Errorf("%s: pass %d came as number %d, and loaded %v", name, next, p.Pass, system.loads)
			}
			passes, next, system.loads = passes+float64(p.Total)/500_000, next+1, nil
		})
		got, err := lariat.Fit(t.Context(), (*csc.Matrix)(paged), y, c.options)
		want, wantErr := lariat.Fit(t.Context(), (*csc.Matrix)(layout.Native(paged.Columns())), y, c.options)
		if err := errors.Join(err, wantErr); err != nil {
			t.Fatal(err)
		}
		if got.Fit.Seconds = want.Fit.Seconds; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, and in memory %+v", name, got.Fit, want.Fit)
		}
		if passes < 1 || passes > c.most {
			t.Errorf("%s: visited %.2f times the entries, want 1 to %v", name, passes, c.most)
		}
	}
}
