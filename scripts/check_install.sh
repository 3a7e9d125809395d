#!/usr/bin/env bash
# Installs a wheel built from the sdist of a clean clone, as a user without make would, and uses it: from
# elsewhere, from the clone's root where the bare sources shadow it, through NetworkX, and with no MPI.
# Run it from the checkout's root after `make lint`.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git clone -q . "$scratch/clone"
.venv/bin/python -m build --no-isolation --outdir "$scratch/dist" "$scratch/clone" >"$scratch/build.log" 2>&1 ||
    { cat "$scratch/build.log"; exit 1; }
.venv/bin/python -m venv "$scratch/venv"
export PATH="$scratch/venv/bin:$PATH" MPIEXEC_TIMEOUT=120
wheel=$(echo "$scratch"/dist/*.whl)
pip install -q "${wheel}[mpich,networkx]" pytest

printf '0 2\n2 0\n2 3\n2 4\n3 2\n3 5\n3 6\n' >"$scratch/in.txt"
gives_the_answer() { [ "$("$@" "$scratch/in.txt" - --quiet)" = $'0 0\n2 6\n3 4' ]; }
for folder in "$scratch" "$scratch/clone"; do
    cd "$folder"
    gives_the_answer mpigraph brandes
    gives_the_answer mpiexec -n 3 python -m mpigraph.brandes
done
python -m scripts.networkx_suite
pip uninstall -q -y mpich mpi4py
gives_the_answer python -m mpigraph.brandes
echo "the installed package works"
