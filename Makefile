# Each target installs what it needs, on Debian or Ubuntu.

PYTHON := /usr/bin/python3
BIN := .venv/bin
export PYTHONPATH := admin:backend:emulator:filter:printer:spooler:tests

.PHONY: demo test lint bench fuzz soak ppds deb rpm check-packages tools

demo:
	@tools/install-packages tools/packages-demo.txt
	@$(PYTHON) tools/demo.py

test: lint
	$(BIN)/pytest -q -n auto

lint: tools
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: tools
	$(BIN)/python tools/bench_backend.py
	$(BIN)/python tools/bench.py

fuzz: tools
	PYTHONPATH= $(BIN)/pip install -q atheris
	$(BIN)/python tools/fuzz.py 180

soak: tools
	$(BIN)/python tools/soak.py

ppds: tools
	LC_ALL=C ppdc -l en,de,es,fr -d ppd ppd/wincor.drv

deb:
	@tools/install-packages tools/packages-demo.txt tools/packages-deb.txt
	@packaging/build-deb dist

rpm:
	@tools/install-packages tools/packages-demo.txt tools/packages-rpm.txt
	@packaging/build-rpm dist

check-packages:
	@tools/install-packages tools/packages-clean-root.txt
	packaging/clean-root/check $(CHECKS)

tools:
	@tools/install-packages tools/packages-demo.txt tools/packages-deb.txt tools/packages-rpm.txt \
		tools/packages.txt
	@$(MAKE) -s .venv/installed

# pycups comes from the distribution, because building it would take a compiler.
.venv/installed: tools/requirements.txt
	$(PYTHON) -m venv --system-site-packages .venv
	PYTHONPATH= $(BIN)/pip install -q -r $<
	touch $@
