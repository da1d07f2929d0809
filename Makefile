PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

# constraints.txt was resolved on Python 3.11. Newer Pythons resolve their own versions (ArviZ 1.x, for one).
PINS := $(shell $(PYTHON) -c "import sys; print('-c constraints.txt' * (sys.version_info[:2] == (3, 11)))")

.PHONY: run test test-install test-site lint lab export notebooks docs bench

run: .venv/.run
	$(BIN)/srel assess sys1

# The notebooks and pytest share one empty cache of compiled code, so no test can pass on old kernels.
test: lint
	cache=$$(mktemp -d) && trap 'rm -rf "$$cache"' EXIT && \
	export NUMBA_CACHE_DIR="$$cache" SREL_NB_PROGRESS=0 OPENBLAS_NUM_THREADS=1 && \
	$(BIN)/nbdev-test --n-workers 2 --timing && \
	$(BIN)/pytest -q -n 2 --dist worksteal

# Installs every dependency afresh and compiles from cold, which takes minutes. `make test` has a quick form.
test-install: .venv/.dev
	SREL_NB_FULL_INSTALL=1 $(BIN)/pytest -q -n 2 tests/test_install.py tests/core/test_other_numba.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

lab: .venv/.dev
	$(BIN)/jupyter lab nbs/index.ipynb

export: .venv/.dev
	$(BIN)/nbdev-export

# Run notebooks and store their outputs. All of them, unless NBS names some.
notebooks: export
	$(BIN)/python docs/tools/run_notebooks.py $(NBS)

# From nothing each time: Sphinx does not repeat the warnings of pages that it has kept.
docs: .venv/.dev
	rm -rf docs/_build
	$(BIN)/sphinx-build --quiet --fail-on-warning --conf-dir docs --doctree-dir docs/_build/.cache . docs/_build/html
	@echo "Open docs/_build/html/index.html"

# Opens every page in Chromium.
test-site: docs
	$(BIN)/pytest -q -n 2 tests/built_site

# Needs JAGS and R's rjags for one comparison (Debian: jags r-cran-rjags). BENCH=em runs one benchmark alone.
BENCH ?= *
bench: .venv/.dev
	$(BIN)/pip install --quiet $(PINS) -e ".[bench]"
	for script in tests/benchmarks/bench_$(BENCH).py; do \
		echo "## $$script"; SREL_NB_PROGRESS=0 OPENBLAS_NUM_THREADS=1 $(BIN)/python $$script || exit; \
	done

.venv/.run: pyproject.toml constraints.txt
	$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'srel_nb needs Python 3.11 or later: try make PYTHON=python3.11')"
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PINS) -e .
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/pip install --quiet $(PINS) -e ".[dev]"
	touch $@
