PYTHON ?= python3
SECONDS ?= 60
BIN := .venv/bin
VSCODE := editors/vscode
PAGE := gamma_lsp/render/page
PARALLEL := -q --numprocesses=auto --maxprocesses=4 --dist=worksteal

.PHONY: demo test test-integration test-windows test-lowest lint page vsix bench fuzz bytecode

demo: .venv/.product
	$(BIN)/gamma-lsp demo

test: .venv/.dev bytecode
	$(BIN)/pytest $(PARALLEL)

# Needs Chromium, Node.js 20, a C++ compiler, PostgreSQL and Java 17; .ci/run installs them on Debian.
test-integration: .venv/.integration .tools/code-server/.built .tools/wheels/.built vsix bytecode
	$(MAKE) vsix TARGET=linux-$(if $(filter aarch64,$(shell uname -m)),arm64,x64)
	tests/integration/loopback-only.sh $(BIN)/pytest -q tests/integration/test_*.py

# Needs Wine and MinGW's binutils.
test-windows: .tools/windows/.built
	tests/integration/loopback-only.sh .tools/windows/python -m pytest -q -p no:cacheprovider \
		tests/windows/test_windows.py tests/reading tests/libraries/test_paths.py

# The oldest version of each dependency that pyproject.toml allows.
test-lowest: .venv/.dev
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python .tools/lowest
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --extra postgres --extra stats pyproject.toml -o .tools/lowest/versions.txt >/dev/null
	$(BIN)/uv pip install --quiet --python .tools/lowest --constraints .tools/lowest/versions.txt --editable '.[dev]'
	.tools/lowest/bin/pytest $(PARALLEL)

lint: .venv/.dev $(VSCODE)/node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd $(VSCODE) && npm run --silent check
	cd $(VSCODE) && npm run --silent page -- --outdir=../../.tools/page
	cd .tools/page && for file in *; do cmp $$file ../../$(PAGE)/$$file || { echo "Run: make page"; exit 1; }; done

# What this builds is committed, so that installing needs no Node.js.
page: $(VSCODE)/node_modules/.installed
	cd $(VSCODE) && npm run --silent page -- --outdir=../../$(PAGE)

# With TARGET=win32-x64, darwin-arm64, linux-x64 or the like, it carries uv and needs no Python.
vsix: .venv/.dev $(VSCODE)/node_modules/.installed
	$(BIN)/python $(VSCODE)/bundle.py $(TARGET)
	cd $(VSCODE) && npm run --silent package -- -o gamma$(if $(TARGET),-$(TARGET).vsix --target $(TARGET),.vsix)

bench: .venv/.bench .tools/jedi/.built bytecode
	$(BIN)/python -m benchmarks $(ONLY)

fuzz: .venv/.bench
	for target in script file; do $(BIN)/python -m tests.support.fuzzing $$target -max_total_time=$(SECONDS) || exit; done

# As an installed package has it. Where Python is told to write none, each new process would compile everything.
bytecode: | $(BIN)/pip
	$(BIN)/python -m compileall -q gamma_lsp

$(VSCODE)/node_modules/.installed: $(VSCODE)/package.json
	cd $(VSCODE) && npm install --ignore-scripts
	touch $@

.tools/code-server/.built: tests/integration/install-vscode.sh | .venv/.integration
	$< $(@D)
	touch $@

# All that the extension's set-up needs, since its tests have no network.
.tools/wheels/.built: pyproject.toml | .venv/.dev
	$(BIN)/pip wheel --quiet --disable-pip-version-check --wheel-dir $(@D) '.[postgres]'
	rm $(@D)/gamma_lsp-*
	touch $@

.tools/windows/.built: tests/windows/install.sh .venv/.dev
	$< $(@D)
	touch $@

# It needs an older pygls than ours.
.tools/jedi/.built:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check 'jedi-language-server>=0.47' pandas
	touch $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

# Each extra of pyproject.toml has a target: .venv/.dev installs `dev`.
.venv/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[$*]'
	touch $@
