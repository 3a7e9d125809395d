"""Serves the fringe, which the search by hops leaves out: the vertices that lie inside no shortest path.

Once the paths to all others are counted, a fringe vertex takes its counts from the nearest of its *feeders*,
and hands its share straight back. So it has no rows, and its arcs are read once, not at each level.
"""

import cython
import numpy as np
from cython.cimports.mpigraph.brandes.kernels.hop_lanes import (
    LaneRows,
    row_clear_shares,
    row_serve,
    weight_of,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, u32
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.level_lanes import AHEAD, mask_nearest
from cython.cimports.mpigraph.engine.search.levels import Levels

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.core.rearrange import inverse, same_arcs
from mpigraph.engine.plans import Plan
from mpigraph.engine.search.fringe import Fringe


@cython.final
@cython.cclass
class FringePass(Workspace):
    def __init__(self, plan: Plan, scoring: Scoring, fringe: Fringe) -> None:
        n = plan.csr.num_vertices
        self.ahead_offsets, self.ahead = self.longs(fringe.ahead.offsets), self.ints(fringe.ahead.heads)
        self.feeder_offsets = self.longs(fringe.feeders.offsets)
        self.feeders = self.ints(np.append(fringe.feeders.heads, np.zeros(AHEAD, np.int32)))
        self.members, self.size = self.ints(fringe.members), len(fringe.members)
        self.row_of = self.ints(inverse(fringe.members, n))
        self.all_rows = self.ints(np.arange(self.size, dtype=np.int32))
        self.broad_reach = fringe.inner // 2
        self.target_weights = self.reals_or(scoring.target_weights, n, 1)
        self.arrival_weights = self.reals_or(scoring.arrival_weights, n, 0)
        self.has_arrivals = scoring.arrival_weights is not None and not plan.scores_arcs
        if scoring.copies is not None:
            self.copies = self.reals(scoring.copies)
        if plan.scores_arcs:
            slots = same_arcs(plan.csr, fringe.ahead)
            self.ahead_slots, self.feeder_slots = self.longs(slots), self.longs(slots[fringe.feeder_arcs])
            self.flows, self.new_flows = self.new_reals(len(slots)), self.new_reals(len(slots))
        self.nearby = self.new_ints(n + 1)
        self.barred, self.lanes, self.masks = self.new_masks(n), self.new_masks(n), self.new_masks(n)

    @cython.cfunc
    @cython.nogil
    def serve(self, levels: Levels, rows: LaneRows, sources: i32_ptr, used: i64) -> cython.void:
        """Make each reached row of coefficients the sum of those that the fringe hands back."""
        feeders, offsets, masks = self.feeders, self.feeder_offsets, self.masks
        i: i64
        for i in range(levels.reach):
            row_clear_shares(rows, levels.reached[i])
        if levels.reach > self.broad_reach:
            self.served, self.count = self.all_rows, self.size
        else:
            self.served, self.count = self.nearby, self._list_nearby(levels)
        self._flip_bars(sources, used)
        for i in range(self.count):
            row: i64 = self.served[i]
            v: i32 = self.members[row]
            tails: i32_ptr = feeders + offsets[row]
            count: i64 = offsets[row + 1] - offsets[row]
            self.lanes[i] = mask_nearest(levels.nearness, tails, count, ~self.barred[v], masks)
            if self.lanes[i]:
                flows: f64_ptr = self.new_flows + offsets[row] if self.flows != cython.NULL else self.flows
                row_serve(rows, self.target_weights[v], self.copies, tails, masks, count, flows)
        self._flip_bars(sources, used)

    @cython.cfunc
    @cython.nogil
    def add_ends(
        self, tally: Tally, rows: LaneRows, sources: i32_ptr, endpoint_weights: f64_ptr, used: i64
    ) -> cython.void:
        """Add the scores that no link carries: arrivals at the fringe, and the sources' as endpoints."""
        i: i64
        arc: i64
        for i in range(used):
            for arc in range(self.ahead_offsets[sources[i]], self.ahead_offsets[sources[i] + 1]):
                v: i32 = self.ahead[arc]
                if self.flows != cython.NULL:
                    tally.add(self.ahead_slots[arc], rows.weights[i] * self.target_weights[v])
                    continue
                tally.add(sources[i], endpoint_weights[i] * self.target_weights[v])
                tally.add(v, rows.weights[i] * self.arrival_weights[v])
        if self.flows != cython.NULL:  # the counts have proved wide enough
            for i in range(self.count):
                row: i64 = self.served[i]
                if self.lanes[i] != 0:
                    for arc in range(self.feeder_offsets[row], self.feeder_offsets[row + 1]):
                        self.flows[arc] += self.new_flows[arc]
        if self.has_arrivals:
            for i in range(self.count):
                v = self.members[self.served[i]]
                if self.arrival_weights[v]:
                    tally.add(v, self.arrival_weights[v] * weight_of(rows, self.lanes[i]))

    @cython.cfunc
    @cython.nogil
    def hand_in_flows(self, tally: Tally) -> cython.void:
        tally.add_and_clear(self.feeder_slots, self.flows, self.feeder_offsets[self.size])

    @cython.cfunc
    @cython.nogil
    def _list_nearby(self, levels: Levels) -> i64:
        """Uses `barred` for its marks."""
        count: i64 = 0
        i: i64
        arc: i64
        for i in range(levels.reach):
            for arc in range(
                self.ahead_offsets[levels.reached[i]], self.ahead_offsets[levels.reached[i] + 1]
            ):
                v: i32 = self.ahead[arc]
                self.nearby[count] = self.row_of[v]
                count += not self.barred[v]
                self.barred[v] = 1
        for i in range(count):
            self.barred[self.members[self.nearby[i]]] = 0
        return count

    @cython.cfunc
    @cython.nogil
    def _flip_bars(self, sources: i32_ptr, used: i64) -> cython.void:
        i: i64
        arc: i64
        for i in range(used):
            lane: u32 = cython.cast(u32, 1) << i
            self.barred[sources[i]] ^= lane
            for arc in range(self.ahead_offsets[sources[i]], self.ahead_offsets[sources[i] + 1]):
                self.barred[self.ahead[arc]] ^= lane
