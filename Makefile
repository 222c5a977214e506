PYTHON ?= python3
BIN := .venv/bin
VSCODE := editors/vscode

.PHONY: demo test test-integration lint vsix bench

demo: .venv/.product
	$(BIN)/gamma-lsp demo

test: .venv/.dev
	$(BIN)/pytest -q

# Needs Chromium, Node.js 20, a C++ compiler, PostgreSQL and Java 17; .ci/run installs them on Debian.
test-integration: .venv/.integration .tools/code-server/.built vsix
	tests/integration/loopback-only.sh $(BIN)/pytest -q tests/integration/test_*.py

lint: .venv/.dev $(VSCODE)/node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd $(VSCODE) && npm run --silent check

vsix: $(VSCODE)/node_modules/.installed
	cd $(VSCODE) && npm run --silent package

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ONLY)

$(VSCODE)/node_modules/.installed: $(VSCODE)/package.json
	cd $(VSCODE) && npm install --ignore-scripts
	touch $@

.tools/code-server/.built: tests/integration/install-vscode.sh | .venv/.integration
	$< $(@D)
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
