# `make demo` and `make test` do all set-up themselves. PYTHON must be 3.11 or later.
PYTHON ?= python3
CORES ?= all

.PHONY: demo test lint setup setup-dev

demo: setup
	.venv/bin/snakemake --cores $(CORES) --quiet rules --config data=standin replicates=10
	@echo
	@echo "Done, on SYNTHETIC data. Open results/standin/report.pdf first."
	@echo "Figures are in figures/standin/, and tables in results/standin/tables/."

test: setup-dev
	.venv/bin/pytest --numprocesses auto --dist loadgroup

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
