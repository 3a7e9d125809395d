"""Picks the distances of listed pairs out of a batch of searches."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.distances.lanes import MASK_WORDS, lane_distance
from cython.cimports.mpigraph.engine.search.chains import Chains

from mpigraph.core.csr import Csr
from mpigraph.engine.distances import distance_kernel
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class PairPicker(Collector):
    """`pairs` has a row of targets for each of the plan's sources. Returns a row for each pair."""

    chains: Chains

    def __init__(self, plan: Plan, pairs: Csr) -> None:
        super().__init__(distance_kernel(plan), plan, 0)
        self.chains = Chains(pairs, plan.csr.num_vertices)

    def __call__(self, first: i64, last: i64) -> Any:
        count: i64 = self.chains.offsets[last] - self.chains.offsets[first]
        return self.collect(first, last, np.full((count, 1), np.inf))

    @cython.cfunc
    @cython.nogil
    def start(self) -> cython.void:
        self.chains.link(self.first, self.used)
        self.goals, self.goal_count = self.chains.targets, self.chains.count

    @cython.cfunc
    @cython.nogil
    def take_search(self, vertices: i32_ptr, distances: f64_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            pair: i32 = self.chains.chain_at[vertices[i]]
            while pair:
                self.rows[pair - 1] = self.in_users_unit(distances[i])
                pair = self.chains.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def take_level(self, vertices: i32_ptr, masks: u64_ptr, count: i64, depth: i64) -> cython.void:
        i: i64
        for i in range(count):
            pair: i32 = self.chains.chain_at[vertices[i]]
            while pair:
                lane: i32 = self.chains.lane_of[pair]
                if masks[i * MASK_WORDS + (lane >> 6)] >> (lane & 63) & 1:
                    self.rows[pair - 1] = self.in_users_unit(depth)
                pair = self.chains.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def take_row(self, vertex: i32, kind: cython.int, row: u8_ptr, reached: u64) -> cython.void:
        pair: i32 = self.chains.chain_at[vertex]
        while pair:
            if reached >> self.chains.lane_of[pair] & 1:
                self.rows[pair - 1] = self.in_users_unit(lane_distance(kind, row, self.chains.lane_of[pair]))
            pair = self.chains.next_pair[pair]

    @cython.cfunc
    @cython.nogil
    def finish(self) -> cython.void:
        self.chains.unlink()
        self.rows += self.goal_count
