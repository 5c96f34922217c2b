# `make demo` and `make test` do all set-up themselves. PYTHON must be 3.11 or later.
PYTHON ?= python3
CORES ?= all
SHELL := bash
.SHELLFLAGS := -o pipefail -c
AT_FLOORS := cli columns reading solvers

.PHONY: demo test test-floors lint setup setup-dev

demo: setup
	.venv/bin/snakemake --cores $(CORES) --quiet rules --config data=standin replicates=10 2>&1 \
		| .venv/bin/python scripts/show_progress.py
	@echo
	@echo "Done, on SYNTHETIC data. Open results/standin/report.pdf first."
	@echo "Figures are in figures/standin/, and tables in results/standin/tables/."

test: setup-dev
	.venv/bin/pytest --numprocesses auto --dist loadgroup

# The library's own tests, with each dependency at the lowest version that pyproject.toml allows.
test-floors:
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) tests/floors.py > .venv-floors/floors.txt
	.venv-floors/bin/pip install --quiet --no-compile -r .venv-floors/floors.txt
	PYTHONPATH="$(CURDIR)/scripts" .venv-floors/bin/pytest --disable-warnings \
		$(addprefix tests/test_,$(addsuffix .py,$(AT_FLOORS)))

lint: setup-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/snakemake --lint

setup: .venv/installed
setup-dev: .venv/installed-dev

.venv/installed: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("Python 3.11 or later is needed. Name one, as in: make demo PYTHON=python3.12")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet -r envs/requirements.txt -e .
	touch $@

.venv/installed-dev: .venv/installed envs/requirements-dev.txt
	.venv/bin/pip install --quiet -r envs/requirements-dev.txt
	touch $@
