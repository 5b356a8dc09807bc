PYTHON ?= python3
VENV ?= .venv
DECK ?= decks/disk.yaml
BIN := $(VENV)/bin

.PHONY: run kernels test lint bench docs clean

run: $(VENV)/.run
	$(BIN)/probfm run $(DECK)
	$(BIN)/probfm report $(basename $(notdir $(DECK))).h5

# Compile once, and not in each of the tests' processes.
kernels: $(VENV)/.dev
	$(BIN)/python scripts/compile_kernels.py

test: kernels
	$(BIN)/pytest --numprocesses 2

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.run
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	$(BIN)/python -m compileall -q probfm
	$(BIN)/python scripts/benchmark.py

docs: $(VENV)/.run
	$(BIN)/python scripts/deck_reference.py > docs/deck-reference.md

clean:
	rm -rf $(VENV) .mypy_cache .pytest_cache .ruff_cache .hypothesis .import_linter_cache

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q probfm
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q probfm
	touch $@ $(VENV)/.run
