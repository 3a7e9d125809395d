"""Joins the ranks that mpiexec or srun started."""

import os
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from mpigraph.errors import InputError
from mpigraph.parallel.launcher import (
    Launch,
    is_cut_off_from_launcher,
    is_started_by_a_rank,
    speaks_only_pmix,
    this_launch,
)
from mpigraph.parallel.team import Team, wait, wait_until

WORK_ALONE = "pass --no-mpi, or set MPIGRAPH_NO_MPI=1, to make each process work alone"
_REMEDY = (
    "Start the job with the mpiexec of the MPI library that mpi4py loads: either install the `mpich` extra "
    "and use the mpiexec beside this Python, or uninstall the mpich package and load your cluster's MPI. "
    f"Under srun, pass --mpi=pmi2 for MPICH, or --mpi=pmix for Open MPI. Or {WORK_ALONE}"
)
# And one more for each earlier rank, or a large job that starts slowly would fill its log.
_SECONDS_TO_JOIN = 5


class World(Team):
    """All the ranks of a command. MPI starts only if a launcher started several, and they are to join."""

    def __init__(self, works_alone: bool = False) -> None:
        launch = (
            None if works_alone or os.environ.get("MPIGRAPH_NO_MPI", "0") not in ("", "0") else this_launch()
        )
        self._exits, self.is_inside_a_rank = None, False
        if launch and launch.size != 1:
            self.is_inside_a_rank = is_started_by_a_rank()
        if not launch or launch.size == 1 or self.is_inside_a_rank:
            super().__init__()
            return
        with _waiting_for_others(launch):
            super().__init__(_join(launch))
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


@contextmanager
def _waiting_for_others(launch: Launch) -> Iterator[None]:
    """MPI holds the GIL while it starts, so no handler of Python's could act on a signal."""
    from mpigraph.parallel.reminder import reminder

    message = (
        f"mpigraph: rank {launch.rank} is waiting for the other ranks to start the same command. "
        f"If they will not, {WORK_ALONE}"
    )
    handlers = {number: signal.signal(number, signal.SIG_DFL) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        with reminder(message, _SECONDS_TO_JOIN + launch.rank):
            yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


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
        if is_cut_off_from_launcher():
            raise InputError(
                "the way to the other ranks is closed, by an earlier MPI command or by a program in between; "
                f"start each command with an mpiexec of its own, or {WORK_ALONE}"
            )
        MPI.Init_thread(MPI.THREAD_FUNNELED)
    if not launch.fits(MPI.COMM_WORLD.Get_rank(), MPI.COMM_WORLD.Get_size()):
        raise mismatch
    return MPI.COMM_WORLD


def _is_built_for_hydra(version: str) -> bool:
    """MPICH lists the options that it was configured with."""
    return "pmix" not in version.lower() and "cray" not in version.lower()
