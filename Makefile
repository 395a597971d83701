PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint stress fuzz bench clean

run: .venv/run.stamp
	@$(BIN)/relcalc evaluate specs/transponder.yaml

test: .venv/dev.stamp
	$(BIN)/python -m compileall -q -j 0 relcalc
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

stress: .venv/dev.stamp
	$(BIN)/python tests/stress.py

fuzz: .venv/dev.stamp
	$(BIN)/python tests/fuzz.py

bench: .venv/run.stamp .venv-bench/peers.stamp
	$(BIN)/python benchmarks/run.py --peers .venv-bench/bin/python $(if $(TREES),--trees "$(TREES)")

clean:
	rm -rf .venv .venv-bench .mypy_cache .pytest_cache .ruff_cache .import_linter_cache dist

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "relcalc needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

.venv/dev.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[dev]'
	@touch $@ .venv/run.stamp

.venv-bench/peers.stamp: benchmarks/peers.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/python -m pip install -q --disable-pip-version-check -r benchmarks/peers.txt
	@touch $@
