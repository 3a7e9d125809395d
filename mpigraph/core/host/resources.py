"""The cores and the memory that this process may use. What cannot fit is refused before it is allocated."""

import math
import os
import resource
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mpigraph.core.csr import MAX_VERTICES
from mpigraph.errors import InputError, size_text

MEMBERSHIP, MOUNTS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")
_SURELY_FITS = 1 << 22
_VERTEX_BYTES = 17  # a label, an offset and a little to spare
_ARC_BYTES = 20  # its ends as listed, a sort key and a head
_WEIGHT_BYTES = 16
_PAGE = os.sysconf("SC_PAGE_SIZE")
_MAPPED, _RESIDENT, _FROM_FILES, _DATA = 0, 1, 2, 5  # columns of /proc/self/statm


def memory_limits() -> Iterator[tuple[int, Path]]:
    """Each limit in bytes, with the group whose processes share it."""
    for folder in _folders("memory"):
        for name in ("memory.max", "memory.limit_in_bytes"):
            for limit in _numbers(folder / name):
                yield limit, folder


def core_limits() -> Iterator[float]:
    for folder in _folders("cpu"):
        quota = _numbers(folder / "cpu.max") or _numbers(
            folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us"
        )
        if len(quota) == 2 and min(quota) > 0:
            yield quota[0] / quota[1]


def _folders(controller: str) -> set[Path]:
    """This process's group and all above it. In a container only the top may be there to see."""
    folders = {MOUNTS, MOUNTS / controller}
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                folders |= {MOUNTS / controllers / part for part in (own, *own.parents)}
    return folders


def _numbers(*paths: Path) -> list[int]:
    """Nothing if a file is missing, or says `max`."""
    try:
        return [int(word) for path in paths for word in path.read_text().split()]
    except (OSError, ValueError):
        return []


def usable_cores() -> int:
    """The cores that the process is bound to, or fewer under a quota."""
    bound = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min([bound, *_quotas(int(time.monotonic()))]))


@lru_cache(maxsize=1)
def _quotas(second: int) -> list[float]:
    """Read at most once a second, as that takes half a millisecond."""
    return list(core_limits())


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
