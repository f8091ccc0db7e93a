PYTHON ?= python3
BIN := .venv/bin
UV_VERSION := 0.13.15
# The system's certificate store, so that set-up also works behind a company proxy.
UV := $(BIN)/uv --system-certs
READY := .venv/.ready
STUBS ?= service
# The workers take the files in the order that tests/support/speed.py gives them.
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder
# As an installation does. Where Python may not write bytecode, each solver process would compile anew.
COMPILE := $(BIN)/python -m compileall -q service plugins clients/python
# A third of the dependencies' source, which set-up need not compile.
NEVER_IMPORTED := /(tests|mypyc|pip|setuptools)/

.PHONY: setup test test-long lint stubs lock

setup: $(READY)

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv==$(UV_VERSION)

$(READY): pyproject.toml locks/dev.txt | $(BIN)/uv
	$(UV) pip install --quiet --python $(BIN)/python --require-hashes -r locks/dev.txt
	$(BIN)/python -m compileall -q -j0 -x '$(NEVER_IMPORTED)' .venv/lib
	$(UV) pip install --quiet --python $(BIN)/python --no-deps --no-build-isolation --editable .
	$(COMPILE)
	touch $@

test: $(READY)
	$(COMPILE)
	$(PYTEST) -m "not long"

test-long: $(READY)
	$(COMPILE)
	$(PYTEST) -m long

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint

stubs: $(READY)
	$(BIN)/python -m grpc_tools.protoc -I proto --plugin=protoc-gen-mypy=$(BIN)/protoc-gen-mypy \
		--python_out=$(STUBS) --mypy_out=quiet:$(STUBS) proto/cellwright/v1/*.proto
	$(BIN)/python -m grpc_tools.protoc -I proto --grpc_python_out=$(STUBS) proto/cellwright/v1/service.proto
	$(BIN)/python make/portable_stubs.py $(STUBS)/cellwright/v1

# Requirement files with hashes, not uv.lock: they name no index, so any mirror serves them.
lock: | $(BIN)/uv
	$(UV) pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header \
		pyproject.toml -o locks/runtime.txt
	$(UV) pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header \
		pyproject.toml --group dev -c locks/runtime.txt -o locks/dev.txt

include $(wildcard make/*.mk)
