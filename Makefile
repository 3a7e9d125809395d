# make run | test | lint | docs | bench | stress | wheel | clean
# MPI=system uses the mpiexec and library on your PATH in place of the MPICH wheel.

PYTHON  ?= python3
MPI     ?= mpich
VENV    ?= $(if $(filter mpich,$(MPI)),.venv,.venv-$(MPI))
RANKS   ?= 4
IN      ?= examples/bridge.txt
OUT     ?= -
T       ?= 200
JOBS    ?= auto
FROM    ?= .
DIST    ?= dist

BIN     := $(abspath $(VENV))/bin
WHEEL   := $(if $(filter mpich,$(MPI)),mpich)
SEEDED  := $(if $(SEED),--seed $(SEED))
SOURCES := $(shell find mpigraph -name '*.py' -o -name '*.pxd' -o -name '*.h')
export PATH := $(BIN):$(PATH)

# Open MPI refuses root, and more ranks than cores, unless told otherwise. MPICH ignores these.
export OMPI_ALLOW_RUN_AS_ROOT = 1
export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM = 1
export OMPI_MCA_rmaps_base_oversubscribe = 1
export PRTE_MCA_rmaps_default_mapping_policy = :oversubscribe

.SILENT: $(addprefix $(VENV)/has-,base test dev docs bench kernels literal)
.PHONY: run test test-mpi lint docs bench stress wheel kernels clean

run: kernels
	mpiexec -n $(RANKS) "$(BIN)/python" -m mpigraph.brandes "$(IN)" "$(OUT)"

test: test-mpi
	"$(BIN)/pytest" -q -n $(JOBS) --dist worksteal -W error::UserWarning

test-mpi: kernels $(VENV)/has-test
	env MPIEXEC_TIMEOUT=1800 mpiexec -n 2 "$(BIN)/pytest" -q -m mpi
	env MPIEXEC_TIMEOUT=1800 mpiexec -n 3 "$(BIN)/pytest" -q -m mpi

lint: $(VENV)/has-dev $(VENV)/has-test
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

# The reference is read from the sources, so nothing is compiled. Any warning, such as a broken link, fails.
docs: $(VENV)/has-docs
	"$(BIN)/zensical" build --clean --strict

bench: kernels $(VENV)/has-bench
	"$(BIN)/python" -m scripts.bench $(TOPICS) $(if $(DATA),--data "$(DATA)") $(if $(TABLES),--out "$(TABLES)")

# T trials, or trials for so many MINUTES, or ONLY the trial of that number. SEED repeats a run.
stress: kernels $(VENV)/has-literal
	"$(BIN)/python" -m scripts.stress $(SEEDED) $(if $(ONLY),--only $(ONLY),$(if $(MINUTES),--minutes $(MINUTES),--trials $(T)))
	$(if $(ONLY),,"$(BIN)/python" -m scripts.stress.ranks $(SEEDED) --trials $(T))

# By way of the sdist, so that nothing built in place gets in. auditwheel gives it the oldest tag that it earns.
wheel: $(VENV)/has-dev
	rm -rf build/wheel
	"$(BIN)/python" -m build --no-isolation --outdir build/wheel "$(FROM)"
	"$(BIN)/auditwheel" repair --strip --wheel-dir "$(DIST)" build/wheel/*.whl

kernels: $(VENV)/has-kernels

$(VENV)/has-base: pyproject.toml scripts/requirements.py
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mpigraph needs Python 3.11 or newer: make PYTHON=...")'
	echo "Setting up $(VENV)"
	test -x "$(BIN)/pip" || $(PYTHON) -m venv $(VENV)
	"$(BIN)/python" scripts/requirements.py build base $(WHEEL) > $@.txt
	"$(BIN)/python" -m pip install -q -r $@.txt
	touch $@

$(VENV)/has-test $(VENV)/has-dev $(VENV)/has-docs $(VENV)/has-bench: $(VENV)/has-%: $(VENV)/has-base
	echo "Installing the $* tools"
	"$(BIN)/python" scripts/requirements.py $* > $@.txt
	"$(BIN)/python" -m pip install -q -r $@.txt
	touch $@

# The in-place build recompiles only what changed, so the editable install is told to compile nothing.
$(VENV)/has-kernels: $(VENV)/has-base setup.py $(SOURCES)
	echo "Compiling kernels (a few minutes the first time)"
	"$(BIN)/python" setup.py -q build_ext --inplace
	"$(BIN)/python" -m compileall -q mpigraph
	test $(VENV)/has-package -nt pyproject.toml || { \
	    MPIGRAPH_KERNELS_BUILT=1 "$(BIN)/python" -m pip install -q --no-build-isolation --no-deps -e . && \
	    touch $(VENV)/has-package; }
	touch $@

$(VENV)/has-literal: $(VENV)/has-base scripts/stress/literal.py
	"$(BIN)/cythonize" -3 -q --inplace scripts/stress/literal.py
	rm scripts/stress/literal.c
	touch $@

clean:
	rm -rf build dist *.egg-info .venv*/has-kernels .venv*/has-package .venv*/has-literal
	find mpigraph scripts -name '*.so' -delete
