package kernels

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/klauspost/cpuid/v2"
)

// A set is a family of kernels for one instruction set.
type set uint8

const (
	generic set = iota
	avx2
	avx512
	neon
)

var setNames = []string{generic: "generic", avx2: "avx2", avx512: "avx512", neon: "neon"}

func (s set) String() string { return setNames[s] }

var active, errOverride = choose(os.Getenv("LARIAT_KERNELS"), supported())

// choose returns the named set, or the last and best of usable if name is empty.
func choose(name string, usable []set) (set, error) {
	if name == "" {
		return usable[len(usable)-1], nil
	}
	i := slices.Index(setNames, name)
	if i < 0 {
		return generic, fmt.Errorf("LARIAT_KERNELS=%q is not a kernel set: use one of %s", name, strings.Join(setNames, ", "))
	}
	if !slices.Contains(usable, set(i)) {
		return generic, fmt.Errorf("LARIAT_KERNELS=%s cannot run on this processor and build, which have: %s", name, join(usable))
	}
	return set(i), nil
}

func join(sets []set) string {
	names := make([]string, len(sets))
	for i, s := range sets {
		names[i] = s.String()
	}
	return strings.Join(names, ", ")
}

// Active names the kernel set in use: generic, avx2, avx512 or neon. If
// LARIAT_KERNELS names a set that is unknown, or that this processor or build
// lacks, the generic kernels run and Active also returns an error.
func Active() (string, error) { return active.String(), errOverride }

// Processor describes the processor in one line.
func Processor() string {
	cpu := &cpuid.CPU
	name := strings.TrimSpace(cpu.BrandName)
	if name == "" {
		name = "unknown processor"
	}
	facts := []string{runtime.GOARCH}
	if cpu.Family > 0 {
		facts = append(facts, fmt.Sprintf("family %d, model %d", cpu.Family, cpu.Model))
	}
	for level, size := range []int{cpu.Cache.L1D, cpu.Cache.L2, cpu.Cache.L3} {
		if size > 0 { // a virtual machine may hide it
			facts = append(facts, fmt.Sprintf("L%d %d KiB", level+1, size>>10))
		}
	}
	return fmt.Sprintf("%s (%s)", name, strings.Join(facts, ", "))
}
