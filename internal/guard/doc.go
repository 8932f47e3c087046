// Package guard gives the tests of assembly memory that faults when a kernel strays from it.
package guard
