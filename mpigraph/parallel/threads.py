"""How many worker threads a rank runs."""

import os
import zlib
from collections.abc import Callable

import numpy as np

from mpigraph.core.arguments import whole_number
from mpigraph.core.host.resources import address_space_left, held_memory, memory_pools, usable_cores
from mpigraph.errors import InputError, size_text
from mpigraph.parallel.launcher import this_launch
from mpigraph.parallel.team import Team

_SURELY_FITS = 1 << 22
_RESULTS_IN_HAND = 1 << 24  # bytes for each thread, on their way to the buffer or in it
_STACK_AND_ARENA = 80 << 20  # the address space that glibc sets aside for a thread
_RESERVED_FOR_EACH_USED = 3  # a kernel reserves room for its worst batch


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


def threads_that_fit(wanted: int, bytes_each: int, team: Team) -> int:
    """As many of the wanted threads as there is memory for. Refuses if some rank has none. Collective."""
    if team.size == 1 and wanted == 1 and bytes_each < _SURELY_FITS:
        return 1
    memory, address_space = _share_of_memory(team), address_space_left()

    def check_room_for_one() -> None:
        if bytes_each > max(room := min(memory, address_space - _STACK_AND_ARENA), _SURELY_FITS):
            way_round = "allow the job more memory" + ", or run fewer ranks on each host" * (team.size > 1)
            raise InputError(
                f"one thread needs about {size_text(bytes_each)} of memory, "
                f"and {size_text(max(room, 0))} are left for it; {way_round}"
            )

    team.everywhere(check_room_for_one)
    by_memory = memory / (bytes_each + _RESULTS_IN_HAND)
    by_address_space = address_space / (_RESERVED_FOR_EACH_USED * bytes_each + _STACK_AND_ARENA)
    return max(int(min(wanted, by_memory, by_address_space)), 1)


def _share_of_memory(team: Team) -> float:
    """This rank's part of what is free, where several ranks draw on one host or control group."""
    held = np.array(team.allgather(held_memory()))
    shares = []
    for pool in memory_pools():
        key = zlib.crc32(os.fsencode(pool.name))
        is_sharer = np.array(team.allgather(key)) == key
        shares.append((pool.limit - held[is_sharer].sum()) / is_sharer.sum())
    return float(min(shares))
