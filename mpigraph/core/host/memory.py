"""Refuses a graph or a result that cannot fit, before anything is allocated for it."""

import math
import os
import resource
from pathlib import Path
from typing import NamedTuple

from mpigraph.core.csr import MAX_VERTICES
from mpigraph.core.host.groups import memory_limits
from mpigraph.errors import InputError, size_text

_SURELY_FITS = 1 << 22
_VERTEX_BYTES = 17  # a label, an offset and a little to spare
_ARC_BYTES = 20  # its ends as listed, a sort key and a head
_WEIGHT_BYTES = 16
_PAGE = os.sysconf("SC_PAGE_SIZE")
_MAPPED, _RESIDENT, _FROM_FILES, _DATA = 0, 1, 2, 5  # columns of /proc/self/statm


class Pool(NamedTuple):
    """Memory that several processes may draw on."""

    limit: int
    name: str  # the same for all of them


def memory_pools() -> tuple[Pool, Pool]:
    """The host's memory, and that of the tightest control group."""
    host = Pool(_PAGE * os.sysconf("SC_PHYS_PAGES"), os.uname().nodename)
    groups = [Pool(limit, f"{host.name}:{folder}") for limit, folder in memory_limits()]
    return host, min([host, *groups])


def held_memory() -> int:
    """What this process holds and the system cannot take back, as it can the pages of a mapped file."""
    return _own_bytes(_RESIDENT) - _own_bytes(_FROM_FILES)


def address_space_left() -> float:
    """Under `ulimit -v` and `ulimit -d`. Reserved pages count there, even if they are never used."""
    left = math.inf
    for kind, column in ((resource.RLIMIT_AS, _MAPPED), (resource.RLIMIT_DATA, _DATA)):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            left = min(left, max(limit - _own_bytes(column), 0))
    return left


def usable_memory() -> int:
    """The least of physical memory, a control group's limit and what `ulimit` leaves."""
    return int(min(address_space_left(), *(pool.limit for pool in memory_pools())))


def _own_bytes(column: int) -> int:
    try:
        return _PAGE * int(Path("/proc/self/statm").read_text().split()[column])
    except OSError:  # not Linux
        return 0


def size_objection(vertices: int, edges: int, weighted: bool = False) -> str | None:
    """Why a graph of this size cannot be built here, or None."""
    if vertices > MAX_VERTICES:
        return f"{vertices:,} vertices are more than the limit of {MAX_VERTICES:,}"
    needed = vertices * _VERTEX_BYTES + edges * (_ARC_BYTES + weighted * _WEIGHT_BYTES)
    if needed <= _SURELY_FITS or needed <= (usable := usable_memory()):
        return None
    sizes = f"{needed // 2**20:,} MiB of memory, and there are {usable // 2**20:,} MiB"
    return f"{vertices:,} vertices and {edges:,} edges need at least {sizes}"


def check_memory(size: int, what: str, way_round: str) -> None:
    """Refuse a result that cannot fit."""
    if size > _SURELY_FITS and size > (usable := usable_memory()):
        raise InputError(
            f"{what} needs {size_text(size)} of memory, and there are {size_text(usable)}; {way_round}"
        )
