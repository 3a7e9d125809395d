"""Dijkstra's search (1959) on the shared heap, in O(m log n), for weights that are not negative.

Kernels fill in a `Search` (see the .pxd) and call `search_start`, `search_run` and `search_clear`; Python
calls `dijkstra`. If every arc lengthens a path, a vertex's parent is the lowest-numbered of its predecessors
on shortest paths. Parents form a tree in any case.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.mpigraph.core.dijkstra import FINISHED, OVERFLOWED, PAUSED, Search, search_ptr
from cython.cimports.mpigraph.core.heap import heap_clear, heap_on, heap_pop, heap_ptr, heap_push
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutInts,
    OutLongs,
    const_i32_ptr,
    const_i64_ptr,
    i32,
    i32_ptr,
    i64,
    u64,
    u64_ptr,
)
from cython.cimports.mpigraph.core.lengths import extended, longest_length, signed_key, unsigned_key

from mpigraph.core.csr import Array, Csr
from mpigraph.core.heap import heap_space
from mpigraph.errors import InputError


class DistanceOverflowError(InputError):
    """A distance does not fit the type of the weights."""

    def __init__(self, message: str = "a distance does not fit in 64 bits: scale the weights down") -> None:
        super().__init__(message)


class Settled(NamedTuple):
    distances: Array  # of the weights' type and in their units; -1 where not settled
    parents: Array  # int32; -1 at the source and where not settled
    order: Array  # the settled vertices, nearest first


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def search_start(search: search_ptr, source: i32) -> cython.void:
    search.settled = 0
    search.distances[source] = 0
    search.parents[source] = -1
    heap_push(cython.address(search.heap), source, signed_key(0))


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def search_run(search: search_ptr, target: i32, budget: i64) -> cython.int:
    """Settle every vertex no farther than `target` (-1 for all), but pause after about `budget` arcs."""
    heap: heap_ptr = cython.address(search.heap)
    heads: const_i32_ptr = search.heads
    weights: const_i64_ptr = search.weights
    distances: u64_ptr = search.distances
    parents: i32_ptr = search.parents
    real: cython.bint = search.real
    arc: i64
    while heap.size:
        distance: u64 = unsigned_key(heap.keys[0])
        if target >= 0 and distance > distances[target]:
            break
        if distance > longest_length(real):
            return OVERFLOWED
        if budget < 0:
            return PAUSED
        tail: i32 = heap_pop(heap)
        search.order[search.settled] = tail
        search.settled += 1
        budget -= search.offsets[tail + 1] - search.offsets[tail] + 8
        for arc in range(search.offsets[tail], search.offsets[tail + 1]):
            head: i32 = heads[arc]
            offer: u64 = extended(distance, weights[arc], real) if weights else distance + 1
            if offer <= distances[head]:
                if offer < distances[head]:
                    distances[head] = offer
                    parents[head] = tail
                    heap_push(heap, head, signed_key(offer))
                elif tail < parents[head] and offer > distance:
                    parents[head] = tail
    return FINISHED


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def search_clear(search: search_ptr) -> cython.void:
    """Ready the workspace for another search, touching only what this one did."""
    place: i64
    for place in range(search.settled):
        search.distances[search.order[place]] = UINT64_MAX
    for place in range(search.heap.size):
        search.distances[search.heap.items[place]] = UINT64_MAX
    heap_clear(cython.address(search.heap))
    search.settled = 0


def dijkstra(csr: Csr, source: int, target: int = -1) -> Settled:
    """Shortest paths from `source` to all vertices, or to those no farther than `target`.

    The caller sees that no weight is negative. Raises `DistanceOverflowError`.
    """
    vertices = csr.vertices
    if not (0 <= source < vertices and -1 <= target < vertices):
        raise IndexError("no such vertex")
    found = Settled(np.full(vertices, -1, np.int64), *np.full((2, vertices), -1, np.int32))
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    weights: Longs = (csr.offsets if csr.weights is None else csr.weights).view(np.int64)
    distances: OutLongs = found.distances
    parents: OutInts = found.parents
    order: OutInts = found.order
    space: OutLongs = heap_space(vertices)
    search = cython.declare(Search)
    search.offsets = cython.address(offsets[0])
    search.heads = cython.address(heads[0])
    search.weights = cython.NULL
    if csr.weights is not None:
        search.weights = cython.address(weights[0])
    search.real = csr.weights is not None and csr.weights.dtype.kind == "f"
    search.distances = cython.cast(u64_ptr, cython.address(distances[0]))
    search.parents = cython.address(parents[0])
    search.order = cython.address(order[0])
    search.heap = heap_on(cython.address(space[0]), vertices)
    search_start(cython.address(search), source)
    goal: i32 = target
    status: cython.int = PAUSED
    while status == PAUSED:
        with cython.nogil:
            status = search_run(cython.address(search), goal, 1 << 22)
        PyErr_CheckSignals()
    if status == OVERFLOWED:
        raise DistanceOverflowError
    place: i64
    for place in range(search.heap.size):
        distances[search.heap.items[place]] = parents[search.heap.items[place]] = -1
    lengths = found.distances
    if search.real:
        lengths = np.where(lengths < 0, -1.0, lengths.view(np.float64))
    return Settled(lengths, found.parents, found.order[: search.settled])
