"""Chooses the fastest kernel for a case. All give the same integers, so no result shows the choice."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from mpigraph.core.host.memory import usable_memory
from mpigraph.core.host.vectors import vector_path
from mpigraph.engine.plans import MASK_LANES, RELAX_LANES
from mpigraph.errors import InputError, size_text
from mpigraph.montecarlo.experiment import Case
from mpigraph.montecarlo.floyd import FloydRuns
from mpigraph.montecarlo.on_engine import EngineRuns
from mpigraph.montecarlo.runs import MOST_HOP_BITS
from mpigraph.montecarlo.searches import DijkstraRuns

_LARGEST_MATRIX = 4095  # beyond it a path's key may not fit a double
_MATRIX_IN_CACHE = 1500
_FLOYD_NANOSECONDS = {"portable": 0.13, "avx2": 0.065, "avx512": 0.045}  # times n^3


class Kernel(NamedTuple):
    make: Callable[[Case, int], Any]  # a `Runs`
    seconds: float  # roughly, for one run
    memory: int  # bytes, for one worker


def floyd_kernel(case: Case) -> Kernel:
    size = case.size
    closing = size**3 * _FLOYD_NANOSECONDS[vector_path()] * (1.5 if size > _MATRIX_IN_CACHE else 1)
    nanoseconds = 200 + closing + 4 * size**2 + 20 * case.edges
    return Kernel(FloydRuns, nanoseconds / 1e9, 8 * size**2 + 17 * case.edges)


def dijkstra_kernel(case: Case) -> Kernel:
    degree = 2 * case.edges / case.size
    giant = 1 - 1 / max(degree, 1) ** 2  # about the share of vertices in the largest component
    search = 100 + giant**2 * (70 * case.size + 6 * case.edges)
    nanoseconds = 200 + case.sources * search + 5 * case.size + 40 * case.edges
    return Kernel(DijkstraRuns, nanoseconds / 1e9, 44 * case.size + 64 * case.edges)


def engine_kernel(case: Case) -> Kernel:
    items, low, high = case.size + 2 * case.edges, *case.weights
    if low == high:
        nanoseconds = 3e5 + (15 * items + 400 * case.size) * (1 + math.ceil(case.sources / MASK_LANES) / 2)
    else:
        nanoseconds = 3e5 + 100 * items + max(case.sources, RELAX_LANES) * (16 * case.size + 0.3 * items)
    return Kernel(EngineRuns, nanoseconds / 1e9, 700 * case.size + 150 * case.edges)


def best_kernel(case: Case) -> Kernel:
    kernels = [dijkstra_kernel(case), *([floyd_kernel(case)] if case.size <= _LARGEST_MATRIX else [])]
    if case.size < 2**MOST_HOP_BITS:  # or only Dijkstra's search can tell that a path has too many edges
        kernels.append(engine_kernel(case))
    return min(kernels, key=lambda kernel: kernel.seconds)


def check_memory(case: Case) -> None:
    """Each thread holds a graph of its own, so there must be room for one."""
    needed, usable = best_kernel(case).memory, usable_memory()
    if needed > usable:
        raise InputError(
            f"size {case.size} at density {case.density} has {case.edges:,} edges, and one run needs about "
            f"{size_text(needed)} of memory; there are {size_text(usable)}"
        )
