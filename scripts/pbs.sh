#!/bin/bash
# Betweenness under PBS Pro or OpenPBS, carried on across time limits:
#
#     qsub -V -v IN=in.txt,OUT=out.txt,SCRIPT=scripts/pbs.sh scripts/pbs.sh
#
# Submit it with mpigraph's environment active. Set the lines below to your nodes: a rank for each socket,
# and a thread for each of that socket's cores.
#PBS -N mpigraph
#PBS -l select=4:ncpus=64:mpiprocs=2:ompthreads=32
#PBS -l walltime=24:00:00
#PBS -r y
#PBS -j oe
seconds=$((24 * 3600 - 180)) # PBS sends no warning, so the job times itself: keep this below the walltime

cd "${PBS_O_WORKDIR:?}" || exit 1
: "${IN:?}" "${OUT:?}" "${SCRIPT:?}"

# Both MPICH's and Open MPI's launcher pass SIGUSR1 on. For Open MPI, write --map-by socket --bind-to socket.
timeout --foreground --preserve-status --signal=USR1 "$seconds" \
    mpiexec -map-by socket -bind-to socket \
    python -m mpigraph.brandes "$IN" "$OUT" --threads "${OMP_NUM_THREADS:-1}" --checkpoint "$OUT.checkpoint"
code=$?

# 75: the signal came and the state is saved.
if [ "$code" -eq 75 ]; then
    qsub -V -v "IN=$IN,OUT=$OUT,SCRIPT=$SCRIPT" "$SCRIPT"
fi
exit "$code"
