PYTHON ?= python3
PORT ?= 8000
YASGUI ?= 4.6.2
COCODA := cocoda-sdk@3.6.1
BIN := .venv/bin

.PHONY: demo test quick coverage lint bench yasgui compiled

demo: .venv/installed
	$(BIN)/lodserver demo --port $(PORT)

test: compiled .venv/npm/installed
	$(BIN)/pytest -n 2 --dist loadfile

quick: compiled
	QUICK=true $(BIN)/pytest -n 2 --dist loadfile

coverage: .venv/installed-dev .venv/npm/installed
	$(BIN)/pytest -n 2 --dist loadfile --cov --cov-report=term-missing:skip-covered

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: compiled
	$(BIN)/python -m benchmarks $(PARTS)

# Where Python is told to write no bytecode, each of hundreds of processes would compile anew.
compiled: .venv/installed-dev
	$(BIN)/python -m compileall -q lodserver

yasgui:
	scripts/refresh-yasgui $(YASGUI)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: setup.cfg | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@ .venv/installed

# A client of the Skosmos API. Without npm, its test is skipped.
.venv/npm/installed: Makefile | $(BIN)/python
	if command -v npm >/dev/null; then \
	    npm install --silent --ignore-scripts --no-audit --prefix .venv/npm $(COCODA) && touch $@; \
	fi
