package vec

import "slices"

// Resized returns a slice of the given length that reuses s, and keeps its contents.
func Resized[T any](s []T, length int) []T {
	return slices.Grow(s, max(0, length-len(s)))[:length]
}

// RoomFor grows s by doubling, where append would grow a long slice by a quarter.
func RoomFor[T any](s []T, more int) []T {
	const leastGrowth = 256
	if cap(s)-len(s) < more {
		return slices.Grow(s, max(more, len(s), leastGrowth))
	}
	return s
}

// Retained filters s in place. keep may be the longer.
func Retained[T any](s []T, keep []bool) []T {
	kept := s[:0]
	for k := range s {
		if keep[k] {
			kept = append(kept, s[k])
		}
	}
	return kept
}
