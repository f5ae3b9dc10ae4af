PYTHON ?= python3
BIN := .venv/bin
OLDEST ?= .venv-oldest
CODE := minsum baselines experiments conf

# Files run in their own order: xdist's would start the slow sweeps last, with one core idle.
TESTS ?= -n 2 --dist loadfile --no-loadscope-reorder
ONE_THREAD := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

export MLFLOW_DISABLE_TELEMETRY := true

.PHONY: demo test test-oldest install clean

demo: install
	$(BIN)/minsum run -m experiment=epsilon,outliers
	$(BIN)/minsum report outputs

test: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(ONE_THREAD) $(BIN)/pytest -q $(TESTS)

# The least versions that pyproject.toml allows, in an environment and a numba cache of their own.
test-oldest:
	$(PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/python .ci/oldest.py > $(OLDEST)/least.txt
	$(OLDEST)/bin/pip install --quiet --no-compile --constraint $(OLDEST)/least.txt --editable '.[dev]'
	$(ONE_THREAD) NUMBA_CACHE_DIR=$(abspath $(OLDEST))/numba $(OLDEST)/bin/pytest -q $(TESTS)

install: .venv/installed

# pip would byte-compile on one core, and the libraries' own tests too. This only speeds up
# imports, so a failure is ignored.
.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "minsum needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-compile --constraint constraints.txt --editable '.[dev]'
	$(BIN)/python -W ignore -m compileall -j 0 -qq -x '/tests?/' .venv/lib || true
	touch $@

# Also empties numba's cache.
clean:
	find $(CODE) tests -name __pycache__ -type d -prune -exec rm -r {} +
	rm -rf build dist .mypy_cache .pytest_cache .ruff_cache $(OLDEST)/numba
