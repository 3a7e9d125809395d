"""The base of the kernels that find routes, and the form in which they hand those on.

A chunk's result is one column of doubles. For each pair that has a route it holds the pair's number, the
route's length, its number of vertices, and then those vertices.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.keys import bits_of, longest_length, real_of
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutInts,
    OutLongs,
    OutValues,
    Values,
    f64_ptr,
    i32,
    i64,
)
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.rearrange import arcs_between
from mpigraph.engine.plans import Plan

_HEADER = cython.declare(i64, 3)
_FIRST_GUESS = 128  # cells for a route


@cython.cclass
class Router(Workspace):
    def __init__(self, plan: Plan, pairs: Csr) -> None:
        vertices, weights = plan.csr.num_vertices, plan.csr.weights
        self.starts, self.goals = self.ints(plan.sources), self.ints(pairs.heads)
        self.goal_offsets = self.longs(pairs.offsets)
        self.is_real = weights is not None and weights.dtype == np.float64
        if plan.cutoff is None:
            self.limit = longest_length(self.is_real)
        else:
            self.limit = bits_of(plan.cutoff) if self.is_real else int(plan.cutoff)
        self.path = self.ints(np.empty(2 * vertices + 1, np.int32))
        if self.is_real:
            self.place_on_path = self.new_ints(vertices)

    @cython.cfunc
    @cython.nogil
    def begin(self, start: i32) -> cython.void:
        """The next goals are those of this start."""

    @cython.cfunc
    @cython.nogil
    def find(self, start: i32, goal: i32, goals_left: i64) -> i64:
        """Set `path` and `distance`. Returns the number of vertices, or 0 if no path is in the limit."""
        return 0

    def __call__(self, first: i64, last: i64) -> Any:
        room: i64 = _FIRST_GUESS * (self.goal_offsets[last] - self.goal_offsets[first]) + 1
        cells: OutValues = np.empty(room)
        used: i64 = 0
        search: i64
        pair: i64
        i: i64
        with cython.nogil:
            for search in range(first, last):
                end: i64 = self.goal_offsets[search + 1]
                self.begin(self.starts[search])
                for pair in range(self.goal_offsets[search], end):
                    count: i64 = self.find(self.starts[search], self.goals[pair], end - pair)
                    if not count:
                        continue
                    if used + _HEADER + count > room:
                        room = 2 * (used + _HEADER + count)
                        with cython.gil:
                            cells = np.append(cells[:used], np.empty(room - used))
                    record: f64_ptr = cython.address(cells[used])
                    record[0], record[2] = pair, count
                    # A whole length goes as its bits too: beyond 2^53 a double would lose some.
                    record[1] = real_of(self.distance)
                    for i in range(count):
                        record[_HEADER + i] = self.path[i]
                    used += _HEADER + count
        return np.asarray(cells)[:used, np.newaxis]

    @cython.cfunc
    @cython.nogil
    def without_loops(self, count: i64) -> i64:
        """Among doubles, a way round may add nothing to a length. Returns how many vertices stay."""
        if self.place_on_path == cython.NULL:
            return count
        kept: i64 = 0
        i: i64
        for i in range(count):
            v: i32 = self.path[i]
            earlier: i64 = self.place_on_path[v]
            if earlier < kept and self.path[earlier] == v:
                kept = earlier
            self.path[kept], self.place_on_path[v] = v, kept
            kept += 1
        return kept


def in_order_of_pairs(
    blocks: list[Array], place_of_pair: Ints, counts: OutLongs, original: Ints, is_backwards: cython.bint
) -> tuple[Array, Csr]:
    """From the chunks' results to the lengths' bits and the routes, by the user's pairs and vertices.

    `counts` has the number of vertices of each route that no kernel was asked for; their rows are left unset.
    """
    lengths: OutLongs = np.zeros(counts.shape[0], np.int64)
    cells: Values
    at: i64
    i: i64
    for block in blocks:
        cells, at = block[:, 0], 0
        while at < cells.shape[0]:
            place: i32 = place_of_pair[cython.cast(i64, cells[at])]
            lengths[place], counts[place] = bits_of(cells[at + 1]), cython.cast(i64, cells[at + 2])
            at += _HEADER + counts[place]
    offsets: OutLongs = offsets_of(np.asarray(counts))
    vertices: OutInts = np.empty(offsets[counts.shape[0]], np.int32)
    for block in blocks:
        cells, at = block[:, 0], 0
        while at < cells.shape[0]:
            place = place_of_pair[cython.cast(i64, cells[at])]
            for i in range(counts[place]):
                step: i64 = counts[place] - 1 - i if is_backwards else i
                vertices[offsets[place] + step] = original[cython.cast(i32, cells[at + _HEADER + i])]
            at += _HEADER + counts[place]
    return np.asarray(lengths), Csr(np.asarray(offsets), np.asarray(vertices))


def lengths_along(csr: Csr, paths: Csr) -> Array:
    """Doubles are added up from the source on, so that a route's length is the same however it was found."""
    arcs: Longs = arcs_between(csr, paths.heads[: max(len(paths.heads) - 1, 0)], paths.heads[1:])
    weights: Values = csr.weights
    starts: Longs = paths.offsets
    totals: OutValues = np.zeros(paths.num_vertices)
    route: i64
    step: i64
    for route in range(totals.shape[0]):
        for step in range(starts[route], starts[route + 1] - 1):
            totals[route] += weights[arcs[step]]
    return np.asarray(totals)
