PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench

run: .venv/has-app
	$(BIN)/cpdash $(ARGS)

test: .venv/has-test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# `make .venv/has-peers bench` adds skchange, pyhomogeneity and ruptures to the comparisons.
bench: .venv/has-bench
	for name in speed reading dashboard classroom site accuracy account planted labelled questions known panels marks homework; do OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks.$$name || exit; done

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	touch $@

# mypy reads the benchmarks too, and one install is quicker than three.
.venv/has-lint: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e '.[test,lint,bench]'
	touch $@ .venv/has-test .venv/has-bench

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e '.[$*]'
	touch $@
