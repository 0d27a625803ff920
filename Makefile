# Every target sets up what it needs. Only python3 (3.11 or later) and a C++20 compiler are assumed.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
export PATH := $(CURDIR)/$(BIN):$(PATH)

KERNEL := $(sort $(shell find kernel -name '*.[ch]pp'))
PINS := $(VENV)/constraints.txt
PACKAGE := $(VENV)/planflex.stamp
TOOLS := $(VENV)/tools.stamp
INSTALLED := $(TOOLS) $(PACKAGE)
LIFTS := $(addprefix examples/two-lifts/,domain.pddl problem.pddl plan)

.PHONY: demo install test lint docs format wheel lock portable clean
.NOTPARALLEL:

demo: $(PACKAGE)
	@mkdir -p build
	$(BIN)/planflex relax $(LIFTS) -o build/two-lifts.json
	$(BIN)/planflex check $(wordlist 1,2,$(LIFTS)) build/two-lifts.json

# planflex with every extra, and the tools to test, lint and document it.
install: $(INSTALLED)

test: $(INSTALLED)
	$(BIN)/pytest

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/clang-format --dry-run --Werror $(KERNEL)
	$(BIN)/clang-tidy --quiet --warnings-as-errors='*' $(filter %.cpp,$(KERNEL)) -- -std=c++20 -Ikernel \
		-isystem "$$($(BIN)/python -c 'import nanobind; print(nanobind.include_dir())')" \
		-isystem "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("include"))')"

# The manual as a site. Every page is read afresh, so that no broken link hides in an unchanged one.
docs: $(INSTALLED)
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs build/docs
	@echo "open build/docs/index.html"

format: $(TOOLS)
	$(BIN)/ruff check --fix-only
	$(BIN)/ruff format
	$(BIN)/clang-format -i $(KERNEL)

wheel: $(TOOLS)
	$(PIP) wheel --quiet --no-build-isolation --no-deps --wheel-dir dist .

# After changing the dependencies in pyproject.toml. `make lock UPGRADE=1` also takes new releases.
lock: $(TOOLS)
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --generate-hashes \
		$(if $(UPGRADE),--upgrade) --custom-compile-command "make lock" --all-extras \
		--group build --group test --group lint --group docs pyproject.toml -o requirements.lock

# Every locked dependency has a wheel for these systems, under the oldest and the newest Python.
PLATFORMS := x86_64-manylinux_2_35 aarch64-manylinux_2_35 aarch64-apple-darwin x86_64-pc-windows-msvc
PYTHONS := 3.11 3.14
portable: $(TOOLS)
	@for platform in $(PLATFORMS); do for python in $(PYTHONS); do \
		echo "$$platform, Python $$python"; \
		MACOSX_DEPLOYMENT_TARGET=15.0 $(BIN)/uv pip install --quiet --dry-run --target build/portable \
			--python-platform $$platform --python-version $$python --only-binary :all: \
			--require-hashes -r requirements.lock || exit; \
	done; done

clean:
	rm -rf $(VENV) build dist

# The environment, and the lock's versions in a form from which pip installs only what is asked for.
$(PINS): requirements.lock
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("planflex needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	@sed -n 's/^\([a-z].*\) \\$$/\1/p' requirements.lock > $@

$(TOOLS): $(PINS)
	$(PIP) install --quiet --require-hashes -r requirements.lock
	@touch $@

# An editable install: Python changes need nothing, and a change to the kernel rebuilds it.
$(PACKAGE): $(PINS) pyproject.toml CMakeLists.txt $(KERNEL)
	$(PIP) install --quiet --constraint $(PINS) scikit-build-core nanobind cmake ninja
	$(PIP) install --quiet --constraint $(PINS) --no-build-isolation --editable .
	@$(BIN)/python -m compileall -q src
	@touch $@

-include kernel/sanitize.mk
-include benchmarks/benchmark.mk
