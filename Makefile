PYTHON ?= python3
COUNTRY ?= USA
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt
UV := $(PIP) uv && $(BIN)/uv pip install --quiet --python .venv --constraint constraints.txt

# Tests already run side by side, and the benchmark imports NumPy before the flows can set this.
export OPENBLAS_NUM_THREADS := 1
# uv compiles nothing, so Python must be free to keep what it compiles on first use.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: report test unit lint bench

report: .venv/for-users
	$(BIN)/lqi refresh --sample
	$(BIN)/lqi report "$(COUNTRY)" --atlas

# In the order of the folders, the quick unit tests come last and keep every worker busy.
test: .venv/installed .venv/duckdb-1 .venv/axe
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

unit: .venv/installed
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 tests/unit

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pyright

bench: .venv/installed
	$(BIN)/python benchmarks/run.py $(ARGS)

# uv is several times faster. It does not read pip's settings, so `make UV=false` keeps to pip.
.venv/for-users: pyproject.toml constraints.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or newer is needed: make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(UV) --editable . || $(PIP) --editable .
	touch $@

.venv/installed: .venv/for-users
	$(UV) --editable ".[dev]" || $(PIP) --editable ".[dev]"
	touch $@

# The tests open the warehouse with an old client, as users' own tools may be.
.venv/duckdb-1: | .venv/installed
	$(BIN)/python -m pip install --quiet --no-warn-conflicts --only-binary :all: --target $@ "duckdb>=1.1,<1.2" \
	  || $(BIN)/python -m pip install --quiet --no-warn-conflicts --target $@ "duckdb<2"

# axe-core checks the pages' accessibility. Without npm those tests are skipped.
.venv/axe: | .venv/installed
	if command -v npm >/dev/null; then npm install --silent --no-audit --prefix $@ axe-core@4.14.1; fi
