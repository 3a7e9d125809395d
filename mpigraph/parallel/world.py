"""Joins the ranks that mpiexec or srun started."""

import os
import sys
import time
from typing import Any, NoReturn

from mpigraph.errors import InputError
from mpigraph.parallel.launcher import Launch, speaks_only_pmix, this_launch
from mpigraph.parallel.team import Team, wait, wait_until

_REMEDY = (
    "Start the job with the mpiexec of the MPI library that mpi4py loads: either install the `mpich` extra "
    "and use the mpiexec beside this Python, or uninstall the mpich package and load your cluster's MPI. "
    "Under srun, pass --mpi=pmi2 for MPICH, or --mpi=pmix for Open MPI"
)


class World(Team):
    """All the ranks of a command. MPI starts only if a launcher started several."""

    def __init__(self) -> None:
        launch = this_launch()
        super().__init__(_join(launch) if launch and launch.size != 1 else None)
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


def _join(launch: Launch) -> Any:
    """Without MPI, each of the processes would run the whole job."""
    try:
        import mpi4py

        mpi4py.rc(initialize=False, finalize=True)
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        cause = f"started by an MPI launcher, but MPI is missing ({str(error).splitlines()[0]})"
        raise InputError(f"{cause}. {_REMEDY}") from None
    vendor = MPI.get_vendor()[0]
    mismatch = InputError(f"the launcher and the library ({vendor}) belong to different MPIs. {_REMEDY}")
    # Starting the library would abort in these cases, with no word of the remedy.
    if launch.launcher == "Open MPI" and vendor in ("MPICH", "MVAPICH", "Intel MPI"):
        raise mismatch
    if vendor == "MPICH" and speaks_only_pmix() and _is_built_for_hydra(MPI.Get_library_version()):
        raise mismatch
    if not MPI.Is_initialized():
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    if not launch.fits(MPI.COMM_WORLD.Get_rank(), MPI.COMM_WORLD.Get_size()):
        raise mismatch
    return MPI.COMM_WORLD


def _is_built_for_hydra(version: str) -> bool:
    """MPICH lists the options that it was configured with."""
    return "pmix" not in version.lower() and "cray" not in version.lower()
