PYTHON ?= python3
BIN = .venv/bin

.PHONY: demo test lint stubs

.venv/base: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/dev: .venv/base
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@

demo: .venv/base
	$(BIN)/factorkit demo

test: .venv/dev
	$(BIN)/python -m pytest -q -n 2

# mypy cannot follow pyproject's folder-to-package mapping, so a link stands in for it.
lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p .venv/typed/factorkit
	cd .venv/typed/factorkit && ln -sfn ../../../factorkit/*.py ../../../exercises \
		../../../grader ../../../reference ../../../templates ../../../benchmarks .
	cd .venv/typed && ../bin/mypy --config-file ../../pyproject.toml -p factorkit

# Rewrites exercises/ from the model solutions.
stubs: .venv/base
	$(BIN)/python -m factorkit.reference.stubs
