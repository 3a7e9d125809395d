#!/usr/bin/env bash
# Each example hostfile works with its MPI, and one MPI's launcher with the other's library is refused.
# Run it after `make kernels` and `make kernels MPI=system`, with Open MPI as the system's.
set -euo pipefail
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 MPIEXEC_TIMEOUT=120
job=(-m mpigraph.brandes examples/bridge.txt - --quiet)
mpich=(.venv/bin/mpiexec -f hostfiles/mpich.txt -n 4)
openmpi=(mpiexec.openmpi --hostfile hostfiles/openmpi.txt -n 4)

expected=$(.venv/bin/python "${job[@]}")
[ "$("${mpich[@]}" .venv/bin/python "${job[@]}")" = "$expected" ]
[ "$("${openmpi[@]}" .venv-system/bin/python "${job[@]}")" = "$expected" ]

is_refused() {
    local code=0 said
    said=$("$@" "${job[@]}" 2>&1) || code=$?
    grep 'different MPIs.*Start the job with' <<<"$said" || { echo "$said"; return 1; }
    [ "$code" = 2 ]
}
is_refused "${mpich[@]}" .venv-system/bin/python
is_refused "${openmpi[@]}" .venv/bin/python
