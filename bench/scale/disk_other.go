//go:build !linux

package main

import "errors"

func freeDisk(string) float64 { return 0 }

func evict(string) error { return errors.ErrUnsupported }
