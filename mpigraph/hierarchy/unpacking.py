"""The paths that each shortcut stands for: how many they are, and how a flow along it spreads over them.

A shortcut is its own arc, if that is as short, and each *triangle*: two shortcuts of the same total length
that meet at an earlier vertex. A length of 0 is infinitely small, so of equally long ways only those with the
fewest such arcs count. Listing the triangles costs
the sum over the vertices of shortcuts in × shortcuts out.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.host.interrupts import InterruptCheck
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.limits import FLOAT_TIE, MOST_PATHS
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr
from mpigraph.core.host.interrupts import OverBudget
from mpigraph.core.rearrange import group_arcs, transpose
from mpigraph.hierarchy.shortcuts import FINEST_SHARE, Hierarchy


class Contents(NamedTuple):
    paths: Any  # by shortcut; and 1 for a spare one after the last
    lower: Any  # its earlier end
    triangles: Any  # rows of a shortcut and its two legs; a leg's own rows come first
    shortcut_of: Any  # by arc of the graph, or -1 if it is on no shortest path
    zeros: Any  # by shortcut, as `paths`: its arcs of length 0; None if the graph has none


@cython.final
@cython.cclass
class _Counter(Workspace):
    """The shortcuts of one direction, and what they are made of."""

    starts: i64_ptr
    upper: i32_ptr
    length: i64_ptr
    lower: i32_ptr
    paths: f64_ptr
    leg_starts: i64_ptr  # by later end: the shortcuts of the other direction
    legs: i32_ptr
    arc_starts: i64_ptr
    arc_heads: i32_ptr
    arc_lengths: i64_ptr
    arc_numbers: i64_ptr
    shortcut_of: i32_ptr
    shortcut_to: i32_ptr  # by vertex: the shortcut to it from the vertex in hand
    wanted: i64_ptr  # and the longest way that ties with that, or -1
    is_real: cython.bint
    zeros: f64_ptr

    def __init__(self, hierarchy: Hierarchy, is_rising: bool, csr: Csr, contents: Contents) -> None:
        own, other = (hierarchy.rising, hierarchy.falling)[:: 1 if is_rising else -1]
        others = np.arange(other[0], other[csr.num_vertices], dtype=np.int32)
        legs = group_arcs(csr.num_vertices, hierarchy.upper[other[0] : other[csr.num_vertices]], others)[0]
        arcs, numbers = (csr, np.arange(len(csr.heads))) if is_rising else transpose(csr)
        weights: Any = csr.with_weights_or_ones().weights
        self.starts = self.longs(own)
        self.upper = self.ints(hierarchy.upper)
        self.length = self.longs(hierarchy.length)
        self.lower, self.paths = self.ints(contents.lower), self.reals(contents.paths)
        self.leg_starts, self.legs = self.longs(legs.offsets), self.ints(legs.heads)
        self.arc_starts, self.arc_heads = self.longs(arcs.offsets), self.ints(arcs.heads)
        self.arc_lengths, self.arc_numbers = self.longs(weights[numbers].view(np.int64)), self.longs(numbers)
        self.shortcut_of, self.is_real = self.ints(contents.shortcut_of), weights.dtype == np.float64
        if contents.zeros is not None:
            self.zeros = self.reals(contents.zeros)
        self.shortcut_to = self.ints(np.empty(csr.num_vertices, np.int32))
        self.wanted = self.longs(np.full(csr.num_vertices, -1, np.int64))

    @cython.cfunc
    @cython.nogil
    def count_arcs(self, v: i32, paths: f64) -> cython.void:
        i: i64
        for i in range(self.starts[v], self.starts[v + 1]):
            self.shortcut_to[self.upper[i]] = i
            self.wanted[self.upper[i]] = self.length[i] + FLOAT_TIE * self.is_real
        for i in range(self.arc_starts[v], self.arc_starts[v + 1]):
            if self.arc_lengths[i] <= self.wanted[self.arc_heads[i]]:
                self.shortcut_of[self.arc_numbers[i]] = self.shortcut_to[self.arc_heads[i]]
                self.paths[self.shortcut_to[self.arc_heads[i]]] += paths
                if self.zeros != cython.NULL:
                    self.zeros[self.shortcut_to[self.arc_heads[i]]] = self.arc_lengths[i] == 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2, check=True)
    def count_triangles(self, v: i32, rows: i32_ptr, used: i64, room: i64, interrupts: InterruptCheck) -> i64:
        """Appends to `rows`. Returns how many are used now, or -1 if there is no room."""
        upper, length, wanted, paths = self.upper, self.length, self.wanted, self.paths
        is_real: cython.bint = self.is_real
        steps: i64 = 20
        first_row: i64 = used
        i: i64
        second: i64
        for i in range(self.leg_starts[v], self.leg_starts[v + 1]):
            first: i32 = self.legs[i]
            start: i64 = self.starts[self.lower[first]]
            end: i64 = self.starts[self.lower[first] + 1]
            first_length: i64 = length[first]
            steps += end - start + 4
            if used + end - start > room:
                return -1
            for second in range(start, end):
                if cython.cast(i64, extended(first_length, length[second], is_real)) <= wanted[upper[second]]:
                    whole: i32 = self.shortcut_to[upper[second]]
                    rows[3 * used], rows[3 * used + 1], rows[3 * used + 2] = whole, first, second
                    if self.zeros == cython.NULL:
                        paths[whole] += paths[first] * paths[second]
                    used += 1
        interrupts.advance(steps)
        return used if self.zeros == cython.NULL else self._keep_fewest_zeros(rows, first_row, used)

    @cython.cfunc
    @cython.nogil
    def _keep_fewest_zeros(self, rows: i32_ptr, first_row: i64, used: i64) -> i64:
        """And count the paths of those triangles. Returns how many rows are used then."""
        zeros, paths = self.zeros, self.paths
        kept: i64 = first_row
        i: i64
        for i in range(first_row, used):
            way: f64 = zeros[rows[3 * i + 1]] + zeros[rows[3 * i + 2]]
            if way < zeros[rows[3 * i]]:
                zeros[rows[3 * i]], paths[rows[3 * i]] = way, 0
        for i in range(first_row, used):
            whole, first, second = rows[3 * i], rows[3 * i + 1], rows[3 * i + 2]
            if zeros[first] + zeros[second] == zeros[whole]:
                rows[3 * kept], rows[3 * kept + 1], rows[3 * kept + 2] = whole, first, second
                paths[whole] += paths[first] * paths[second]
                kept += 1
        return kept

    @cython.cfunc
    @cython.nogil
    def finish(self, v: i32) -> cython.void:
        i: i64
        for i in range(self.starts[v], self.starts[v + 1]):
            self.wanted[self.upper[i]] = -1
            if self.paths[i] == 0:  # a tie among doubles whose legs do not tie
                self.length[i] = cython.cast(i64, 0x7FF) << 52


def contents_of(hierarchy: Hierarchy, csr: Csr, interrupts: InterruptCheck, most_triangles: i64) -> Any:
    """Raises OverBudget if the triangles are too many, or doubles cannot tell or count the paths."""
    has_zeros = False
    if csr.weights is not None and csr.weights.dtype == np.float64:
        has_zeros = not csr.weights.all()
        if csr.weights.min(where=csr.weights > 0, initial=np.inf) <= FINEST_SHARE * hierarchy.farthest:
            raise OverBudget
    n: i32 = csr.num_vertices
    is_mirrored: cython.bint = hierarchy.is_mirrored
    sides = [hierarchy.rising] if is_mirrored else [hierarchy.rising, hierarchy.falling]
    pairs_of_legs = (np.diff(hierarchy.rising) + 1) @ (np.diff(hierarchy.falling) + 1)
    most_triangles = min(most_triangles, pairs_of_legs)
    contents = Contents(
        np.append(np.zeros(len(hierarchy.upper)), 1),
        np.concatenate([np.repeat(np.arange(n, dtype=np.int32), np.diff(side)) for side in sides]),
        np.empty((most_triangles, 3), np.int32),  # untouched pages cost nothing
        np.full(len(csr.heads), -1, np.int32),
        np.append(np.full(len(hierarchy.upper), np.inf), 0) if has_zeros else None,
    )
    rising: _Counter = _Counter(hierarchy, True, csr, contents)
    falling: _Counter = _Counter(hierarchy, False, csr, contents)
    rows: i32_ptr = rising.ints(contents.triangles)
    used: i64 = 0
    v: i32
    with cython.nogil:
        for v in range(n):
            rising.count_arcs(v, 1)
            falling.count_arcs(v, not is_mirrored)
            used = rising.count_triangles(v, rows, used, most_triangles, interrupts)
            if used >= 0 and not is_mirrored:
                used = falling.count_triangles(v, rows, used, most_triangles, interrupts)
            if used < 0:
                break
            rising.finish(v)
            falling.finish(v)
    if used < 0 or not contents.paths.max(initial=0) <= MOST_PATHS:
        raise OverBudget
    if has_zeros:
        contents.zeros[np.isinf(contents.zeros)] = 0  # of shortcuts without a path
        is_beaten = contents.zeros[contents.shortcut_of] != (csr.weights == 0)
        contents.shortcut_of[is_beaten] = -1
    return contents._replace(triangles=contents.triangles[:used])


@cython.final
@cython.cclass
class Unpacker(Workspace):
    def __init__(self, contents: Contents) -> None:
        self.triangles, self.count = self.ints(contents.triangles), len(contents.triangles)
        self.paths, self.lower = self.reals(contents.paths), self.ints(contents.lower)

    @cython.cfunc
    @cython.nogil
    def unpack(self, flow: f64_ptr, through: f64_ptr) -> cython.void:
        """Share each shortcut's flow among its triangles: their legs, and the vertex between those."""
        paths = self.paths
        i: i64
        for i in range(self.count - 1, -1, -1):
            whole: i32 = self.triangles[3 * i]
            if flow[whole] > 0:
                first: i32 = self.triangles[3 * i + 1]
                second: i32 = self.triangles[3 * i + 2]
                part: f64 = flow[whole] * (paths[first] * paths[second] / paths[whole])
                flow[first] += part
                flow[second] += part
                through[self.lower[first]] += part
