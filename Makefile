PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NATIVE := $(shell find spot_minviol -name '*.cpp' -o -name '*.hpp')
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check
STRICT := --config-settings=cmake.define.MINVIOL_STRICT=ON

SECONDS ?= 60
PRELOADED = ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
	PYTHONPATH=.:$$($(abspath $(BIN))/python -c 'import site; print(site.getsitepackages()[0])')
SANITIZED_TESTS := search/test_least.py search/test_engine.py search/test_tours.py formats/test_mutations.py \
	formats/test_formats.py automata/test_tableau.py logic/test_deadlines.py search/test_clocks.py \
	search/test_windows.py search/test_tour_solvers.py worlds fleet
# Of the tours and deadlines that are compared with the whole product, it takes one batch of seeds.
NOT_SLOW := not combination and not rescue and (not whole_product or batch1) and not listed_product

.PHONY: demo test lint sanitize fuzz wheels installs benchmark clean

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
sanitize: build/sanitized
	cd $< && echo $(addprefix $(CURDIR)/tests/,$(SANITIZED_TESTS)) | $(PRELOADED) \
		xargs -n 1 -P 2 $(abspath $(BIN))/python -S -m pytest --quiet --capture=sys -o pythonpath="tests ." -k '$(NOT_SLOW)'

# GCC's sanitizer hides the coverage from libFuzzer. So a plain run grows the corpus, and a sanitized one follows.
fuzz: build/sanitized
	$(INSTALL) atheris
	for parser in formulas expressions hoa; do \
		run="$(CURDIR)/tests/fuzz.py $$parser $(CURDIR)/build/corpus/$$parser -max_total_time=$(SECONDS)"; \
		(cd build && $(abspath $(BIN))/python $$run) || exit; \
		(cd $< && $(PRELOADED) $(abspath $(BIN))/python -S $$run -detect_leaks=0) || exit; \
	done

.PHONY: build/sanitized
build/sanitized: $(VENV)/installed-dev
	$(INSTALL) --no-deps --upgrade --target $@ . --config-settings=cmake.define.MINVIOL_SANITIZE=ON

# For this Python and this machine's C library. cibuildwheel makes the rest, as pyproject.toml says.
wheels: $(VENV)/installed-dev
	rm -rf build/wheels
	$(BIN)/python -m build --outdir build/wheels . >/dev/null
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist build/wheels/*.whl

installs: wheels
	sh tests/install.sh $(abspath $(BIN))/python

# A plain install, since an editable one slows the start of every process.
benchmark:
	$(PYTHON) -m venv build/benchmark
	build/benchmark/bin/pip install --quiet . ortools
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
