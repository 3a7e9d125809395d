"""Totals each source's distances with weights of the other vertices, with decay, and for several radii.

A distance is added to the *ring* of the smallest radius that holds it, and the rings are summed at the end.
A source's row has, for each radius, largest first: reach, farness, harmonic sum, eccentricity, gravity.
"""

from fractions import Fraction
from typing import Any

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.closeness.lanes import WEIGHED_TOTALS, mask_weigh, row_weigh
from cython.cimports.mpigraph.core.decay import falloff
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.lengths import bits_of, real_of
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import MASK_WORDS, row_within_radius

from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plan import Plan


@cython.final
@cython.cclass
class WeighedTotals(Collector):
    """`selves` has, for each source, the vertex that stands for it as a target. That one never counts."""

    weights: f64_ptr
    decay: f64  # for a length of 1
    rings: i64
    radius_keys: i64_ptr  # by ring, but for the outermost
    radii: f64_ptr
    selves: i32_ptr
    own_lane: i32_ptr  # by vertex, from 1
    totals: f64_ptr  # by ring, total and lane
    level: f64_ptr  # by lane

    def __init__(
        self, plan: Plan, unit: Fraction, weights: Any, selves: Any, decay: f64, inner_radii: Any
    ) -> None:
        self.rings = len(inner_radii) + 1
        super().__init__(distance_kernel(plan), plan.lanes, WEIGHED_TOTALS * self.rings, unit)
        self.weights, self.selves, self.decay = (
            self.reals(weights),
            self.ints(selves),
            self.in_users_unit(decay),
        )
        self.radius_keys, self.radii = self.new_longs(self.rings), self.new_reals(self.rings)
        for ring, radius in enumerate(inner_radii, 1):
            is_real = isinstance(radius, float)
            self.radius_keys[ring] = bits_of(radius) if is_real else radius
            self.radii[ring] = real_of(bits_of(radius) + FLOAT_TIE) if is_real else radius
        self.own_lane, self.level = self.new_ints(plan.csr.vertices + 1) + 1, self.new_reals(self.lanes + 64)
        self.totals = self.new_reals(self.columns * self.lanes)

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        lane: i64
        memset(self.totals, 0, 8 * self.columns * self.lanes)
        for lane in range(self.used):
            self.own_lane[self.selves[self.first + lane]] = lane + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _add(self, lane: i64, weight: f64, distance: f64, decayed: f64) -> cython.void:
        ring: i64 = self.rings - 1
        while ring and distance > self.radii[ring]:
            ring -= 1
        lanes: i64 = self.lanes
        total: f64_ptr = self.totals + ring * WEIGHED_TOTALS * lanes + lane
        total[0] += weight
        total[lanes] += weight * distance
        total[2 * lanes] += weight / distance if distance else 0
        total[3 * lanes] = distance
        total[4 * lanes] += weight * decayed

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            if self.weights[vertices[i]] and not self.own_lane[vertices[i]]:
                decayed: f64 = falloff(self.decay * distances[i]) if self.decay else 1
                self._add(0, self.weights[vertices[i]], distances[i], decayed)

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        decayed: f64 = falloff(self.decay * depth)
        i: i64
        for i in range(count):
            own: i64 = self.own_lane[vertices[i]] - 1
            before: f64 = self.level[max(own, 0)]
            mask_weigh(masks + i * MASK_WORDS, self.weights[vertices[i]], self.level)
            if own >= 0:
                self.level[own] = before
        for i in range(self.used):
            if self.level[i]:
                self._add(i, self.level[i], depth, decayed)
                self.level[i] = 0

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        weight: f64 = self.weights[vertex]
        ring: i64 = 0
        if self.own_lane[vertex]:
            reached &= ~(cython.cast(u64, 1) << (self.own_lane[vertex] - 1))
        while reached and weight:
            inner: u64 = 0
            if ring + 1 < self.rings:
                inner = reached & row_within_radius(self.lanes, kind, row, self.radius_keys[ring + 1])
            totals: f64_ptr = self.totals + ring * WEIGHED_TOTALS * self.lanes
            row_weigh(kind, row, reached & ~inner, weight, self.decay, totals, self.lanes)
            reached, ring = inner, ring + 1

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        lanes: i64 = self.lanes
        lane: i64
        ring: i64
        for lane in range(self.used):
            self.own_lane[self.selves[self.first + lane]] = 0
            reach: f64 = 0
            farness: f64 = 0
            harmonic: f64 = 0
            farthest: f64 = 0
            gravity: f64 = 0
            for ring in range(self.rings - 1, -1, -1):
                total: f64_ptr = self.totals + ring * WEIGHED_TOTALS * lanes + lane
                reach, farness, harmonic = (
                    reach + total[0],
                    farness + total[lanes],
                    harmonic + total[2 * lanes],
                )
                farthest, gravity = max(farthest, total[3 * lanes]), gravity + total[4 * lanes]
                row: f64_ptr = self.rows + lane * self.columns + ring * WEIGHED_TOTALS
                row[0], row[1], row[2] = (
                    reach,
                    self.in_users_unit(farness),
                    harmonic * self.below / self.above,
                )
                row[3], row[4] = self.in_users_unit(farthest), gravity
