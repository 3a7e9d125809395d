"""All pairs by Floyd-Warshall, in n^3 / 2 vector additions and minima.

The graph is undirected, so only the lower triangle is kept up. Several pivots' rows are first closed against
each other and then applied together, which loads and stores the matrix once for all of them. Keys are whole
numbers below 2^53, so doubles add them exactly, and every vector path has a minimum of doubles.
"""

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i64
from cython.cimports.mpigraph.montecarlo.lanes import PIVOTS, relax_row
from cython.cimports.mpigraph.montecarlo.runs import Runs, Totals, add_path, totals_ptr

from mpigraph.core.workspace import aligned_zeros
from mpigraph.montecarlo.experiment import Case


@cython.final
@cython.cclass
class FloydRuns(Runs):
    pivots: f64_ptr
    matrix: f64_ptr
    stride: i64

    def __init__(self, case: Case, seed: object) -> None:
        super().__init__(case, seed)
        self.stride = (
            (self.size + PIVOTS - 1) // PIVOTS | 1
        ) * PIVOTS  # odd, so that rows share no cache set
        space = aligned_zeros((self.size + PIVOTS) * self.stride, np.float64)
        space.fill(np.inf)
        self.pivots = self.reals(space)
        self.matrix = self.pivots + PIVOTS * self.stride

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def measure(self, totals: totals_ptr) -> cython.int:
        matrix: f64_ptr = self.matrix
        pivots: f64_ptr = self.pivots
        stride: i64 = self.stride
        size: i64 = self.size
        row: i64
        column: i64
        first: i64
        for row in range(size):
            for column in range(row):
                matrix[row * stride + column] = INFINITY
        for row in range(self.edges):
            matrix[self.tails[row] * stride + self.heads[row]] = self.keys[row]
        for first in range((size + PIVOTS - 1) // PIVOTS):
            for column in range(PIVOTS * stride):
                pivots[column] = INFINITY
            for row in range(first * PIVOTS, min((first + 1) * PIVOTS, size)):
                pivot: f64_ptr = pivots + (row % PIVOTS) * stride
                self._unfold(row, pivot)
                relax_row(pivot, pivots, stride, row, size)
            for row in range(1, size):
                relax_row(matrix + row * stride, pivots, stride, row, row)
        if self.samples < size:
            for row in range(self.samples):
                self._unfold(self.sources[row], pivots)
                self._add_row(totals, pivots, size, 1)
        else:
            for row in range(1, size):
                self._add_row(totals, matrix + row * stride, row, 2)
        return True

    @cython.cfunc
    @cython.nogil
    def _unfold(self, vertex: i64, row: f64_ptr) -> cython.void:
        """A vertex's whole row, with no path to itself."""
        other: i64
        for other in range(vertex):
            row[other] = self.matrix[vertex * self.stride + other]
        row[vertex] = INFINITY
        for other in range(vertex + 1, self.size):
            row[other] = self.matrix[other * self.stride + vertex]

    @cython.cfunc
    @cython.nogil
    def _add_row(self, totals: totals_ptr, row: f64_ptr, count: i64, times: i64) -> cython.void:
        part: Totals = Totals(pairs=0, hops=0, units_high=0, units_low=0)
        column: i64
        for column in range(count):
            key: f64 = row[column]
            if key < INFINITY:
                add_path(cython.address(part), cython.cast(i64, key), self.hop_bits)
        totals.pairs += times * part.pairs
        totals.hops += times * part.hops
        totals.units_high += times * part.units_high
        totals.units_low += times * part.units_low
