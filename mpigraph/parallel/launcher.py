"""Notices mpiexec or srun, and joins the ranks that it started."""

import os
import sys
import time
from typing import Any, NoReturn

from mpigraph.core.arguments import whole_number
from mpigraph.errors import InputError
from mpigraph.parallel.team import Team, wait, wait_until

# The innermost launcher first: mpiexec may itself run inside a Slurm step.
_SIZE_VARIABLES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
_RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID")
_REMEDY = (
    "Start the job with the mpiexec of the MPI library that mpi4py loads: either install the `mpich` extra "
    "and use the mpiexec beside this Python, or uninstall the mpich package and load your cluster's MPI"
)


def _first_number(names: tuple[str, ...]) -> int | None:
    return next((int(os.environ[name]) for name in names if os.environ.get(name, "").isdigit()), None)


def under_launcher() -> bool:
    # A Slurm batch script has SLURM_PROCID too, without being a parallel step.
    return _first_number(_SIZE_VARIABLES + _RANK_VARIABLES[:-1]) is not None


def launched_rank() -> int:
    return _first_number(_RANK_VARIABLES) or 0


def thread_count(threads: int | None, team: Team) -> int:
    """The user's choice, else one a rank under a launcher, else every core that the process may use."""
    if threads is not None:
        return whole_number("threads", threads)
    if team.size > 1 or under_launcher():
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class World(Team):
    """All the ranks of a command. MPI starts only under a launcher."""

    def __init__(self) -> None:
        super().__init__(_join() if under_launcher() else None)
        self._exits = None
        if self.size > 1:
            self._exits, request = self.comm.Idup()
            wait(request)

    def all_arrive(self, seconds: float) -> bool:
        """Whether every rank calls this in time. Safe while others are stuck in another collective."""
        return self._exits is None or wait_until(self._exits.Ibarrier().Test, time.monotonic() + seconds)

    def abort(self, code: int) -> NoReturn:
        """End every rank now."""
        sys.stderr.flush()
        if self.size > 1:
            time.sleep(0.1)  # or the launcher may drop our last message
            self.comm.Abort(code)
        os._exit(code)


def _join() -> Any:
    launched = _first_number(_SIZE_VARIABLES)
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        return _alone(
            launched, f"started by an MPI launcher, but MPI is missing ({str(error).splitlines()[0]})"
        )
    vendor = MPI.get_vendor()[0]
    mismatch = f"the launcher and the library ({vendor}) belong to different MPIs"
    if "OMPI_COMM_WORLD_SIZE" in os.environ and vendor in ("MPICH", "MVAPICH", "Intel MPI"):
        return _alone(launched, mismatch)  # starting it would abort, with no word of the remedy
    if not MPI.Is_initialized():
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    if launched not in (None, MPI.COMM_WORLD.Get_size()):
        return _alone(launched, mismatch)
    return MPI.COMM_WORLD


def _alone(launched: int | None, cause: str) -> Any:
    """One process can do without MPI. Several would each run the whole job."""
    if launched != 1:
        raise InputError(f"{cause}. {_REMEDY}") from None
