PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint

demo: $(VENV)/run.installed
	$(BIN)/python manage.py demo

test: $(VENV)/dev.installed
	$(BIN)/python -m pytest -n auto -m "not services"

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	RLCR_DATA_DIR=$(VENV)/lint-data $(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/%.installed: requirements/%.txt
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet -r $<
	touch $@
