PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export DENO_NO_UPDATE_CHECK := 1

.PHONY: run test quick lint requirements

run: $(VENV)/.installed
	$(BIN)/linktarget serve --demo $(ARGS)

# Otherwise each of the many commands that the tests start would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

# Three processes keep two cores busy, since many tests wait for a browser, a server or a lease.
test: $(VENV)/.installed-dev
	$(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

# The library's own tests, less those that fuzz it or check it against a slow method.
SLOW := formats/test_fuzz.py engine/simulation/test_operations.py \
	engine/studies/windows/test_against_plain_method.py
quick: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --maxprocesses 4 tests/engine tests/formats tests/library tests/test_docs.py \
		$(addprefix --ignore=tests/,$(SLOW)) -m "not browser and not libreoffice" $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/deno lint
	$(BIN)/deno fmt --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/linktarget manage makemigrations --check --dry-run

# Pins what pyproject.toml declares, for every platform. Needs uv.
requirements:
	uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate -q -o requirements.txt
	uv pip compile pyproject.toml --universal --python-version 3.11 --no-header --no-annotate -q --extra dev -c requirements.txt -o requirements-dev.txt

$(VENV)/.installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet -r requirements.txt -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed requirements-dev.txt
	$(BIN)/pip install --quiet -r requirements-dev.txt
	touch $@
