"""For each vertex, the sum of 1 / distance over the pairs of its neighbours, on paths among the neighbours.

Most neighbourhoods are small or dense, and Floyd and Warshall's method solves those with no set-up at all.
Any other is a graph of its own for the engine.
"""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.keys import real_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.hierarchy.lanes import row_lower

from mpigraph.core.csr import Csr

# Floyd-Warshall takes up to so many neighbours: by hops, by lengths, and by lengths if they are dense.
_MOST_BY_HOPS = cython.declare(i64, 72)
_MOST_BY_LENGTHS = cython.declare(i64, 128)
_MOST_IF_DENSE = cython.declare(i64, 360)
_DENSE = cython.declare(f64, 0.2)  # of all pairs are arcs
_ARCS_WORTH_A_BISECTION = cython.declare(i64, 16)
_PADDING = cython.declare(i64, 8)  # rows of whole vectors


@cython.final
@cython.cclass
class Neighbourhoods(Workspace):
    """Returns a row for each of `vertices`. `by_engine` finds the sum for one neighbourhood's `Csr`."""

    offsets: i64_ptr
    heads: i32_ptr
    weights: i64_ptr
    is_real: cython.bint
    limit: f64
    neighbour_offsets: i64_ptr
    neighbours: i32_ptr
    vertices: i32_ptr
    by_engine: Any
    # The neighbourhood in hand:
    place: i32_ptr  # by vertex, from 1
    part: Any
    part_offsets: i64_ptr
    part_heads: i32_ptr
    part_weights: i64_ptr
    matrix: f64_ptr

    def __init__(
        self, csr: Csr, neighbours: Csr, vertices: Any, cutoff: Any, by_engine: Callable[[Csr], float]
    ) -> None:
        self.offsets, self.heads = self.longs(csr.offsets), self.ints(csr.heads)
        self.neighbour_offsets, self.neighbours = self.longs(neighbours.offsets), self.ints(neighbours.heads)
        self.vertices = self.ints(vertices)
        self.by_engine = by_engine
        self.place = self.new_ints(csr.num_vertices)
        weights = None if csr.weights is None else np.empty_like(csr.weights)
        self.part = Csr(np.empty_like(csr.offsets), np.empty_like(csr.heads), weights)
        self.part_offsets, self.part_heads = self.longs(self.part.offsets), self.ints(self.part.heads)
        if csr.weights is not None:
            self.weights, self.is_real = self.longs(csr.weights.view(np.int64)), csr.weights.dtype.kind == "f"
            self.part_weights = self.longs(self.part.weights.view(np.int64))
        self.limit = np.finfo(float).max
        if cutoff is not None:
            self.limit = cutoff
        self.matrix = cython.cast(f64_ptr, self.scratch(8 * _MOST_IF_DENSE * (_MOST_IF_DENSE + _PADDING)))

    def __call__(self, first: i64, last: i64) -> Any:
        sums = np.zeros((last - first, 1))
        out: f64[:, ::1] = sums
        i: i64
        with cython.nogil:
            for i in range(first, last):
                size: i64 = self._take_neighbourhood(self.vertices[i])
                if self._suits_floyd(size, self.part_offsets[size]):
                    out[i - first, 0] = self._by_floyd(size) if self.part_offsets[size] else 0
                else:
                    with cython.gil:
                        out[i - first, 0] = self.by_engine(self._copy_of_part(size))
        return sums

    @cython.cfunc
    @cython.nogil
    def _suits_floyd(self, size: i64, arcs: i64) -> cython.bint:
        if self.weights == cython.NULL:
            return size <= _MOST_BY_HOPS or not arcs
        return size <= (_MOST_IF_DENSE if arcs > _DENSE * size * size else _MOST_BY_LENGTHS) or not arcs

    def _copy_of_part(self, size: i64) -> Csr:
        part, arcs = self.part, self.part_offsets[size]
        weights = None if part.weights is None else part.weights[:arcs].copy()
        return Csr(part.offsets[: size + 1].copy(), part.heads[:arcs].copy(), weights)

    @cython.cfunc
    @cython.nogil
    def _take_neighbourhood(self, v: i32) -> i64:
        members: i32_ptr = self.neighbours + self.neighbour_offsets[v]
        size: i64 = self.neighbour_offsets[v + 1] - self.neighbour_offsets[v]
        arcs: i64 = 0
        i: i64
        other: i64
        arc: i64
        for i in range(size):
            self.place[members[i]] = i + 1
        for i in range(size):
            self.part_offsets[i] = arcs
            first: i64 = self.offsets[members[i]]
            last: i64 = self.offsets[members[i] + 1]
            if last - first <= _ARCS_WORTH_A_BISECTION * size:
                for arc in range(first, last):
                    arcs = self._take_arc(arc, arcs)
            else:  # or each neighbour of a hub would read all the hub's arcs
                for other in range(size):
                    first = self._first_arc_from(members[other], first, last)
                    if first < last and self.heads[first] == members[other]:
                        arcs = self._take_arc(first, arcs)
        self.part_offsets[size] = arcs
        for i in range(size):
            self.place[members[i]] = 0
        return size

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _take_arc(self, arc: i64, arcs: i64) -> i64:
        """It is kept only if it ends at a neighbour. The arcs of the vertex itself leave room for a spare."""
        place: i32 = self.place[self.heads[arc]]
        self.part_heads[arcs] = place - 1
        if self.weights != cython.NULL:
            self.part_weights[arcs] = self.weights[arc]
        return arcs + (place > 0)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _first_arc_from(self, head: i32, first: i64, last: i64) -> i64:
        """Among these sorted arcs, the first whose head is not lower."""
        while first < last:
            middle: i64 = (first + last) >> 1
            if self.heads[middle] < head:
                first = middle + 1
            else:
                last = middle
        return first

    @cython.cfunc
    @cython.nogil
    def _by_floyd(self, size: i64) -> f64:
        stride: i64 = (size + _PADDING - 1) // _PADDING * _PADDING
        matrix: f64_ptr = self.matrix
        keys: i64_ptr = cython.cast(i64_ptr, matrix)
        total: f64 = 0
        i: i64
        via: i64
        arc: i64
        for i in range(size * stride):
            matrix[i] = INFINITY
        for i in range(size):
            matrix[i * stride + i] = 0
            for arc in range(self.part_offsets[i], self.part_offsets[i + 1]):
                matrix[i * stride + self.part_heads[arc]] = self._length(arc)
        for via in range(size):
            for i in range(size if self.part_offsets[via] < self.part_offsets[via + 1] else 0):
                if i != via and matrix[i * stride + via] < INFINITY:
                    row_lower(True, keys + i * stride, keys + via * stride, keys[i * stride + via], stride)
        for i in range(size * stride):
            total += 1 / matrix[i] if 0 < matrix[i] <= self.limit else 0
        return total

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _length(self, arc: i64) -> f64:
        if self.weights == cython.NULL:
            return 1
        return real_of(self.part_weights[arc]) if self.is_real else self.part_weights[arc]
