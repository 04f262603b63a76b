# Each command makes its own virtual environment. They need Python 3.11 or later, with its venv module.
#   make demo [IMAGE=photo.jpg]
#   make test [ARGS="-k isef"]
#   make lint

PYTHON ?= python3
TEST_EXTRAS ?= test

.PHONY: demo test lint

demo: .venv/demo/installed
	.venv/demo/bin/gpuvision demo $(if $(IMAGE),"$(IMAGE)")

test: .venv/test/installed
	.venv/test/bin/python -m pytest -n auto --maxprocesses 8 --dist worksteal $(ARGS)

lint: .venv/lint/installed
	.venv/lint/bin/ruff check .
	.venv/lint/bin/ruff format --check .
	.venv/lint/bin/mypy
	.venv/lint/bin/lint-imports
	.venv/lint/bin/clang-format --dry-run --Werror kernels/*/*

.venv/test/installed: EXTRAS = [$(TEST_EXTRAS)]
.venv/lint/installed: EXTRAS = [lint]

.venv/%/installed: pyproject.toml
	$(PYTHON) -m venv .venv/$*
	.venv/$*/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
