"""Totals each source's distances, as a row of its reach, farness, harmonic sum and eccentricity."""

from fractions import Fraction

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.total_lanes import (
    MASK_LANES,
    MASK_WORDS,
    mask_count,
    row_tally,
)

from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plan import Plan

_COLUMNS = cython.declare(i64, 4)
_MOST_PLANES = cython.declare(i64, 32)  # the bits of a count


@cython.final
@cython.cclass
class Totals(Collector):
    totals: f64_ptr  # by column and lane
    planes: u64_ptr
    counts: i64_ptr  # by lane, for one level

    def __init__(self, plan: Plan, unit: Fraction) -> None:
        super().__init__(distance_kernel(plan), plan.lanes, _COLUMNS, unit)
        self.totals, self.counts = self.new_reals(_COLUMNS * self.lanes), self.new_longs(self.lanes)
        self.planes = self.new_words(_MOST_PLANES * MASK_WORDS)

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        memset(self.totals, 0, 8 * _COLUMNS * self.lanes)

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        farness: f64 = 0
        harmonic: f64 = 0
        i: i64
        for i in range(1, count):
            farness += distances[i]
            harmonic += 1 / distances[i] if distances[i] else 0
        self.totals[0], self.totals[1], self.totals[2] = count, farness, harmonic
        self.totals[3] = distances[count - 1]

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        """The masks are added bit by bit, which counts the vertices of each lane."""
        counts, totals = self.counts, self.totals
        height: i32 = 1
        word: i64
        lane: i64
        while count >> height:
            height += 1
        mask_count(masks, count, self.planes, height)
        for word in range(height * MASK_WORDS):
            bits: u64 = self.planes[word]
            worth: i64 = cython.cast(i64, 1) << word // MASK_WORDS
            self.planes[word] = 0
            while bits:
                counts[64 * (word % MASK_WORDS) + trailing_zeros(bits)] += worth
                bits &= bits - 1
        for lane in range(self.used):
            found: f64 = counts[lane]
            totals[lane] += found
            totals[MASK_LANES + lane] += found * depth
            totals[2 * MASK_LANES + lane] += found / depth if depth else 0
            totals[3 * MASK_LANES + lane] = depth if found else totals[3 * MASK_LANES + lane]
            counts[lane] = 0

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        row_tally(self.lanes, kind, row, reached, self.totals)

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        lane: i64
        for lane in range(self.used):
            totals: f64_ptr = self.totals + lane
            row: f64_ptr = self.rows + lane * _COLUMNS
            row[0] = totals[0] - 1  # each has reached itself
            row[1] = totals[self.lanes] * self.above / self.below
            row[2] = totals[2 * self.lanes] * self.below / self.above
            row[3] = totals[3 * self.lanes] * self.above / self.below
