"""Which arcs of the filled graph are shortcuts, and how long they are.

A *shortcut* stands for the shortest paths between its ends whose inner vertices all come before both. As in
customizable contraction hierarchies (Dibbelt, Strasser and Wagner, 2016), a pass up the order finds each
arc's length through earlier vertices, and a pass down the true distance; a shortcut has the two equal.

All the later neighbours of a vertex are its ancestors, so one table indexed by depth holds the lengths among
them. An arc that a detour beats takes no further part, which spares most triangles of a dense core. Where
the neighbours fill much of a row of the table, the whole row is taken in vectors.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.host.interrupts import InterruptCheck
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutValues, Values, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.hierarchy.lanes import KEYS_A_VECTOR, row_lower

from mpigraph.core.csr import Csr

_NEAREST_FIRST = cython.declare(i64, 3)  # detours that are tried in order of length
_EARLY_DETOURS = cython.declare(i64, 8)  # and that are tried on the way up, at the least
_FEW = cython.declare(i64, 12)  # later neighbours among which a search for detours does not pay


@cython.final
@cython.cclass
class _Passes(Workspace):
    """Side 0 is the arcs that rise from a vertex; side 1, if they differ, those that fall to it."""

    n: i32
    sides: cython.int
    is_real: cython.bint
    has_detours: cython.bint  # among equal lengths they are too rare to look for early
    tie: i64
    no_path: i64
    interrupts: InterruptCheck
    starts: i64_ptr  # of the filled graph
    later: i32_ptr
    depth: i32_ptr
    lengths: i64_ptr  # by side and filled edge
    own_starts: i64_ptr[2]
    own_heads: i32_ptr[2]
    own_lengths: i64_ptr[2]
    table: i64_ptr
    stride: i64[2]
    depths: i32_ptr  # of the later neighbours of the vertex in hand
    best: i64_ptr  # by side and depth
    is_tried: i32_ptr
    alive_depths: i32_ptr
    alive_lengths: i64_ptr
    height: i64

    def __init__(
        self, sides: list[Any], filled: Csr, depth: Any, lengths: Any, interrupts: InterruptCheck
    ) -> None:
        self.n, self.sides, self.interrupts = filled.num_vertices, len(sides), interrupts
        self.is_real = sides[0].weights.dtype == np.float64
        self.has_detours = sides[0].weights.min() < sides[0].weights.max()
        self.tie = FLOAT_TIE if self.is_real else 0
        self.no_path = no_path(sides[0].weights)
        self.starts = self.longs(filled.offsets)
        self.later = self.ints(filled.heads)
        self.depth = self.ints(depth)
        self.lengths = self.longs(lengths)
        for side, csr in enumerate(sides):
            self.own_starts[side], self.own_heads[side] = self.longs(csr.offsets), self.ints(csr.heads)
            self.own_lengths[side] = self.longs(csr.weights.view(np.int64))
        height = self.height = int(depth.max()) + 1
        self.stride[0], self.stride[1] = height | 1, 1  # an odd one spreads a column over the cache
        self.table = self.longs(np.full(height * (height | 1), self.no_path, np.int64))
        self.depths = self.ints(np.empty(height, np.int32))
        self.is_tried = self.ints(np.empty(height, np.int32))
        self.best = self.longs(np.zeros(2 * height, np.int64))
        self.alive_depths = self.ints(np.empty(height, np.int32))
        self.alive_lengths = self.longs(np.empty(height, np.int64))

    def run(self) -> None:
        v: i32
        side: cython.int
        with cython.nogil:
            for v in range(self.n):
                count: i64 = self._take_up(v)
                for side in range(self.sides):
                    self._collect(v, side, count)
                    if count > _FEW and self.has_detours:
                        self._drop_beaten(v, side, count, _EARLY_DETOURS + count // 16)
                self._join(v, count)
            for v in range(self.n - 1, -1, -1):
                count = self._take_up(v)
                for side in range(self.sides):
                    self._drop_beaten(v, side, count, count)
                self._enter_distances(v, count)

    @cython.cfunc
    @cython.nogil
    def _take_up(self, v: i32) -> i64:
        count: i64 = self.starts[v + 1] - self.starts[v]
        i: i64
        for i in range(count):
            self.depths[i] = self.depth[self.later[self.starts[v] + i]]
        return count

    @cython.cfunc
    @cython.nogil
    def _lengths_of(self, v: i32, side: cython.int) -> i64_ptr:
        return self.lengths + side * self.starts[self.n] + self.starts[v]

    @cython.cfunc
    @cython.nogil
    def _collect(self, v: i32, side: cython.int, count: i64) -> cython.void:
        """Take what was found for the arcs of v out of the table, which its sibling needs clean."""
        cells: i64_ptr = self.table + self.depth[v] * self.stride[side]
        step: i64 = self.stride[1 - side]
        lengths: i64_ptr = self._lengths_of(v, side)
        i: i64
        for i in range(self.own_starts[side][v], self.own_starts[side][v + 1]):
            if self.own_heads[side][i] > v:
                cell: i64 = self.depth[self.own_heads[side][i]] * step
                cells[cell] = min(cells[cell], self.own_lengths[side][i])
        for i in range(count):
            lengths[i] = cells[self.depths[i] * step]
            cells[self.depths[i] * step] = self.no_path
        for i in range(count if self.sides == 1 else 0):
            self.table[self.depths[i] * self.stride[0] + self.depth[v]] = self.no_path

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def _drop_beaten(self, v: i32, side: cython.int, count: i64, most: i64) -> cython.int:
        """Try the detours by up to `most` later neighbours. Leaves the shortest ways found in `best`."""
        lengths: i64_ptr = self._lengths_of(v, side)
        best: i64_ptr = self.best + side * self.height
        depths, is_tried = self.depths, self.is_tried
        step: i64 = self.stride[1 - side]
        is_real: cython.bint = self.is_real
        tried: i64 = 0
        via: i64 = 0
        cursor: i64 = 0
        i: i64
        for i in range(count):
            best[depths[i]], is_tried[i] = lengths[i], lengths[i] == self.no_path
        while tried < most:
            if count > _FEW and self.has_detours and (tried < _NEAREST_FIRST or most < count):
                via = self._nearest_untried(lengths, best, count)
            else:
                while cursor < count and (
                    is_tried[cursor] or best[depths[cursor]] + self.tie < lengths[cursor]
                ):
                    cursor += 1
                via = cursor
            if via == count:
                break
            cells: i64_ptr = self.table + depths[via] * self.stride[side]
            first_leg: i64 = lengths[via]
            cells[depths[via] * step] = self.no_path
            if side == 0 and count * KEYS_A_VECTOR > 2 * self.depth[v]:
                row_lower(is_real, best, cells, first_leg, self.depth[v])
            else:
                for i in range(count):
                    way: i64 = extended(first_leg, cells[depths[i] * step], is_real)
                    best[depths[i]] = min(best[depths[i]], way)
            is_tried[via] = True
            tried += 1
        for i in range(count):
            lengths[i] = self.no_path if best[depths[i]] + self.tie < lengths[i] else lengths[i]
        return self.interrupts.advance((tried + 4) * count + 20)

    @cython.cfunc
    @cython.nogil
    def _nearest_untried(self, lengths: i64_ptr, best: i64_ptr, count: i64) -> i64:
        nearest: i64 = count
        least: i64 = self.no_path
        i: i64
        for i in range(count):
            if lengths[i] < least and not self.is_tried[i] and lengths[i] <= best[self.depths[i]] + self.tie:
                nearest, least = i, lengths[i]
        return nearest

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def _join(self, v: i32, count: i64) -> cython.int:
        """Offer each way through v to the arc between its ends."""
        rising, falling = self._lengths_of(v, 0), self._lengths_of(v, self.sides - 1)
        depths, lengths = self.alive_depths, self.alive_lengths
        is_real: cython.bint = self.is_real
        alive: i64 = 0
        i: i64
        j: i64
        for i in range(count):
            depths[alive], lengths[alive] = self.depths[i], rising[i]
            alive += rising[i] != self.no_path
        is_dense: cython.bint = alive * KEYS_A_VECTOR > 2 * self.depth[v]
        if is_dense:
            for j in range(self.depth[v]):
                lengths[j] = self.no_path
            for i in range(count):
                lengths[self.depths[i]] = rising[i]
        for i in range(count):
            first_leg: i64 = falling[i]
            cells: i64_ptr = self.table + self.depths[i] * self.stride[0]
            if first_leg == self.no_path:
                continue
            if is_dense:
                row_lower(is_real, cells, lengths, first_leg, self.depth[v])
            for j in range(0 if is_dense else alive):
                way: i64 = extended(first_leg, lengths[j], is_real)
                cells[depths[j]] = min(cells[depths[j]], way)
        return self.interrupts.advance(alive * alive)

    @cython.cfunc
    @cython.nogil
    def _enter_distances(self, v: i32, count: i64) -> cython.void:
        row: i64_ptr = self.table + self.depth[v] * self.stride[0]
        column: i64_ptr = self.table + self.depth[v]
        back: i64_ptr = self.best + (self.sides - 1) * self.height
        i: i64
        for i in range(count):
            row[self.depths[i]] = self.best[self.depths[i]]
            column[self.depths[i] * self.stride[0]] = back[self.depths[i]]


def no_path(weights: Any) -> int:
    """As a key: above every distance, and safe to add one to."""
    return 0x7FF << 52 if weights.dtype == np.float64 else 1 << 62


def shortcut_lengths(sides: list[Csr], filled: Csr, depth: Any, interrupts: Any) -> Any:
    """By side and filled edge: the shortcut's length as a key, or `no_path` if it is none.

    `sides` is the graph in postorder and, unless it is symmetric, its transpose.
    """
    lengths = np.empty((len(sides), len(filled.heads)), np.int64)
    _Passes(sides, filled, depth, lengths, interrupts).run()
    return lengths


def longest_run(offsets: Longs, upper: Ints, lengths: Values) -> float:
    """Of shortcuts that all rise, or all fall."""
    longest: OutValues = np.zeros(offsets.shape[0], np.float64)
    v: i32
    i: i64
    for v in range(offsets.shape[0] - 2, -1, -1):
        for i in range(offsets[v], offsets[v + 1]):
            longest[v] = max(longest[v], lengths[i] + longest[upper[i]])
    return float(np.max(longest))
