"""Distances from 64 sources at once, by PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2013).

The sources rise along the shortcuts to their ancestors; then each vertex, parents first, takes its distances
from its falling shortcuts. It reads only ancestors, so those rows are indexed by depth. O(shortcuts) a batch.
"""

import cython
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64, u8_ptr, u64
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import row_within
from cython.cimports.mpigraph.hierarchy.lanes import LANES, origin, row_bytes, row_nearest, rows_of_sources
from cython.cimports.mpigraph.hierarchy.walk import Walk

from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class SweepDistances(Walk):
    distances: u8_ptr  # by row
    row_of: i32_ptr  # by vertex: its row in the rise, or 0
    next_row: i32
    sources: i32_ptr
    row_bytes: i64

    def __init__(self, plan: Plan) -> None:
        assert plan.shortcuts
        super().__init__(plan.shortcuts.hierarchy)
        self.limit += origin(self.kind)
        self.distances = self.new_bytes(8 * self.rows * LANES)
        self.row_of = self.new_ints(plan.csr.num_vertices)
        self.sources, self.row_bytes = self.ints(plan.sources), row_bytes(self.kind)
        rows_of_sources(self.kind, self.distances, self.height)

    def search(self, collector: Collector, last: i64) -> None:
        with cython.nogil:
            while collector.next_batch(last):
                self._rise(self.sources + collector.first, collector.used)
                self._fall(collector, self.sources + collector.first, collector.used)

    @cython.cfunc
    @cython.nogil
    def _rise(self, sources: i32_ptr, used: i64) -> cython.void:
        lane: i32
        shortcut: i64
        self.next_row = self.height + LANES
        for lane in range(used):
            v: i32 = sources[lane]
            self._offer(v, self.height + lane, 0)
            while v >= 0 and (lane + 1 == used or v < sources[lane + 1]):
                for shortcut in range(self.rising[v], self.rising[v + 1] if self.row_of[v] else 0):
                    self._offer(self.upper[shortcut], self.row_of[v], self.length[shortcut])
                v = self.parent[v]

    @cython.cfunc
    @cython.nogil
    def _offer(self, v: i32, tail: i32, length: i64) -> cython.void:
        is_new: cython.bint = not self.row_of[v]
        if is_new:
            self.row_of[v] = self.next_row
            self.next_row += 1
        self._lower(self.row_of[v], tail, length, is_new)

    @cython.cfunc
    @cython.nogil
    def _lower(self, row: i32, tail: i32, length: i64, is_new: cython.bint) -> cython.void:
        tails = cython.declare(i32[2])
        lengths = cython.declare(i64[2])
        tails[0], tails[1], lengths[0], lengths[1] = tail, row, length, 0
        row_nearest(self.kind, self.distances, row, tails, lengths, 2 - is_new, 0, cython.NULL)

    @cython.cfunc
    @cython.nogil
    def _fall(self, collector: Collector, sources: i32_ptr, used: i64) -> cython.void:
        lane: i64 = used - 1  # of the next source on the way
        v: i32 = self.root_of(sources[lane])
        while lane >= 0 or (v >= 0 and self.depth[v] > 0):
            row: i32 = self.depth[v]
            start: i64 = self.falling[v]
            count: i64 = self.falling[v + 1] - start
            tails, lengths = self.upper_depth + start, self.length + start
            row_nearest(self.kind, self.distances, row, tails, lengths, count, 0, cython.NULL)
            if self.row_of[v]:
                self._lower(row, self.row_of[v], 0, False)
                self.row_of[v] = 0
                lane -= lane >= 0 and sources[lane] == v
            reached: u64 = row_within(self.kind, self.distances + row * self.row_bytes, self.limit)
            self.is_reached[row] = reached != 0
            if reached:
                collector.take_row(v, self.kind, self.distances + row * self.row_bytes, reached)
            v = v - 1 if self.is_reached[row] else self.after_unreached(v, sources[lane] if lane >= 0 else -1)
