"""Picks the distances of listed pairs out of a batch of searches."""

from fractions import Fraction
from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import MASK_WORDS, lane_distance

from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plan import Plan


@cython.final
@cython.cclass
class PairPicker(Collector):
    """The plan's i-th source has the pairs `offsets[i]` to `offsets[i + 1]`. Returns a row for each pair.

    For a batch, the pairs that end at one vertex are chained. They count from 1, so 0 ends a chain.
    """

    offsets: i64_ptr
    targets: i32_ptr
    chain_at: i32_ptr  # by vertex
    next_pair: i32_ptr
    lane_of: i32_ptr

    def __init__(self, plan: Plan, unit: Fraction, offsets: Any, targets: Any) -> None:
        super().__init__(distance_kernel(plan), plan.lanes, 0, unit)
        self.offsets, self.targets = self.longs(offsets), self.ints(targets)
        self.chain_at = self.new_ints(plan.csr.vertices)
        self.next_pair, self.lane_of = self.new_ints(len(targets) + 1), self.new_ints(len(targets) + 1)

    def __call__(self, first: i64, last: i64) -> Any:
        return self.collect(first, last, np.full((self.offsets[last] - self.offsets[first], 1), np.inf))

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        offsets: i64_ptr = self.offsets + self.first
        lane: i64
        pair: i64
        self.goals, self.goal_count = self.targets + offsets[0], offsets[self.used] - offsets[0]
        for lane in range(self.used):
            for pair in range(offsets[lane] - offsets[0], offsets[lane + 1] - offsets[0]):
                self.lane_of[pair + 1], self.next_pair[pair + 1] = lane, self.chain_at[self.goals[pair]]
                self.chain_at[self.goals[pair]] = pair + 1

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            pair: i32 = self.chain_at[vertices[i]]
            while pair:
                self.rows[pair - 1] = self.in_users_unit(distances[i])
                pair = self.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        i: i64
        for i in range(count):
            pair: i32 = self.chain_at[vertices[i]]
            while pair:
                lane: i32 = self.lane_of[pair]
                if masks[i * MASK_WORDS + (lane >> 6)] >> (lane & 63) & 1:
                    self.rows[pair - 1] = self.in_users_unit(depth)
                pair = self.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        pair: i32 = self.chain_at[vertex]
        while pair:
            if reached >> self.lane_of[pair] & 1:
                self.rows[pair - 1] = self.in_users_unit(lane_distance(kind, row, self.lane_of[pair]))
            pair = self.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        pair: i64
        for pair in range(self.goal_count):
            self.chain_at[self.goals[pair]] = 0
        self.rows += self.goal_count
