"""The base of a worker that makes a row of results from each source's distances.

For each batch, a kernel hands over all the distances in the form that it has them, between `start` and
`finish`. Each source is handed over too, at distance 0.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.engine.plans import Plan


@cython.cclass
class Collector(Workspace):
    def __init__(self, kernel: Any, plan: Plan, columns: i64) -> None:
        self.kernel, self.lanes, self.columns = kernel, plan.lanes, columns
        self.above, self.below = plan.unit.as_integer_ratio()

    def __call__(self, first: i64, last: i64) -> Any:
        return self.collect(first, last, np.empty((last - first, self.columns)))

    def collect(self, first: i64, last: i64, rows: Any) -> Any:
        self.rows, self.first, self.used = self.reals(rows), first, 0
        self._arrays.pop()  # the caller owns them
        self.kernel.search(self, last)
        return rows

    @cython.cfunc
    @cython.nogil
    def in_users_unit(self, distance: f64) -> f64:
        return distance if self.above == self.below else distance * self.above / self.below

    @cython.cfunc
    @cython.nogil
    def next_batch(self, last: i64) -> cython.bint:
        """Finish any batch in hand, and start the next, if there is one before `last`."""
        if self.used:
            self.finish()
        self.first, self.rows = self.first + self.used, self.rows + self.used * self.columns
        self.used = min(self.lanes, last - self.first)
        if self.used:
            self.start()
        return self.used > 0

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        pass

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        """All that a single source reaches, nearest first."""

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        """The vertices that some lanes reach at this depth, each with a mask of 512 bits for those lanes."""

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        """The distances to one vertex in 32 or 64 lanes, as hierarchy/lanes.h stores them."""

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        pass
