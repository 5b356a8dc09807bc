PYTHON ?= python3
VENV ?= .venv
DECK ?= decks/disk.yaml
EXTRAS := dev
BIN := $(VENV)/bin

.PHONY: run kernels test test-lowest lint bench docs site clean

run: $(VENV)/.run
	$(BIN)/probfm run $(DECK)
	$(BIN)/probfm report $(basename $(notdir $(DECK))).h5

# Compile once, and not in each of the tests' processes.
kernels: $(VENV)/.dev
	$(BIN)/python scripts/compile_kernels.py

test: kernels
	$(BIN)/pytest --numprocesses 2

# The tests again, in an environment of its own with the oldest dependencies that probfm allows.
test-lowest:
	mkdir -p $(VENV)-lowest
	$(PYTHON) scripts/lowest_versions.py > $(VENV)-lowest/constraints.txt
	$(MAKE) test VENV=$(VENV)-lowest EXTRAS=test CONSTRAINTS='--constraint $(VENV)-lowest/constraints.txt'

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.run
	$(BIN)/python -m pip install --quiet --editable '.[bench]'
	$(BIN)/python -m compileall -q probfm
	$(BIN)/python scripts/benchmark.py

# Write the parts of the manual that come from the code and from runs.
docs: $(VENV)/.dev
	$(BIN)/python scripts/deck_reference.py > docs/deck-reference.md
	$(BIN)/python scripts/verification_tables.py
	$(BIN)/python scripts/draw_figures.py

# Serve the manual as a searchable site on this machine.
site: $(VENV)/.dev
	$(BIN)/mkdocs serve

clean:
	rm -rf $(VENV) $(VENV)-lowest site .mypy_cache .pytest_cache .ruff_cache .hypothesis .import_linter_cache

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q probfm
	touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(CONSTRAINTS) --editable '.[$(EXTRAS)]'
	$(BIN)/python -m compileall -q probfm
	touch $@ $(VENV)/.run
