"""Refuses a graph or a result that cannot fit, before anything is allocated for it."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from mpigraph.core.csr import MAX_VERTICES
from mpigraph.core.host.groups import memory_limits
from mpigraph.errors import InputError, size_text

_SURELY_FITS = 1 << 22
_VERTEX_BYTES = 17  # a label, an offset and a little to spare
_ARC_BYTES = 20  # its ends as listed, a sort key and a head
_WEIGHT_BYTES = 16


def usable_memory() -> int:
    """The least of physical memory, a control group's limit and what `ulimit` leaves."""
    page = os.sysconf("SC_PAGE_SIZE")
    limits = [page * os.sysconf("SC_PHYS_PAGES"), *memory_limits()]
    for kind, column in ((resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5)):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            with suppress(OSError):
                limit -= page * int(Path("/proc/self/statm").read_text().split()[column])
            limits.append(max(limit, 0))
    return min(limits)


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
