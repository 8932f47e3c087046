# `make test` needs only Go and make. LARIAT_DATA names the folder of real data sets;
# without it, tests and benchmarks say so and use generated data.

GOLANGCI_VERSION := v2.15.0
TOOLS := $(CURDIR)/build/tools
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
# The packages whose results depend on the kernel set.
NUMERIC := . ./kernels ./csc ./solvers ./internal/cholesky

.PHONY: test test-race test-cross test-reference vet lint bench

test:
	go test ./...

test-race:
	go test -race -short ./...

# Needs Debian's qemu-user.
test-cross:
	GOARCH=arm64 go test -short -exec qemu-aarch64 $(NUMERIC)
	GOARCH=amd64 go test -short -exec 'qemu-x86_64 -cpu Nehalem' $(NUMERIC)
	GOARCH=amd64 go test -short -exec 'qemu-x86_64 -cpu Haswell' ./kernels
	go test -short -tags purego $(NUMERIC)

test-reference:
	go test -tags reference -run Reference ./solvers

vet:
	go vet ./...
	GOARCH=arm64 go vet ./kernels

lint: $(GOLANGCI)
	$(GOLANGCI) run --build-tags reference ./...

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

bench:
	go run ./bench/kernels
