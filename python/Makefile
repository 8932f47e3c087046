# Checks and builds the Python package and the C library. Needs Go, a C compiler and
# Python 3.11 or later, and keeps all that it makes under ../build and ../dist.

PYTHON ?= python3
BUILD := $(abspath ../build/python)
DIST ?= $(abspath ../dist)
BIN := $(BUILD)/venv/bin
READY := $(BUILD)/venv/ready
OLDEST := $(BUILD)/oldest
C_SOURCE := $(abspath ../cmd/liblariat)
C_BUILD := $(abspath ../build/c)
LINK = $(CC) -Wall -Wextra -Werror -I$(C_BUILD) -o $(C_BUILD)/$(basename $(notdir $(1))) \
	$(C_SOURCE)/$(1) -L$(C_BUILD) -llariat -lm -Wl,-rpath,$(C_BUILD)

.PHONY: test test-own test-upstream test-oldest lint library example wheel wheel-check install-check bench-text bench bench-cluster bench-dask-ml bench-layouts install environment

test: test-own test-upstream

test-own: install
	$(BIN)/pytest $(PYTEST_FLAGS)

test-upstream: install
	$(BIN)/python tests/upstream/run.py

# The other tests compare with a newer scikit-learn than the lowest that Lariat supports.
OLDEST_TESTS := composition dask dask_frames dask_rows display families fork inputs options pickle process release
# Those of the same date as the oldest Dask.
OLDEST_FRAMES := 'pandas<3' 'pyarrow<21'

test-oldest: wheel-check
	$(PYTHON) -m venv $(OLDEST)
	$(PYTHON) tests/oldest.py pyproject.toml > $(OLDEST)/requirements.txt
	$(OLDEST)/bin/pip install --quiet --only-binary :all: --requirement $(OLDEST)/requirements.txt $(OLDEST_FRAMES) pytest
	$(OLDEST)/bin/pip install --quiet --no-deps --force-reinstall $(BUILD)/wheel/*.whl
	$(OLDEST)/bin/pytest $(PYTEST_FLAGS) $(OLDEST_TESTS:%=tests/test_%.py)

lint: $(READY)
	cd .. && $(BIN)/ruff check . && $(BIN)/ruff format --check .
	$(BIN)/mypy
	cd ../bench/peers/adapters && $(BIN)/mypy .

# Go writes a header of its own beside the library, which is not the interface.
library:
	go build -buildmode=c-shared -trimpath -o $(C_BUILD)/liblariat.so $(C_SOURCE)
	rm -f $(C_BUILD)/liblariat.h
	cp $(C_SOURCE)/lariat.h $(C_BUILD)

example: library
	$(call LINK,example/example.c)
	$(C_BUILD)/example > $(C_BUILD)/example.txt
	diff $(C_SOURCE)/example/expected.txt $(C_BUILD)/example.txt
	$(call LINK,testdata/contract.c)
	$(C_BUILD)/contract
	$(call LINK,testdata/abi1/released.c)
	$(C_BUILD)/released

wheel: $(READY)
	$(BIN)/python -m build --wheel --no-isolation --outdir $(DIST)

# The tag in the wheel's name must be the one that auditwheel finds.
wheel-check:
	rm -rf $(BUILD)/wheel
	$(MAKE) wheel DIST=$(BUILD)/wheel
	wheel=$$(echo $(BUILD)/wheel/*-manylinux_*.whl); tag=$${wheel##*-}; \
		$(BIN)/auditwheel show $$wheel | tr '\n' ' ' | grep -o "consistent with the following platform tag: \"$${tag%.whl}\""

install-check: wheel-check
	PYTHON=$(PYTHON) tests/install_check.sh $(BUILD)/wheel/*.whl

bench: install
	go build -o $(BUILD)/gofit ../bench/python
	$(BIN)/python ../bench/python/overhead.py $(BUILD)/gofit

bench-cluster: install
	$(BIN)/python ../bench/python/cluster.py
	$(BIN)/python ../bench/python/cluster_rows.py

# dask-ml has an environment of its own, so that its bounds do not hold back the tests'.
bench-dask-ml:
	$(PYTHON) -m venv $(BUILD)/dask-ml
	$(BUILD)/dask-ml/bin/pip install --quiet dask-ml psutil '.[dask]'
	$(BUILD)/dask-ml/bin/python ../bench/python/cluster_peer.py

bench-text: install
	$(BIN)/python ../bench/python/text.py

bench-layouts: install
	$(BIN)/python ../bench/python/layouts.py $(BUILD)/data '$(value CASE)'

# Always runs, since any Go file may have changed the library.
install: $(READY)
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .

environment: $(READY)

$(READY): requirements-dev.txt
	$(PYTHON) -m venv $(BUILD)/venv
	$(BIN)/pip install --quiet --requirement $<
	touch $@
