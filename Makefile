# Spot comes from conda-forge if a program for that is on the PATH, and else from PyPI.
# SPOT=conda-forge or SPOT=pypi chooses by hand. So does naming a VENV, which is the PyPI side's folder.
CONDA := $(firstword $(foreach name,micromamba mamba conda,$(if $(shell command -v $(name)),$(name))))
SPOT ?= $(if $(VENV),pypi,$(if $(CONDA),conda-forge,pypi))
SPOT := $(SPOT)
PYTHON ?= python3
VENV ?= .venv
CONDA_ENV := .conda-env

ifeq ($(SPOT),conda-forge)
PREFIX := $(CONDA_ENV)
else ifeq ($(SPOT),pypi)
PREFIX := $(VENV)
else
$(error SPOT is "$(SPOT)", and must be conda-forge or pypi)
endif

# Unlike a venv, a conda environment would see a Spot in ~/.local, and prefer it.
export PYTHONNOUSERSITE := 1

BIN := $(PREFIX)/bin
NATIVE := $(shell find spot_minviol -name '*.cpp' -o -name '*.hpp')
SOURCES := pyproject.toml CMakeLists.txt $(NATIVE)
PIP_INSTALL := pip install --quiet --disable-pip-version-check
INSTALL := $(BIN)/$(PIP_INSTALL)
STRICT := --config-settings=cmake.define.MINVIOL_STRICT=ON

SECONDS ?= 60
# conda-forge's Spot needs the C++ library that came with it.
LIBSTDCXX = $(or $(abspath $(wildcard $(PREFIX)/lib/libstdc++.so.6)),$(shell $(CXX) -print-file-name=libstdc++.so))
PRELOADED = ASAN_OPTIONS=detect_leaks=0 \
	LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $(LIBSTDCXX)" \
	PYTHONPATH=.:$$($(abspath $(BIN))/python -c 'import site; print(site.getsitepackages()[0])')
SANITIZED_TESTS := fleet/test_errands.py fleet/test_fleets.py games/test_against_spot_games.py \
	checking/test_strategy_check.py search/test_least.py search/test_engine.py search/test_tours.py \
	formats/test_mutations.py formats/test_formats.py automata/test_tableau.py logic/test_deadlines.py \
	search/test_clocks.py search/test_windows.py search/test_tour_solvers.py worlds
# Of the random problems that are compared with a whole product or with Spot's games, it takes one batch of seeds.
NOT_SLOW := not combination and not rescue and (not whole_product or batch1) and not listed_product \
	and not (test_errands.py and test_rewards) and not test_rule_books[1] and not test_rule_books[2] \
	and not test_rule_books[3] and not test_arenas[1] and not without_the_joint_search

.PHONY: demo test lint sanitize fuzz wheels installs benchmark clean

demo: $(PREFIX)/installed
	mkdir -p build
	$(BIN)/spot-minviol plan examples/warehouse/warehouse.toml -m examples/warehouse/mission.csv \
		--optimize --alternatives 2 --html build/report.html
	@echo "The report is in build/report.html"

test: $(PREFIX)/installed-dev
	@sh tests/ensure_browser.sh $(BIN)
	$(BIN)/pytest --numprocesses auto --quiet

lint: $(PREFIX)/installed-dev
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
build/sanitized: $(PREFIX)/installed-dev
	$(INSTALL) --no-deps --upgrade --target $@ . --config-settings=cmake.define.MINVIOL_SANITIZE=ON

# For this Python and this machine's C library. cibuildwheel makes the rest, as pyproject.toml says.
wheels:
	rm -rf build/wheels
	$(PYTHON) -m venv --clear build/packaging
	build/packaging/bin/$(PIP_INSTALL) auditwheel build patchelf
	build/packaging/bin/python -m build --outdir build/wheels . >/dev/null
	PATH="$(CURDIR)/build/packaging/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheels/*.whl

# Always with the PyPI copy of Spot, which is what pip gives a user.
installs: wheels
	sh tests/install.sh $(PYTHON)

# A plain install, since an editable one slows the start of every process.
benchmark:
	$(PYTHON) -m venv build/benchmark
	build/benchmark/bin/pip install --quiet . ortools
	build/benchmark/bin/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) $(CONDA_ENV) build

$(VENV)/bin/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: $(SOURCES) | $(VENV)/bin/python
	$(VENV)/bin/$(PIP_INSTALL) --editable .
	touch $@

$(VENV)/installed-dev: $(SOURCES) | $(VENV)/bin/python
	$(VENV)/bin/$(PIP_INSTALL) --editable '.[dev]' $(STRICT)
	touch $@ $(VENV)/installed

$(CONDA_ENV)/created: environment.yml
	$(if $(CONDA),,$(error conda-forge's Spot needs micromamba, mamba or conda on the PATH))
	rm -rf $(CONDA_ENV)
	CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true $(CONDA) env create --quiet --prefix "$(CURDIR)/$(CONDA_ENV)" --file $< \
		|| { echo "No Spot from conda-forge. Add SPOT=pypi to take the copy on PyPI." >&2; exit 1; }
	touch $@

# Installs the extras $(1), and the project with the flags $(2). Left to itself, pip would overwrite Spot.
define install_beside_spot
$(CONDA_ENV)/bin/python tools/dependencies.py $(1) >$(CONDA_ENV)/requirements.txt
$(CONDA_ENV)/bin/$(PIP_INSTALL) --root-user-action=ignore --requirement $(CONDA_ENV)/requirements.txt
$(CONDA_ENV)/bin/$(PIP_INSTALL) --root-user-action=ignore --no-deps --editable . $(2)
endef

$(CONDA_ENV)/installed: $(SOURCES) $(CONDA_ENV)/created
	$(call install_beside_spot)
	touch $@

$(CONDA_ENV)/installed-dev: $(SOURCES) $(CONDA_ENV)/created
	$(call install_beside_spot,dev,$(STRICT))
	touch $@ $(CONDA_ENV)/installed
