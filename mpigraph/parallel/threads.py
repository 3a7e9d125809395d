"""How many worker threads a rank runs."""

import os
from collections.abc import Callable

import numpy as np

from mpigraph.core.arguments import whole_number
from mpigraph.core.host.cores import usable_cores
from mpigraph.parallel.launcher import this_launch
from mpigraph.parallel.team import Team


def thread_count(threads: int | None, team: Team, warn: Callable[[str], None]) -> int:
    """The user's choice, else one a rank under a launcher, else all the cores that it may use. Collective."""
    asked = team.everywhere(lambda: None if threads is None else whole_number("threads", threads))
    cores = usable_cores()
    fewest = team.allreduce(np.array([cores if cores < (asked or 1) else 2**31]), "min")[0]
    if fewest < 2**31 and team.is_root:
        advice = "use fewer, or give each rank more cores (mpiexec --bind-to, srun --cpus-per-task)"
        shared = f"{asked} threads share {fewest} core{'s' * int(fewest > 1)}"
        warn(f"{shared}; {advice if this_launch() else 'use fewer'}")
    return asked or (1 if team.size > 1 or this_launch() else cores)


def threads_that_fit(bytes_each: int) -> int:
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // bytes_each
