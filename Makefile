PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
LOWEST := build/lowest
PLAY := tests/ui/lesson/test_course.py
# Starts the app, and touches every dependency.
QUICK_TESTS := tests/test_start.py tests/cli tests/plots/terminal tests/observations tests/models tests/support \
	tests/claims/test_search.py tests/classroom/ssh/test_visits.py tests/ui/tools/test_tools.py \
	tests/classroom/ssh/test_transfers.py tests/classroom/homework/test_deadlines.py \
	tests/symbolic/test_summary.py tests/symbolic/proving/test_soundness.py

.PHONY: run test play lint check lowest

run: $(VENV)/.installed
	@$(BIN)/predprey $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --ignore $(PLAY) $(ARGS)

play: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto $(PLAY) $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/predprey check

check: test play lint

lowest: $(LOWEST)/.installed
	$(LOWEST)/bin/pytest -q -n auto $(QUICK_TESTS)
	$(LOWEST)/bin/ruff check .
	$(LOWEST)/bin/lint-imports --no-cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "predprey needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -rf $(VENV); exit 1; }

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@ $(VENV)/.installed

# Without isolation, the wheel is built by the lowest version of the backend too.
$(LOWEST)/.installed: pyproject.toml tests/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python tests/lowest.py > $(LOWEST)/requirements.txt
	$(LOWEST)/bin/python -m pip install --quiet --requirement $(LOWEST)/requirements.txt
	$(LOWEST)/bin/python -m pip install --quiet --no-build-isolation .
	@touch $@
