# `make test` needs only Go and make; docs/development.md describes the other targets.
# LARIAT_DATA names the folder of real data sets. Without it, tests and benchmarks say so
# and use generated data.

GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(CURDIR)/build/tools/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
# python/Makefile makes this environment, which has scikit-learn.
VENV_PYTHON := $(CURDIR)/build/python/venv/bin/python

PUBLIC := . ./csc ./dataset ./kernels ./solvers
# The packages whose results depend on the kernel set.
NUMERIC := . ./kernels ./csc ./solvers ./internal/engine/... ./internal/split ./internal/cholesky ./internal/layout
PLATFORMS := linux-amd64 linux-arm64 darwin-amd64 darwin-arm64 windows-amd64 windows-arm64
# In a rule whose stem is a platform.
GO_FOR_PLATFORM = CGO_ENABLED=0 GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*)) go
FUZZTIME ?= 10s

# Tests

.PHONY: test test-race test-cross test-reference test-large soak fuzz test-c test-python test-oldest test-install test-dist

# With empty caches vetting takes half a minute, so it is left to `make vet`.
test:
	go test -vet=off ./...

test-race:
	go test -race -short ./...

# Needs Debian's qemu-user.
test-cross:
	GOARCH=arm64 go test -short -timeout 30m -exec qemu-aarch64 $(NUMERIC)
	GOARCH=amd64 go test -short -timeout 30m -exec 'qemu-x86_64 -cpu Nehalem' $(NUMERIC)
	GOARCH=amd64 go test -short -timeout 30m -exec 'qemu-x86_64 -cpu Haswell' ./kernels ./internal/layout ./internal/engine/simd
	go test -short -tags purego $(NUMERIC)

test-reference:
	go test -tags reference -run Reference -timeout 30m ./solvers

test-large:
	go test -tags large -run Million ./dataset ./solvers

soak:
	go run ./bench/soak

# Go fuzzes one target at a time.
fuzz:
	@grep -r --include='*_test.go' --exclude-dir=build -o '^func Fuzz[[:alnum:]]*' . | \
	while IFS=': ' read -r file _ target; do \
		echo "$$target"; \
		go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) "$${file%/*}" || exit; \
	done

test-c:
	$(MAKE) -C python example

test-python:
	$(MAKE) -C python test

test-oldest:
	$(MAKE) -C python test-oldest

test-install:
	$(MAKE) -C python install-check

test-dist: dist
	.ci/check-dist

# Static checks

.PHONY: vet lint lint-python api api-record cross-build

vet:
	go vet ./...
	GOARCH=arm64 go vet ./kernels ./internal/layout ./internal/prefetch ./internal/engine/simd

lint: $(GOLANGCI)
	$(GOLANGCI) run --build-tags reference,large ./...

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

lint-python:
	$(MAKE) -C python lint

api:
	go run ./internal/apicheck api/v1.txt $(PUBLIC)

api-record:
	go run ./internal/apicheck -write api/v1.txt $(PUBLIC)

cross-build: $(PLATFORMS:%=cross-build-%)

cross-build-%:
	$(GO_FOR_PLATFORM) build -trimpath $(PUBLIC) ./cmd/lariat

# Release

.PHONY: dist

dist:
	rm -rf dist
	$(MAKE) $(PLATFORMS:%=binary-%)
	$(MAKE) -C python wheel
	cd dist && sha256sum lariat* > SHA256SUMS

binary-%:
	$(GO_FOR_PLATFORM) build -trimpath -ldflags='-s -w' -o dist/lariat-$*$(if $(filter windows-%,$*),.exe) ./cmd/lariat

# Benchmarks, which need an idle machine

.PHONY: bench bench-against bench-constraints bench-peers bench-step bench-load bench-tables bench-scale bench-python bench-dask bench-text bench-layouts paper python-environment

bench:
	go run ./bench/kernels

CHOSEN_CASES = $(if $(RACE),-race '$(RACE)') $(if $(value CASE),-case '$(value CASE)') $(FILES)

# For example: make bench-against BASE=HEAD RACE=lasso CASE=imdb THREADS=2 PROFILE=cpu.prof
bench-against:
	go run ./bench/against -base '$(BASE)' $(if $(THREADS),-threads $(THREADS)) $(if $(PROFILE),-cpuprofile '$(PROFILE)') $(CHOSEN_CASES)

# For example: make bench-peers RACE=lasso,path CASE=imdb FILES=mine.svm
#              make bench-peers RACE=families,family-paths CASE=cox
bench-peers:
	go run ./bench/peers $(CHOSEN_CASES)

bench-constraints:
	go run ./bench/constraints

bench-step: python-environment
	go run ./bench/step
	go run ./bench/step -python $(VENV_PYTHON)

bench-load: python-environment
	go run ./bench/load -python $(VENV_PYTHON) $(FILES)

bench-tables: python-environment
	go run ./bench/load -tables -python $(VENV_PYTHON)

# For example: make bench-scale NNZ=100000000 CONVERT=false
#              make bench-scale PAST_MEMORY=1.25 DIR=/scratch
bench-scale:
	go run ./bench/scale $(if $(NNZ),-nnz $(NNZ)) $(if $(CONVERT),-convert=$(CONVERT)) $(if $(PAST_MEMORY),-past-memory $(PAST_MEMORY)) $(if $(DIR),-dir '$(DIR)')

bench-python:
	$(MAKE) -C python bench

bench-dask:
	$(MAKE) -C python bench-cluster bench-dask-ml

bench-text:
	$(MAKE) -C python bench-text

# For example: make bench-layouts CASE=dense
bench-layouts:
	$(MAKE) -C python bench-layouts

paper:
	go run ./bench/paper

python-environment:
	$(MAKE) -C python environment
