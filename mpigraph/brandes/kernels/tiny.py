"""Unweighted betweenness in components of up to 64 vertices, from 8 sources at once.

plain.py as products with the adjacency matrix: each level takes every arc, whether a lane follows it or not.
That is more arithmetic than a search, but a search of so few vertices spends its time on wrong branches.
"""

import cython
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.tiny_lanes import (
    TINY_LANES,
    row_sum,
    rows_along,
    rows_flow,
    rows_keep_new,
    rows_settle,
)
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan

_MOST = cython.declare(i64, 64)  # vertices
_ROW_BYTES = cython.declare(i64, 8 * TINY_LANES)


@cython.final
@cython.cclass
class TinyKernel(Workspace):
    """It serves no twins, arrivals or endpoints."""

    tally: Tally
    offsets: i64_ptr
    heads: i32_ptr
    sources: i32_ptr
    search_weights: f64_ptr
    target_weights: f64_ptr
    source_at: i32_ptr  # by vertex: its place in `sources` plus one, until it is done
    place: u8_ptr  # by vertex: in the component, plus one
    deepest: i64
    scores_arcs: cython.bint

    size: i64  # of the component in hand
    arcs: i64
    members: i32[65]
    member_weights: cython.double[64]
    tails: i32_ptr
    own_heads: i32_ptr
    weights: f64_ptr  # by lane
    levels: f64_ptr  # by depth and place: a row of the counts of the lanes that reach it there
    sigma: f64_ptr
    coefficients: f64_ptr
    scores: f64_ptr
    flows: f64_ptr  # by arc

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        n = plan.csr.num_vertices
        count: i64 = len(plan.sources)
        most: i64 = min(n, _MOST)
        most_arcs: i64 = min(len(plan.csr.heads), most * most)
        self.tally, self.scores_arcs = tally, plan.scores_arcs
        self.offsets, self.heads = self.longs(plan.csr.offsets), self.ints(plan.csr.heads)
        self.sources, self.search_weights = (
            self.ints(plan.sources),
            self.reals_or(scoring.search_weights, count, 1),
        )
        self.target_weights, self.source_at, self.place = (
            self.reals_or(scoring.target_weights, n, 1),
            self.new_ints(n),
            self.new_bytes(n),
        )
        self.deepest = most if plan.cutoff is None else min(plan.cutoff, most)
        self.tails, self.own_heads = self.new_ints(most_arcs + 1), self.new_ints(most_arcs + 1)
        rows: i64 = 1 + (most + 4) * most + most_arcs * self.scores_arcs
        self.weights = cython.cast(f64_ptr, self.scratch(rows * _ROW_BYTES))
        self.sigma = self.weights + TINY_LANES
        self.coefficients, self.scores = self.sigma + most * TINY_LANES, self.sigma + 2 * most * TINY_LANES
        self.levels = self.sigma + 3 * most * TINY_LANES
        self.flows = self.levels + (most + 1) * most * TINY_LANES
        i: i64
        for i in range(count):
            self.source_at[self.sources[i]] = i + 1

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1. Returns the first that reaches too many vertices, or `last`."""
        with cython.nogil:
            while first < last:
                if self.source_at[self.sources[first]]:
                    if not self._take_up(self.sources[first]):
                        break
                    self._score_members(first, last)
                first += 1
        return int(first)

    @cython.cfunc
    @cython.nogil
    def _take_up(self, source: i32) -> cython.bint:
        """List all that the source reaches, and the arcs there. False if that is too much."""
        members, place, heads = self.members, self.place, self.heads
        size: i64 = 1
        arcs: i64 = 0
        front: i64 = 0
        arc: i64
        members[0], place[source] = source, 1
        while front < size <= _MOST:
            self.member_weights[front] = self.target_weights[members[front]]
            for arc in range(self.offsets[members[front]], self.offsets[members[front] + 1]):
                if size > _MOST:
                    break
                known: i64 = place[heads[arc]]
                members[size] = heads[arc]
                size += not known
                place[heads[arc]] = known = known if known else size
                self.tails[arcs], self.own_heads[arcs] = front, known - 1
                arcs += 1
            front += 1
        for front in range(size):
            place[members[front]] = 0
        self.size, self.arcs = size, arcs
        return size <= _MOST

    @cython.cfunc
    @cython.nogil
    def _score_members(self, first: i64, last: i64) -> cython.void:
        """Those that are among the sources first to last - 1."""
        i: i64 = 0
        arc: i64
        memset(self.scores, 0, self.size * _ROW_BYTES)
        memset(self.flows, 0, self.arcs * self.scores_arcs * _ROW_BYTES)
        while i < self.size:
            lane: i64 = 0
            memset(self.levels, 0, self.size * _ROW_BYTES)
            memset(self.weights, 0, _ROW_BYTES)
            while i < self.size and lane < TINY_LANES:
                if first < self.source_at[self.members[i]] <= last:
                    self.weights[lane] = self.search_weights[self.source_at[self.members[i]] - 1]
                    self.levels[i * TINY_LANES + lane], self.source_at[self.members[i]] = 1, 0
                    lane += 1
                i += 1
            if lane:
                self._accumulate(self._count_paths())
        flow: i64 = 0
        for i in range(self.size):
            if not self.scores_arcs:
                self.tally.add(self.members[i], row_sum(self.scores, i))
                continue
            for arc in range(self.offsets[self.members[i]], self.offsets[self.members[i] + 1]):
                self.tally.add(arc, row_sum(self.flows, flow))
                flow += 1

    @cython.cfunc
    @cython.nogil
    def _level(self, depth: i64) -> f64_ptr:
        return self.levels + depth * self.size * TINY_LANES

    @cython.cfunc
    @cython.nogil
    def _count_paths(self) -> i64:
        """Returns the last depth."""
        depth: i64
        memcpy(self.sigma, self.levels, self.size * _ROW_BYTES)
        for depth in range(self.deepest):
            rows_along(
                self._level(depth + 1), self._level(depth), self.size, self.own_heads, self.tails, self.arcs
            )
            if not rows_keep_new(self._level(depth + 1), self.sigma, self.size):
                return depth
        return self.deepest

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, depth: i64) -> cython.void:
        coefficients, spare = self.coefficients, self.sigma
        memset(coefficients, 0, self.size * _ROW_BYTES)
        while depth:
            rows_settle(
                coefficients, self.scores, self._level(depth), self.weights, self.member_weights, self.size
            )
            depth -= 1
            if self.scores_arcs:
                rows_flow(self.flows, self._level(depth), coefficients, self.tails, self.own_heads, self.arcs)
            if depth:
                rows_along(spare, coefficients, self.size, self.tails, self.own_heads, self.arcs)
                coefficients, spare = spare, coefficients
