"""Makes each source's row of a distance matrix.

A kernel has the distances *to* one vertex side by side, and a row needs those *from* one source. So they are
first stored in a *tile*, and then read across. A tile has a cache line for each wanted vertex and each group
of eight lanes, with the lines of one group together.
"""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import GROUP_LANES, MASK_WORDS, row_spread

from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plans import Plan

_COLUMNS_AT_ONCE = cython.declare(i64, 256)  # their lines stay in the nearest cache for all eight lanes
_NOWHERE = cython.declare(i32, 0)  # the slot of the columns that no search can reach


@cython.final
@cython.cclass
class MatrixRows(Collector):
    """`targets` has a vertex of the plan for each column, or -1.

    Given a `matrix`, the row of the plan's vertex v is written to `matrix[places[v]]`, and not returned.
    """

    width: i64
    slot_of_vertex: i32_ptr  # its first column plus 1, which is its line in a group of the tile
    slot_of_column: i32_ptr
    tile: f64_ptr
    stride: i64  # from one group to the next
    matrix: f64_ptr
    places: i32_ptr
    sources: i32_ptr

    def __init__(self, plan: Plan, targets: Any, matrix: Any = None, places: Any = None) -> None:
        self.width = len(targets)
        super().__init__(distance_kernel(plan), plan, self.width * (matrix is None))
        if matrix is not None:
            self.matrix, self.places = self.reals(matrix), self.ints(places)
            self.sources = self.ints(plan.sources)
        self._give_slots(self.ints(targets), plan.csr.num_vertices)
        if self.lanes > 1:
            self.stride = (self.width + 1) * GROUP_LANES
            most_used: i64 = min(self.lanes, plan.largest_chunk)
            self.tile = cython.cast(f64_ptr, self.scratch(8 * self.stride * self._groups(most_used)))

    @cython.cfunc
    @cython.exceptval(check=True)
    def _give_slots(self, targets: i32_ptr, vertices: i64) -> cython.void:
        self.slot_of_vertex, self.slot_of_column = self.new_ints(vertices), self.new_ints(self.width)
        self.goals = self.new_ints(self.width)
        column: i64
        for column in range(self.width):
            v: i32 = targets[column]
            if v >= 0:
                if self.slot_of_vertex[v] == _NOWHERE:
                    self.slot_of_vertex[v], self.goals[self.goal_count] = column + 1, v
                    self.goal_count += 1
                self.slot_of_column[column] = self.slot_of_vertex[v]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _groups(self, lanes: i64) -> i64:
        return (lanes + GROUP_LANES - 1) // GROUP_LANES

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        tile: f64_ptr = self.tile
        cell: i64
        for cell in range(self._groups(self.used) * self.stride):
            tile[cell] = INFINITY

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        """A single search needs no tile."""
        row: f64_ptr = self._row(0)
        i: i64
        for i in range(self.width):
            row[i] = INFINITY
        for i in range(count):
            slot: i64 = self.slot_of_vertex[vertices[i]]
            if slot != _NOWHERE:
                row[slot - 1] = self.in_users_unit(distances[i])
        for i in range(self.width if self.goal_count < self.width else 0):  # a target may be repeated
            if self.slot_of_column[i] != _NOWHERE:
                row[i] = row[self.slot_of_column[i] - 1]

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        distance: f64 = self.in_users_unit(depth)
        stride: i64 = self.stride
        i: i64
        word: i64
        for i in range(count):
            slot: i64 = self.slot_of_vertex[vertices[i]]
            lines: f64_ptr = self.tile + slot * GROUP_LANES
            for word in range(MASK_WORDS if slot != _NOWHERE else 0):
                bits: u64 = masks[i * MASK_WORDS + word]
                while bits:
                    lane: u64 = 64 * word + trailing_zeros(bits)
                    lines[lane // GROUP_LANES * stride + lane % GROUP_LANES] = distance
                    bits &= bits - 1

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        slot: i64 = self.slot_of_vertex[vertex]
        if slot != _NOWHERE:
            lines: f64_ptr = self.tile + slot * GROUP_LANES
            row_spread(
                kind, row, reached, lines, self._groups(self.used), self.stride, self.above, self.below
            )

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        slots: i32_ptr = self.slot_of_column
        group: i64
        lane: i64
        column: i64
        for group in range(self._groups(self.used) if self.lanes > 1 else 0):
            first: i64 = 0
            while first < self.width:
                last: i64 = min(first + _COLUMNS_AT_ONCE, self.width)
                for lane in range(group * GROUP_LANES, min((group + 1) * GROUP_LANES, self.used)):
                    row: f64_ptr = self._row(lane)
                    cells: f64_ptr = self.tile + group * self.stride + lane - group * GROUP_LANES
                    for column in range(first, last):
                        row[column] = cells[slots[column] * GROUP_LANES]
                first = last

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _row(self, lane: i64) -> f64_ptr:
        if self.matrix == cython.NULL:
            return self.rows + lane * self.width
        return self.matrix + self.places[self.sources[self.first + lane]] * self.width
