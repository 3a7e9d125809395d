"""Totals each source's distances, as its reach, farness, harmonic sum, eccentricity and gravity.

A distance is added to the *ring* of the smallest radius that holds it, and the rings are summed at the end.
A source's row has the totals of each radius, the largest first.
"""

from typing import Any

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.decay import falloff
from cython.cimports.mpigraph.core.keys import bits_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import row_within_radius
from cython.cimports.mpigraph.engine.distances.total_lanes import (
    ECCENTRICITY,
    FARNESS,
    GRAVITY,
    HARMONIC,
    MASK_WORDS,
    REACH,
    TOTALS,
    mask_count,
    mask_weigh,
    row_tally,
)

from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plans import Plan

_MOST_PLANES = cython.declare(i64, 32)  # the bits of a count


@cython.final
@cython.cclass
class Totals(Collector):
    """Each vertex counts for its weight, or for 1. A source never counts for itself.

    With zones, `selves` has the vertex that stands for each as a target. A row has a gravity only if there
    is a `decay`, which may be 0.
    """

    weights: f64_ptr  # NULL if all are 1
    decay: f64  # for a length of 1
    rings: i64
    radii: f64_ptr  # by ring
    radius_keys: i64_ptr  # likewise, but for the outermost
    sources: i32_ptr
    selves: i32_ptr
    own_lane: i32_ptr  # by vertex, from 1
    totals: f64_ptr  # by ring, total and lane
    level: f64_ptr  # by lane: the weight that it reaches at one depth
    planes: u64_ptr

    def __init__(
        self, plan: Plan, weights: Any = None, selves: Any = None, decay: Any = None, inner_radii: Any = ()
    ) -> None:
        self.rings = len(inner_radii) + 1
        super().__init__(distance_kernel(plan), plan, self.rings * (GRAVITY if decay is None else TOTALS))
        self.sources, self.decay = self.ints(plan.sources), self.in_users_unit(decay or 0)
        if weights is not None:
            self.weights = self.reals(weights)
        if selves is not None:
            self.selves = self.ints(selves)
        self.radius_keys, self.radii = self.new_longs(self.rings), self.new_reals(self.rings)
        self.radii[0] = INFINITY
        for ring, radius in enumerate(inner_radii, 1):
            self.radius_keys[ring] = bits_of(radius) if isinstance(radius, float) else radius
            self.radii[ring] = radius
        # A plan may leave a source's self out, as -1.
        self.own_lane = self.new_ints(len(plan.csr.offsets)) + 1
        self.totals = self.new_reals(self.rings * TOTALS * self.lanes)
        self.level = self.new_reals(self.lanes + 64)
        self.planes = self.new_words(_MOST_PLANES * MASK_WORDS)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _self_of(self, lane: i64) -> i32:
        source: i32 = self.sources[self.first + lane]
        return source if self.selves == cython.NULL else self.selves[source]

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        lane: i64
        memset(self.totals, 0, 8 * self.rings * TOTALS * self.lanes)
        for lane in range(self.used):
            self.own_lane[self._self_of(lane)] = lane + 1

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        weights: f64_ptr = self.weights
        itself: i32 = self._self_of(0)
        i: i64 = 0
        ring: i64
        for ring in range(self.rings - 1, -1, -1):
            radius: f64 = self.radii[ring]
            reach: f64 = 0
            farness: f64 = 0
            harmonic: f64 = 0
            farthest: f64 = 0
            gravity: f64 = 0
            while i < count and distances[i] <= radius:
                weight: f64 = 1 if weights == cython.NULL else weights[vertices[i]]
                if weight and vertices[i] != itself:
                    farthest = distances[i]
                    reach, farness = reach + weight, farness + weight * farthest
                    harmonic += weight / farthest if farthest else 0
                    if self.decay:
                        gravity += weight * falloff(self.decay * farthest)
                i += 1
            total: f64_ptr = self.totals + ring * TOTALS
            total[REACH], total[FARNESS], total[HARMONIC] = reach, farness, harmonic
            total[ECCENTRICITY], total[GRAVITY] = farthest, gravity

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        if not depth:  # the sources themselves
            return
        if self.weights == cython.NULL:
            self._count_level(masks, count)
        else:
            self._weigh_level(vertices, masks, count)
        ring: i64 = self.rings - 1
        while depth > self.radii[ring]:
            ring -= 1
        lanes: i64 = self.lanes
        level: f64_ptr = self.level
        total: f64_ptr = self.totals + ring * TOTALS * lanes
        decayed: f64 = falloff(self.decay * depth)
        lane: i64
        for lane in range(self.used):
            weight: f64 = level[lane]
            if weight:
                total[REACH * lanes + lane] += weight
                total[FARNESS * lanes + lane] += weight * depth
                total[HARMONIC * lanes + lane] += weight / depth
                total[ECCENTRICITY * lanes + lane] = depth
                total[GRAVITY * lanes + lane] += weight * decayed
                level[lane] = 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _count_level(self, masks: u64_ptr, count: i64) -> cython.void:
        """Count each lane's vertices, by adding the masks bit by bit."""
        height: i32 = 1
        word: i64
        while count >> height:
            height += 1
        mask_count(masks, count, self.planes, height)
        for word in range(height * MASK_WORDS):
            bits: u64 = self.planes[word]
            place_value: f64 = cython.cast(i64, 1) << word // MASK_WORDS
            self.planes[word] = 0
            while bits:
                self.level[64 * (word % MASK_WORDS) + trailing_zeros(bits)] += place_value
                bits &= bits - 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _weigh_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            own: i64 = self.own_lane[vertices[i]] - 1
            before: f64 = self.level[max(own, 0)]
            mask_weigh(masks + i * MASK_WORDS, self.weights[vertices[i]], self.level)
            if own >= 0:
                self.level[own] = before

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        weight: f64 = 1 if self.weights == cython.NULL else self.weights[vertex]
        ring: i64 = 0
        if self.own_lane[vertex]:
            reached &= ~(cython.cast(u64, 1) << (self.own_lane[vertex] - 1))
        while reached and weight:
            inner: u64 = 0
            if ring + 1 < self.rings:
                inner = reached & row_within_radius(self.lanes, kind, row, self.radius_keys[ring + 1])
            totals: f64_ptr = self.totals + ring * TOTALS * self.lanes
            row_tally(self.lanes, kind, row, reached & ~inner, weight, self.decay, totals)
            reached, ring = inner, ring + 1

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        lanes: i64 = self.lanes
        width: i64 = self.columns // self.rings
        lane: i64
        ring: i64
        for lane in range(self.used):
            self.own_lane[self._self_of(lane)] = 0
            reach: f64 = 0
            farness: f64 = 0
            harmonic: f64 = 0
            farthest: f64 = 0
            gravity: f64 = 0
            for ring in range(self.rings - 1, -1, -1):
                total: f64_ptr = self.totals + ring * TOTALS * lanes + lane
                reach += total[REACH * lanes]
                farness += total[FARNESS * lanes]
                harmonic += total[HARMONIC * lanes]
                farthest = max(farthest, total[ECCENTRICITY * lanes])
                gravity += total[GRAVITY * lanes]
                row: f64_ptr = self.rows + lane * self.columns + ring * width
                row[REACH], row[FARNESS] = reach, self.in_users_unit(farness)
                row[HARMONIC] = harmonic * self.below / self.above
                row[ECCENTRICITY] = self.in_users_unit(farthest)
                if width > GRAVITY:
                    row[GRAVITY] = gravity if self.decay else reach
