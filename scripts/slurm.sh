#!/bin/bash
# Betweenness under Slurm, carried on across time limits:
#
#     sbatch scripts/slurm.sh in.txt out.txt [flags]
#
# Submit it with mpigraph's environment active. Set the lines below to your nodes: a rank for each socket,
# and a thread for each of that socket's cores.
#SBATCH --job-name=mpigraph
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --ntasks-per-socket=1
#SBATCH --cpus-per-task=32
#SBATCH --time=24:00:00
#SBATCH --signal=USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append

input=${1:?usage: sbatch slurm.sh IN OUT [flags]}
output=${2:?usage: sbatch slurm.sh IN OUT [flags]}
shift 2
threads=${SLURM_CPUS_PER_TASK:-1}

# pmi2 suits MPICH; for Open MPI, submit with MPI_PLUGIN=pmix.
srun --mpi="${MPI_PLUGIN:-pmi2}" --cpus-per-task="$threads" --kill-on-bad-exit \
    python -m mpigraph.brandes "$input" "$output" --threads "$threads" --checkpoint "$output.checkpoint" "$@"
code=$?

# 75: the signal came and the state is saved. Slurm requeues by itself after a node fails.
if [ "$code" -eq 75 ]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$code"
