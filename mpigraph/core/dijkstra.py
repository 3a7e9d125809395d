"""Dijkstra's search (1959) on the shared heap, in O(m log n), for weights that are not negative.

Kernels use the class, and Python the function. If every arc lengthens a path, a vertex's parent is the
lowest-numbered of its predecessors on shortest paths. Parents form a tree in any case.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.dijkstra import FINISHED, OVERFLOWED, PAUSED
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import extended, longest_length, signed_key, unsigned_key
from cython.cimports.mpigraph.core.kinds import const_i32_ptr, const_i64_ptr, i32, i32_ptr, i64, u64, u64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Array, Csr
from mpigraph.errors import InputError


class DistanceOverflowError(InputError):
    """A distance does not fit the type of the weights."""

    def __init__(self, message: str = "a distance does not fit in 64 bits: scale the weights down") -> None:
        super().__init__(message)


class Settled(NamedTuple):
    distances: Array  # of the weights' type and in their units; -1 where not settled
    parents: Array  # int32; -1 at the source and where not settled
    order: Array  # the settled vertices, nearest first


@cython.final
@cython.cclass
class Dijkstra(Workspace):
    def __init__(self, csr: Csr) -> None:
        n = csr.num_vertices
        self.offsets, self.heads, self.heap = self.longs(csr.offsets), self.ints(csr.heads), Heap(n)
        if csr.weights is not None:
            self.weights, self.real = self.longs(csr.weights.view(np.int64)), csr.weights.dtype.kind == "f"
        self.found = Settled(np.empty(n, np.int64), np.empty(n, np.int32), np.empty(n, np.int32))
        self.distances = cython.cast(u64_ptr, self.longs(self.found.distances))
        self.parents, self.order = self.ints(self.found.parents), self.ints(self.found.order)
        memset(self.distances, -1, 8 * n)
        memset(self.parents, -1, 4 * n)

    @cython.cfunc
    @cython.nogil
    def start(self, source: i32) -> cython.void:
        self.settled = 0
        self.distances[source] = 0
        self.parents[source] = -1
        self.heap.push(source, signed_key(0))

    @cython.cfunc
    @cython.nogil
    def run(self, target: i32, budget: i64) -> cython.int:
        """Settle every vertex no farther than `target` (-1 for all), but pause after about `budget` arcs."""
        heads: const_i32_ptr = self.heads
        weights: const_i64_ptr = self.weights
        distances: u64_ptr = self.distances
        parents: i32_ptr = self.parents
        real: cython.bint = self.real
        arc: i64
        while self.heap.size:
            distance: u64 = unsigned_key(self.heap.keys[0])
            if target >= 0 and distance > distances[target]:
                break
            if distance > longest_length(real):
                return OVERFLOWED
            if budget < 0:
                return PAUSED
            tail: i32 = self.heap.pop()
            self.order[self.settled] = tail
            self.settled += 1
            budget -= self.offsets[tail + 1] - self.offsets[tail] + 8
            for arc in range(self.offsets[tail], self.offsets[tail + 1]):
                head: i32 = heads[arc]
                offer: u64 = extended(distance, weights[arc], real) if weights else distance + 1
                if offer <= distances[head]:
                    if offer < distances[head]:
                        distances[head] = offer
                        parents[head] = tail
                        self.heap.push(head, signed_key(offer))
                    elif tail < parents[head] and offer > distance:
                        parents[head] = tail
        return FINISHED

    @cython.cfunc
    @cython.nogil
    def run_to(self, limit: u64, target: i32) -> cython.void:
        """Settle every vertex that is within this distance, and no farther than `target` (-1 for all)."""
        while self.heap.size and unsigned_key(self.heap.keys[0]) <= limit:
            if self.run(target, 0) == FINISHED:  # settles one
                break

    @cython.cfunc
    @cython.nogil
    def clear(self) -> cython.void:
        """Ready the workspace for another search, touching only what this one did."""
        place: i64
        for place in range(self.settled):
            self.distances[self.order[place]] = UINT64_MAX
        for place in range(self.heap.size):
            self.distances[self.heap.items[place]] = UINT64_MAX
        self.heap.clear()
        self.settled = 0


def dijkstra(csr: Csr, source: int, target: int = -1) -> Settled:
    """Shortest paths from `source` to all vertices, or to those no farther than `target`.

    The caller sees that no weight is negative. Raises `DistanceOverflowError`.
    """
    vertices = csr.num_vertices
    if not (0 <= source < vertices and -1 <= target < vertices):
        raise IndexError("no such vertex")
    search: Dijkstra = Dijkstra(csr)
    search.start(source)
    goal: i32 = target
    status: cython.int = PAUSED
    while status == PAUSED:
        with cython.nogil:
            status = search.run(goal, 1 << 22)
        PyErr_CheckSignals()
    if status == OVERFLOWED:
        raise DistanceOverflowError
    place: i64
    for place in range(search.heap.size):
        search.distances[search.heap.items[place]], search.parents[search.heap.items[place]] = UINT64_MAX, -1
    found: Settled = search.found
    lengths = found.distances
    if search.real:
        lengths = np.where(lengths < 0, -1.0, lengths.view(np.float64))
    return Settled(lengths, found.parents, found.order[: search.settled])
