# `make demo`, `make app`, `make docs` and `make test` do all set-up themselves. PYTHON must be 3.11 to 3.14.
# macOS has make 3.81, so recipes use no pipe and no .SHELLFLAGS.
PYTHON ?= python3
CORES ?= all
AT_FLOORS := tests/cli/test_cli.py tests/reader/test_columns.py tests/reader/test_reading.py \
	tests/solvers/test_solvers.py

.PHONY: demo app docs test test-slow test-data test-floors lint setup setup-dev

demo: setup
	.venv/bin/python scripts/pipeline/progress.py \
		.venv/bin/snakemake --cores $(CORES) --quiet rules --config data=standin replicates=10
	@echo
	@echo "Done, on SYNTHETIC data. Open results/standin/report.pdf first."
	@echo "Figures are in figures/standin/, and tables in results/standin/tables/."

app: .venv/installed-app
	.venv/bin/selective-eb app

docs: .venv/installed-docs
	rm -rf docs/api build/docs
	.venv/bin/sphinx-build --quiet --fail-on-warning --conf-dir docs . build/docs
	@echo "Open build/docs/index.html."

test: setup-dev
	.venv/bin/pytest --numprocesses auto --dist loadgroup -m "not slow"

# The tests that take too long for CI, such as whole runs on real rows and of the optional targets.
test-slow: setup-dev
	.venv/bin/pytest --numprocesses auto --dist loadgroup -m slow

# Downloads real data to the corpus cache, for the tests that are skipped without them.
test-data: setup-dev
	.venv/bin/python tests/real_data.py

# The tests in AT_FLOORS, with each dependency at the lowest version that pyproject.toml allows.
test-floors:
	$(PYTHON) -m venv --clear .venv-floors
	$(PYTHON) tests/project/floors.py > .venv-floors/floors.txt
	.venv-floors/bin/pip install --quiet --no-compile -r .venv-floors/floors.txt
	PYTHONPATH="$(CURDIR)/scripts" .venv-floors/bin/pytest --disable-warnings $(AT_FLOORS)

lint: setup-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/snakemake --lint

setup: .venv/installed
setup-dev: .venv/installed-dev

.venv/installed: envs/requirements.txt envs/constraints.txt pyproject.toml
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 15) or sys.exit("The pipeline needs Python 3.11 to 3.14. Name one, as in: make demo PYTHON=python3.12")'
	@$(PYTHON) -c 'import shutil, sys; sys.version_info < (3, 14) or shutil.which("cc") or sys.exit("On Python 3.14, the package immutables that Snakemake uses needs a C compiler. Install one, or name an older Python, as in: make demo PYTHON=python3.13")'
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet -r envs/requirements.txt -e .
	touch $@

.venv/installed-app: .venv/installed envs/requirements-app.txt
	.venv/bin/pip install --quiet -r envs/requirements-app.txt
	touch $@

.venv/installed-docs: .venv/installed envs/requirements-docs.txt
	.venv/bin/pip install --quiet -r envs/requirements-docs.txt
	touch $@

.venv/installed-dev: .venv/installed-docs envs/requirements-app.txt envs/requirements-dev.txt
	.venv/bin/pip install --quiet -r envs/requirements-dev.txt
	touch $@
