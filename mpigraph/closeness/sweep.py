"""Distances from 64 sources at once, by PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2013).

The sources rise along the shortcuts to their ancestors; then each vertex, parents first, takes its distances
from its falling shortcuts. It reads only ancestors, so those rows are indexed by depth. O(shortcuts) a batch.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.closeness.lanes import row_tally
from cython.cimports.mpigraph.core.kinds import Ints, f64_ptr, i32, i32_ptr, i64, u8_ptr
from cython.cimports.mpigraph.hierarchy.lanes import LANES, origin, row_nearest, rows_of_sources
from cython.cimports.mpigraph.hierarchy.walk import Walk

from mpigraph.core.workspace import aligned_zeros
from mpigraph.engine.plan import Plan


@cython.final
@cython.cclass
class Kernel(Walk):
    distances: u8_ptr  # by row
    row_of: i32_ptr  # by vertex: its row in the rise, or 0
    next_row: i32
    found: object
    totals: f64_ptr

    def __init__(self, plan: Plan) -> None:
        assert plan.shortcuts
        super().__init__(plan.shortcuts.hierarchy)
        self.limit += origin(self.kind)
        self.distances, self.row_of = self.new_bytes(8 * self.rows * LANES), self.new_ints(plan.csr.vertices)
        self.found = aligned_zeros(4 * LANES, np.float64)
        self.totals = self.reals(self.found)
        rows_of_sources(self.kind, self.distances, self.height)

    def run(self, sources: Ints) -> Any:
        """Rows of reach, farness, harmonic sum and eccentricity, with a column for each sorted source."""
        with cython.nogil:
            memset(self.totals, 0, 4 * 8 * LANES)
            self._rise(sources)
            self._fall(sources)
        found = np.asarray(self.found).reshape(4, LANES)[:, : sources.shape[0]]
        found[0] -= 1  # each has reached itself
        return found

    @cython.cfunc
    @cython.nogil
    def _rise(self, sources: Ints) -> cython.void:
        lane: i32
        shortcut: i64
        self.next_row = self.height + LANES
        for lane in range(sources.shape[0]):
            v: i32 = sources[lane]
            self._offer(v, self.height + lane, 0)
            while v >= 0 and (lane + 1 == sources.shape[0] or v < sources[lane + 1]):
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
    def _fall(self, sources: Ints) -> cython.void:
        lane: i64 = sources.shape[0] - 1  # of the next source on the way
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
            self.is_reached[row] = row_tally(self.kind, self.distances, row, self.limit, self.totals)
            v = v - 1 if self.is_reached[row] else self.after_unreached(v, sources[lane] if lane >= 0 else -1)
