"""Lists the targets that a batch of searches reaches. Its cost follows their number, not the targets'."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import MASK_WORDS, lane_distance

from mpigraph.core.csr import Csr
from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class Lister(Collector):
    """`columns_of` has each vertex's places among the targets.

    Returns rows of (source, column, distance), where the plan's i-th source may have `most[i]` of them.
    Without `most`, it returns a row for each source, which just counts them.
    """

    offsets: i64_ptr
    places: i32_ptr
    sources: i32_ptr
    most: Any
    only_counts: cython.bint
    listed: i64

    def __init__(self, plan: Plan, columns_of: Csr, most: Any = None) -> None:
        self.most, self.only_counts = most, most is None
        super().__init__(distance_kernel(plan), plan, self.only_counts)
        self.offsets, self.places = self.longs(columns_of.offsets), self.ints(columns_of.heads)
        self.sources = self.ints(plan.sources)

    def __call__(self, first: i64, last: i64) -> Any:
        if self.only_counts:
            return self.collect(first, last, np.zeros((last - first, 1)))
        self.listed = 0
        rows = self.collect(first, last, np.empty((self.most[first:last].sum(), 3)))
        return rows[: self.listed]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _list(self, lane: i64, vertex: i32, distance: f64) -> cython.void:
        place: i64
        if self.only_counts:
            self.rows[lane] += self.offsets[vertex + 1] - self.offsets[vertex]
            return
        for place in range(self.offsets[vertex], self.offsets[vertex + 1]):
            row: f64_ptr = self.rows + 3 * self.listed
            row[0], row[1] = self.sources[self.first + lane], self.places[place]
            row[2] = self.in_users_unit(distance)
            self.listed += 1

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            self._list(0, vertices[i], distances[i])

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        i: i64
        word: i64
        for i in range(count):
            for word in range(MASK_WORDS if self.offsets[vertices[i]] < self.offsets[vertices[i] + 1] else 0):
                bits: u64 = masks[i * MASK_WORDS + word]
                while bits:
                    self._list(64 * word + trailing_zeros(bits), vertices[i], depth)
                    bits &= bits - 1

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        while reached and self.offsets[vertex] < self.offsets[vertex + 1]:
            lane: i32 = trailing_zeros(reached)
            if lane < self.used:
                self._list(lane, vertex, lane_distance(kind, row, lane))
            reached &= reached - 1
