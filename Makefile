PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NATIVE := $(shell find spot_minviol -name '*.cpp' -o -name '*.hpp')
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
STRICT := --config-settings=cmake.define.MINVIOL_STRICT=ON

.PHONY: demo test lint sanitize installs benchmark clean

demo: $(VENV)/installed
	mkdir -p build
	$(BIN)/spot-minviol plan examples/warehouse/warehouse.toml -m examples/warehouse/mission.csv \
		--optimize --alternatives 2 --html build/report.html
	@echo "The report is in build/report.html"

test: $(VENV)/installed-dev
	@VENV=$(VENV) sh tests/ensure_browser.sh
	$(BIN)/pytest --numprocesses auto --quiet

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The core under AddressSanitizer and UBSan. Python itself is built without them, hence the preload.
sanitize: $(VENV)/installed-dev
	$(INSTALL) --no-deps --upgrade --target build/sanitized . --config-settings=cmake.define.MINVIOL_SANITIZE=ON
	cd build/sanitized && echo $(addprefix $(CURDIR)/tests/test_,least.py engine.py mutations.py formats.py tableau.py) | \
		ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		PYTHONPATH=.:$$($(abspath $(BIN))/python -c 'import site; print(site.getsitepackages()[0])') \
		xargs -n 1 -P 2 $(abspath $(BIN))/python -S -m pytest --quiet --capture=sys -o pythonpath=tests -k 'not combination'

installs: $(VENV)/installed-dev
	sh tests/install.sh $(abspath $(BIN))/python

# A plain install, since an editable one slows the start of every process.
benchmark:
	$(PYTHON) -m venv build/benchmark
	build/benchmark/bin/pip install --quiet '.[networkx]'
	build/benchmark/bin/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) build

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml CMakeLists.txt $(NATIVE) | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml CMakeLists.txt $(NATIVE) | $(BIN)/python
	$(INSTALL) --editable '.[dev]' $(STRICT)
	touch $@ $(VENV)/installed
