#!/usr/bin/env bash
# Builds the wheel from a clean clone, and uses it where there is no compiler: from elsewhere, from the clone's
# root where the bare sources shadow it, through NetworkX, and with no MPI. Run it from the checkout's root.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git clone -q . "$scratch/clone"
make wheel FROM="$scratch/clone" DIST="$scratch/dist" >"$scratch/build.log" 2>&1 || { cat "$scratch/build.log"; exit 1; }
wheel=$(echo "$scratch"/dist/*manylinux*.whl)
echo "built ${wheel##*/}"
.venv/bin/python -m venv "$scratch/venv"

# Nothing but the new environment, and what the MPICH wheel's launcher script needs, is on the path.
mkdir "$scratch/tools"
for tool in sh dirname readlink; do ln -s "$(command -v $tool)" "$scratch/tools"; done
bare() { PATH="$scratch/venv/bin:$scratch/tools" CC=no-compiler MPIEXEC_TIMEOUT=120 "$@"; }
bare pip install -q --only-binary :all: "${wheel}[mpich,networkx]" pytest

printf '0 2\n2 0\n2 3\n2 4\n3 2\n3 5\n3 6\n' >"$scratch/in.txt"
gives_the_answer() { [ "$(bare "$@" "$scratch/in.txt" - --quiet)" = $'0 0\n2 6\n3 4' ]; }
for folder in "$scratch" "$scratch/clone"; do
    cd "$folder"
    gives_the_answer mpigraph brandes
    gives_the_answer mpiexec -n 3 python -m mpigraph.brandes
done
bare python -m scripts.networkx_suite
bare pip uninstall -q -y mpich mpi4py
gives_the_answer python -m mpigraph.brandes
echo "the wheel works without a compiler"
