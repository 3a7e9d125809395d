"""What the environment says about how this process was started. Nothing here loads MPI."""

import os
import re
import select
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_INTERACTIVE_STEP = ("4294967290", "-6")  # the id of the step that holds salloc's shell
_LAUNCHER_PROGRAM = re.compile(r"hydra_|pmi_proxy|mpiexec|mpirun|orte|prte|slurmstepd|srun|palsd|flux")
_MPI_LIBRARY = re.compile(r"/libmpi[^/\n]*\.so")


class Launch(NamedTuple):
    launcher: str  # "Open MPI", "Hydra", "PALS", "Slurm", "PMI" or "PMIx"
    rank: int
    size: int | None
    neighbours: int | None = None  # ranks on this host, itself among them

    def fits(self, rank: int, size: int) -> bool:
        """Whether MPI sees the job that the launcher started."""
        return (
            self.size in (None, size)
            and size >= (self.neighbours or 1)
            and size > self.rank
            and (self.size is not None or rank == self.rank)
        )


def this_launch() -> Launch | None:
    """None for a lone process. The innermost launcher counts: mpiexec may run inside a Slurm step."""
    neighbours = _number("MPI_LOCALNRANKS")
    if size := _number("OMPI_COMM_WORLD_SIZE"):
        return Launch("Open MPI", _number("OMPI_COMM_WORLD_RANK") or 0, size)
    if "PMI_PORT" in os.environ and (rank := _number("PMI_ID")) is not None:
        return Launch("Hydra", rank, None, neighbours)
    if neighbours and (size := _number("PMI_SIZE")):
        return Launch("Hydra", _number("PMI_RANK") or 0, size)
    tasks, task = _number("SLURM_STEP_NUM_TASKS"), _number("SLURM_PROCID") or 0
    rank, neighbours = _number("PALS_RANKID"), _number("PALS_LOCAL_SIZE")
    # Slurm's cray_shasta plugin gives every step a PALS rank, but only PALS itself counts the neighbours.
    if rank is not None and not (tasks and rank == task and neighbours is None):
        return Launch("PALS", rank, _number("PMI_SIZE"), neighbours)
    rank, size = _number("PMI_RANK") or _number("PMIX_RANK") or 0, _number("PMI_SIZE")
    if tasks and size in (None, tasks) and rank in (0, task):
        return None if task == 0 and (tasks == 1 or _is_in_a_shell()) else Launch("Slurm", task, tasks)
    if size or _number("PMI_RANK") is not None:
        return Launch("PMI", rank, size)
    return None if _number("PMIX_RANK") is None else Launch("PMIx", rank, None)


def launched_rank() -> int:
    return launch.rank if (launch := this_launch()) else 0


def speaks_only_pmix() -> bool:
    return "PMIX_RANK" in os.environ and not {"PMI_FD", "PMI_PORT"} & set(os.environ)


def is_cut_off_from_launcher() -> bool:
    """Whether the socket that MPI starts by is closed: by a program in between, or after an earlier job."""
    if (descriptor := _number("PMI_FD")) is None:
        return False
    try:
        if not stat.S_ISSOCK(os.fstat(descriptor).st_mode):
            return True
    except OSError:
        return True
    watcher = select.poll()
    watcher.register(descriptor, select.POLLIN)  # the launcher never speaks first
    return bool(watcher.poll(0))


def is_started_by_a_rank() -> bool:
    """Whether the launcher's variables come from an MPI program, which is the rank that they name."""
    with suppress(OSError):
        for ancestor in _ancestors():
            if _LAUNCHER_PROGRAM.match(Path(f"/proc/{ancestor}/comm").read_text(errors="replace")):
                break
            if _MPI_LIBRARY.search(Path(f"/proc/{ancestor}/maps").read_text(errors="replace")):
                return True
    return False


def _number(name: str) -> int | None:
    return int(value) if (value := os.environ.get(name, "")).isdecimal() else None


def _is_in_a_shell() -> bool:
    """Whether somebody started this by hand in task 0 of a step, so that the other tasks do not run it."""
    task = _number("SLURM_TASK_PID")
    if task == os.getpid():
        return False
    if os.environ.get("SLURM_STEP_ID") in _INTERACTIVE_STEP:
        return True
    # A step inherits the variables of the shell that started it, but not its terminal.
    is_marked = any(name.startswith(("SLURM_PTY_", "JUPYTERHUB_", "JPY_")) for name in os.environ)
    if {"PMI_RANK", "PMIX_RANK"} & set(os.environ):
        return is_marked and _has_terminal()
    return is_marked or _has_terminal() or task not in _ancestors()


def _has_terminal() -> bool:
    with suppress(OSError), Path("/dev/tty").open("rb"):
        return True
    return False


def _ancestors() -> list[int]:
    found = [os.getppid()]
    with suppress(OSError, ValueError):
        while found[-1] > 1:
            found.append(int(Path(f"/proc/{found[-1]}/stat").read_text().rpartition(")")[2].split()[1]))
    return found
