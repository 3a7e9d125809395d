#!/usr/bin/env bash
# Runs the tests of the NetworkX backend, interchange and formats against the libraries at both ends of what we
# declare: the oldest on Python 3.11, and the newest on Python 3.13. Run it from the checkout's root.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$PWD

python_3_13() {
    for python in python3.13 "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.13*/bin/python; do
        "$python" -c '' 2>/dev/null && echo "$python" && return
    done
    micromamba create -q -y -p "$scratch/conda" -c conda-forge python=3.13 >&2
    echo "$scratch/conda/bin/python"
}

test_in() {
    local name=$1 folder=$2
    (cd "$folder" && PATH="$scratch/$name/bin:$PATH" pytest -q -n auto -p no:cacheprovider \
        tests/nxbackend tests/interchange tests/formats tests/test_graph.py && \
        "$scratch/$name/bin/python" -m scripts.networkx_suite)
    "$scratch/$name/bin/python" -m pip list 2>/dev/null |
        awk -v name="$name" '/^(numpy|scipy|networkx|pandas|pyarrow|polars) / { s = s " " $1 " " $2 }
                             END { print name " libraries pass:" s }'
}

# The kernels do not depend on NumPy's headers, so those that `make` built serve the oldest libraries too.
make kernels
.venv/bin/python -m venv "$scratch/oldest"
.venv/bin/python scripts/requirements.py build mpich >"$scratch/oldest.txt"
.venv/bin/python scripts/requirements.py base test | sed -E '/^pytest/! s/>=/==/' >>"$scratch/oldest.txt"
"$scratch/oldest/bin/pip" install -q --only-binary :all: -r "$scratch/oldest.txt"
MPIGRAPH_KERNELS_BUILT=1 "$scratch/oldest/bin/pip" install -q --no-build-isolation --no-deps -e .
test_in oldest "$root"

git clone -q . "$scratch/clone"
make -C "$scratch/clone" PYTHON="$(python_3_13)" VENV="$scratch/newest" kernels "$scratch/newest/has-test"
test_in newest "$scratch/clone"
