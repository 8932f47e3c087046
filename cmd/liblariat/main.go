//go:build cgo

// Liblariat is Lariat as a C library, whose interface is lariat.h:
//
//	go build -buildmode=c-shared -o liblariat.so ./cmd/liblariat
//
// Without cgo the package has no files, and ./... skips it.
package main

func main() {}
