package parallel

import (
	"slices"
	"sync"
	"testing"
)

func TestRangesCoverTheLengthEvenly(t *testing.T) {
	for _, length := range []int{0, 1, 5, 64, 1001} {
		for parts := 1; parts <= 9; parts++ {
			next := 0
			for part := range parts {
				from, to := Range(length, part, parts)
				if extra := to - from - length/parts; from != next || extra < 0 || extra > 1 {
					t.Fatalf("part %d of %d, of length %d, is [%d, %d)", part, parts, length, from, to)
				}
				next = to
			}
			if next != length {
				t.Fatalf("%d parts of length %d end at %d", parts, length, next)
			}
		}
	}
}

func TestOnlyLongWorkIsSplit(t *testing.T) {
	for _, test := range []struct {
		threads int
		work    int64
		want    int
	}{{8, 0, 1}, {8, 2*minWork - 1, 1}, {8, 3 * minWork, 3}, {8, 1 << 40, 8}, {1, 1 << 40, 1}} {
		if got := Parts(test.threads, test.work); got != test.want {
			t.Errorf("Parts(%d, %d) = %d, want %d", test.threads, test.work, got, test.want)
		}
	}
}

func TestDoRunsEachPartOnceAndAllTogether(t *testing.T) {
	for parts := 1; parts <= 5; parts++ {
		calls := make([]int, parts)
		var started sync.WaitGroup
		started.Add(parts)
		Do(parts, func(part int) {
			started.Done()
			started.Wait()
			calls[part]++
		})
		if !slices.Equal(calls, slices.Repeat([]int{1}, parts)) {
			t.Errorf("the parts ran %v times", calls)
		}
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "in a helper" {
			t.Errorf("recovered %v", cause)
		}
	}()
	Do(3, func(part int) {
		if part == 2 {
			panic("in a helper")
		}
	})
}
