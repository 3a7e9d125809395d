"""Unweighted betweenness from up to 32 sources at once, one in each vector lane.

plain.py with a row of numbers for each of its numbers, and a mask of lanes on each link. `Levels` lists the
links. Path counts flow along that list, and coefficients flow back. A batch costs O(arcs of its visits).
"""

import cython
from cython.cimports.mpigraph.brandes.kernels.hop_fringe import FringePass
from cython.cimports.mpigraph.brandes.kernels.hop_lanes import (
    LaneRows,
    row_check,
    row_clear_counts,
    row_count_one,
    row_gather,
    row_gather_flows,
    row_spread,
    row_start,
    weight_of,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.decay import falloff
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u32
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.levels import Levels

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.core.rearrange import same_arcs
from mpigraph.engine.plans import Plan

_NEAR_VERTICES, _CACHED_VERTICES = 1500, 100_000  # whose rows stay in the core's cache, or the shared one


@cython.final
@cython.cclass
class HopKernel(Workspace):
    """One worker's workspace."""

    levels: Levels
    fringe: FringePass
    tally: Tally
    rows: LaneRows
    offsets: i64_ptr
    copies: f64_ptr
    target_weights: f64_ptr
    arrival_weights: f64_ptr
    sources: i32_ptr
    search_weights: f64_ptr
    endpoint_weights: f64_ptr
    scores_arcs: cython.bint
    decay: f64  # for each hop
    flows: f64_ptr  # for edge scores: by arc of the levels' graph, for the chunk
    slots: i64_ptr  # and the plan's number of that arc, if it is another
    has_arrivals: cython.bint
    has_fringe: cython.bint
    stay_wide: cython.int  # batches until narrower counts are tried again

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        fringe = plan.pruned and plan.pruned.fringe
        n: i64 = len(plan.csr.offsets) - 1
        lanes: i64 = plan.lanes
        self.levels, self.tally, self.scores_arcs = Levels(plan), tally, plan.scores_arcs
        self.fringe, self.has_fringe = FringePass(plan, scoring, fringe) if fringe else None, bool(fringe)
        self.offsets, self.sources = self.levels.offsets, self.ints(plan.sources)
        self.copies = self.reals_or(scoring.copies, n, 1)
        self.target_weights = self.reals_or(scoring.target_weights, n, 1)
        self.arrival_weights = self.reals_or(scoring.arrival_weights, n, 0)
        self.has_arrivals = scoring.arrival_weights is not None and not self.scores_arcs
        self.search_weights = self.reals_or(scoring.search_weights, len(plan.sources), 1)
        self.endpoint_weights = self.reals_or(scoring.endpoint_weights, len(plan.sources), 0)
        self.decay = scoring.pair_weights.decay if scoring.pair_weights else 0
        self.rows.lanes, self.rows.is_far, self.rows.is_near = lanes, n > _CACHED_VERTICES, n < _NEAR_VERTICES
        if self.scores_arcs:
            self.flows = self.new_reals(self.offsets[n])
        if self.scores_arcs and plan.pruned:
            self.slots = self.longs(same_arcs(plan.csr, plan.pruned.core))
        self.rows.sigma = self.scratch(8 * n * lanes)
        self.rows.coefficients = cython.cast(f64_ptr, self.scratch(8 * n * lanes))
        self.rows.weights, self.rows.alarm = self.new_reals(32), self.new_ints(16)

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        with cython.nogil:
            while first < last and self._batch(first, min(last - first, self.rows.lanes)):
                first += self.rows.lanes
            if self.scores_arcs:
                self.tally.add_and_clear(self.slots, self.flows, self.offsets[self.levels.num_vertices])
            if self.scores_arcs and self.has_fringe:
                self.fringe.hand_in_flows(self.tally)
        return int(min(first, last))

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.bint:
        fits: cython.bint = self.levels.search(self.sources + first, used)
        # Counts are exact or refused, so the guess at their size changes the time alone.
        self.stay_wide -= self.stay_wide > 0
        if not self.stay_wide:
            self.rows.size = 64 // self.rows.lanes
        while fits and not self._count_paths(first, used):
            fits = self.rows.size < 8
            self.rows.size, self.stay_wide = min(2 * self.rows.size, 8), 16
        if fits:
            self._start_coefficients()
            self._accumulate(first)
            if self.has_fringe:
                self.fringe.add_ends(
                    self.tally, self.rows, self.sources + first, self.endpoint_weights + first, used
                )
            if self.has_arrivals:
                self._add_arrivals(first, used)
        self.levels.forget()
        return fits

    @cython.cfunc
    @cython.nogil
    def _count_paths(self, first: i64, used: i64) -> cython.bint:
        """False if the counts outgrow their size."""
        rows: LaneRows = self.rows
        reached, tail, link_count = self.levels.reached, self.levels.tail, self.levels.link_count
        heads, lanes = self.levels.link_head, self.levels.link_lanes
        alarm: i32 = 0
        i: i64
        for i in range(self.levels.reach):
            row_clear_counts(rows, reached[i])
        for i in range(used):
            rows.weights[i] = self.search_weights[first + i]
            row_count_one(rows, self.sources[first + i], i)
        for i in range(self.levels.tails):
            copies: f64 = self.copies[tail[i]] if i >= self.levels.first_tails else 1
            count: i64 = link_count[i]
            row_spread(rows, tail[i], copies, heads, lanes, count)
            heads, lanes = heads + count, lanes + count
        for i in range(self.levels.reach):
            row_check(rows, reached[i])
        if self.has_fringe:
            self.fringe.serve(self.levels, rows, self.sources + first, used)
        for i in range(16):
            alarm, rows.alarm[i] = alarm | rows.alarm[i], 0
        return not alarm

    @cython.cfunc
    @cython.nogil
    def _start_coefficients(self) -> cython.void:
        """Give each vertex the weight that a path delivers there, and to the fringe beyond."""
        rows: LaneRows = self.rows
        i: i64
        for i in range(self.levels.reach):
            v: i32 = self.levels.reached[i]
            if self.has_fringe:
                to_fringe: f64 = row_start(rows, v, self.target_weights[v], self.copies[v], True)
                if not self.scores_arcs:
                    self.tally.add(v, to_fringe)
            else:
                row_start(rows, v, self.target_weights[v], 1, False)

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, first: i64) -> cython.void:
        """From the deepest level up. A coefficient grows by what each path to it goes on to carry.

        With decay it fades by a `step` on each link. The way from the source to the link is a `scale`.
        """
        rows: LaneRows = self.rows
        heads, lanes, places = self.levels.link_head, self.levels.link_lanes, self.levels.link_place
        start: i64 = self.levels.links
        depth: i64 = self.levels.levels - 1
        step: f64 = falloff(self.decay)
        scale: f64 = falloff(self.decay * (depth + 1))
        i: i64
        for i in range(self.levels.tails - 1, -1, -1):
            while self.decay and i < self.levels.level_starts[depth]:
                depth, scale = depth - 1, falloff(self.decay * depth)
            v: i64 = self.levels.tail[i]
            count: i64 = self.levels.link_count[i]
            start -= count
            if self.scores_arcs:
                flows: f64_ptr = self.flows + self.offsets[v]
                row_gather_flows(
                    rows, v, heads + start, lanes + start, places + start, count, step, scale, flows
                )
                continue
            through: f64 = scale * row_gather(
                rows, v, step * self.copies[v], heads + start, lanes + start, count
            )
            if i >= self.levels.first_tails:
                self.tally.add(v, through)
            else:
                source: i64 = first + trailing_zeros(lanes[start])
                self.tally.add(v, self.endpoint_weights[source] * (through / self.search_weights[source]))

    @cython.cfunc
    @cython.nogil
    def _add_arrivals(self, first: i64, used: i64) -> cython.void:
        seen = self.levels.seen
        i: i64
        for i in range(used):  # a source does not arrive at itself
            seen[self.sources[first + i]] ^= cython.cast(u32, 1) << i
        for i in range(self.levels.reach):
            v: i32 = self.levels.reached[i]
            if self.arrival_weights[v]:
                self.tally.add(v, self.arrival_weights[v] * weight_of(self.rows, seen[v]))
