PYTHON ?= python3
BIN := .venv/bin
SOURCES := $(shell find api align chunking cli delta distance dump errors markup native pipeline report stream -name '*.py' -o -name '*.css' -o -name '*.js' | sort)
EDITABLE := --quiet --editable '.[bench,cluster,lint,parquet,test]' --config-settings editable_mode=strict
KERNEL_TESTS := tests/native tests/chunking tests/align tests/report/text tests/report/compare/test_kernels.py \
	tests/report/compare/test_line_kernels.py tests/report/origins tests/delta tests/distance tests/markup
QUICK_TESTS := tests/test_layout.py tests/test_samples.py tests/release tests/stream tests/cli tests/report

.PHONY: demo quick test test-all test-checked lint bench samples picture clean FORCE

demo: .venv/installed
	$(BIN)/bdiff samples/example.txt --B 2 --format contest
	$(BIN)/bdiff samples/lighthouse.jsonl --format report
	$(BIN)/bdiff show samples/old samples/new --no-pager

quick: .venv/installed
	$(BIN)/python -m pytest -n auto -m 'not slow' $(QUICK_TESTS)

test: .venv/installed
	$(MAKE) --jobs 2 test-all test-checked

# The kernels are compiled once, for a wheel. tests/wheel runs that where numba is not installed.
test-all: .venv/installed
	rm -rf build/wheel
	$(BIN)/python -m tests.wheel.building build/wheel
	BDIFF_TEST_WHEEL=$$(ls build/wheel/*.whl) $(BIN)/python -m pytest -n auto --dist loadfile

# Kernels do not check bounds, so their tests run a second time on a build that does.
# That build is also for a generic processor, which covers the code for machines without wide vectors.
test-checked: .venv/installed
	BDIFF_CHECK_BOUNDS=1 BDIFF_CPU=generic $(BIN)/python -m pytest -p no:cacheprovider $(KERNEL_TESTS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p bdiff
	npx --yes @biomejs/biome@2.2.4 lint --error-on-warnings

bench: .venv/installed
	$(BIN)/python -m bench $(ARGS)

samples: .venv/installed
	$(BIN)/python -m tests.samples

picture: .venv/installed
	$(BIN)/python -m docs.picture

clean:
	rm -rf .venv build dist *.egg-info

# Editors can follow the tests' imports only into a strict editable install. That links each file, so a new file
# means a new install. uv does that in a tenth of pip's time, but does not read pip's settings, so pip may have to.
.venv/installed: pyproject.toml .venv/sources
	$(BIN)/uv pip install --python $(BIN)/python --reinstall-package bdiff $(EDITABLE) || $(BIN)/python -m pip install $(EDITABLE)
	touch $@

.venv/sources: FORCE | $(BIN)/python
	@echo '$(SOURCES)' | cmp -s - $@ || echo '$(SOURCES)' > $@

$(BIN)/python:
	$(PYTHON) -m venv .venv
	-$(BIN)/python -m pip install --quiet uv
