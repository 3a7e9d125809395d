"""Unweighted betweenness from up to 32 sources at once, one in each vector lane.

Brandes's two sweeps (2001), with breadth-first searches that share their reading of the graph (Then et al.,
2014). A *visit* is a vertex with the lanes that first reach it at one level; a *link* is an arc with the
lanes that follow it from a visit to the next level. Sources that lie close together make few of each.

The search touches only masks, and lists the links. Path counts then flow along that list, and shares flow
back, with one row of each for a vertex. A batch costs O(arcs of its visits).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.brandes.kernels.hop_lanes import (
    AHEAD,
    row_clear,
    row_dot,
    row_gather,
    row_spread,
    row_start,
    row_sum,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u32, u32_ptr
from cython.cimports.mpigraph.core.machine import count_ones, prefetch
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.workspace import aligned_zeros

_NEAR_VERTICES = 5000  # whose rows stay in a core's own cache
_CACHED_VERTICES = 100_000  # and in the shared one


def _room(items: int) -> int:
    return max(6 * items, min(16 * items, 1 << 20)) + 64


@cython.final
@cython.cclass
class HopKernel(Workspace):
    """One worker's workspace."""

    offsets: i64_ptr
    heads: i32_ptr
    cover: i32_ptr
    covered_from: i64_ptr
    copies: f64_ptr
    demand: f64_ptr
    arrival: f64_ptr
    sources: i32_ptr
    weight: f64_ptr
    credit: f64_ptr
    tally: Tally
    lanes: cython.int
    edges: cython.bint
    has_arrivals: cython.bint
    is_far: cython.int
    max_depth: i64
    vertices: i64
    visit_room: i64
    link_room: i64

    seen: u32_ptr  # by vertex: the lanes that have reached it
    offered: u32_ptr  # and that do so at the level in hand
    counts: u8_ptr
    shares: f64_ptr
    reached: i32_ptr  # each vertex once
    frontier: i32_ptr
    tail: i32_ptr  # by visit that has links
    links_from: i64_ptr
    link_head: i32_ptr
    link_lanes: u32_ptr
    link_arc: i64_ptr
    lane_weight: f64_ptr
    largest: f64_ptr  # a vector of the largest counts
    wide: cython.bint  # counts are doubles, not floats
    stay_wide: cython.int
    visits: i64
    tails: i64
    first_tails: i64  # those of the sources themselves
    reach: i64

    def __init__(self, batches: Any, tally: Tally) -> None:
        graph = batches.graph
        n, lanes = graph.csr.vertices, batches.lanes
        self.offsets, self.heads = self.longs(graph.csr.offsets), self.ints(graph.csr.heads)
        if batches.covers is not None:
            self.cover, self.covered_from = self.ints(batches.covers[0]), self.longs(batches.covers[1])
        self.copies, self.demand = self.reals(graph.copies), self.reals(graph.demand)
        self.arrival, self.has_arrivals = self.reals(graph.arrival), graph.arrival.any() and not graph.edges
        self.sources, self.weight = self.ints(batches.sources), self.reals(batches.weight)
        self.credit = self.reals(batches.credit)
        self.tally, self.lanes, self.edges, self.vertices = tally, lanes, graph.edges, n
        self.max_depth = n if graph.cutoff is None else min(graph.cutoff, n)
        self.is_far = (n > _NEAR_VERTICES) + (n > _CACHED_VERTICES)
        self.visit_room, self.link_room = _room(n), _room(len(graph.csr.heads))
        self.seen = cython.cast(u32_ptr, self.ints(np.zeros(2 * n, np.int32)))
        self.offered = self.seen + self.vertices
        self.counts = self.raw(aligned_zeros(n * lanes, np.float64))
        self.shares = self.reals(aligned_zeros(n * lanes, np.float64))
        self.reached, self.frontier = (
            self.ints(np.empty(n + 1, np.int32)),
            self.ints(np.empty(n + 1, np.int32)),
        )
        self.tail = self.ints(np.zeros(self.visit_room + n + 2 * AHEAD, np.int32)) + AHEAD
        self.links_from = self.longs(np.zeros(self.visit_room + n + 1, np.int64))
        self.link_head = self.ints(np.zeros(self.link_room + 2 * AHEAD, np.int32)) + AHEAD
        self.link_lanes = (
            cython.cast(u32_ptr, self.ints(np.zeros(self.link_room + 2 * AHEAD, np.int32))) + AHEAD
        )
        self.link_arc = self.longs(np.empty(self.link_room + 1 if graph.edges else 1, np.int64))
        self.lane_weight, self.largest = (
            self.reals(aligned_zeros(32, np.float64)),
            self.reals(aligned_zeros(8, np.float64)),
        )

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        with cython.nogil:
            while first < last and self._batch(first, min(last - first, self.lanes)):
                first += self.lanes
        return int(min(first, last))

    def probe(self, first: i64, last: i64) -> tuple[int, int]:
        """Search a batch. Returns its visits, and those of one-source searches."""
        with cython.nogil:
            fits: cython.bint = self._search(first, last - first)
        alone: i64 = 0
        i: i64
        for i in range(self.reach):
            alone += count_ones(self.seen[self.reached[i]]) * fits
            self.seen[self.reached[i]] = 0
        return int(self.visits), alone

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.bint:
        fits: cython.bint = self._search(first, used)
        i: i64
        if fits:  # floats are exact or refused, so this guess changes the time alone
            self.stay_wide -= self.stay_wide > 0
            self.wide = self.stay_wide > 0
            fits = self._count_paths(first, used)
            if not fits and not self.wide:
                self.wide, self.stay_wide = True, 16
                fits = self._count_paths(first, used)
        if fits:
            self._accumulate(first)
            if self.has_arrivals:
                self._add_arrivals(first, used)
        for i in range(self.reach):
            self.seen[self.reached[i]] = 0
        return fits

    @cython.cfunc
    @cython.nogil
    def _search(self, first: i64, used: i64) -> cython.bint:
        """False if the links outgrow their room."""
        width: i64 = used
        depth: i64 = 0
        lane: i64
        for lane in range(used):
            self.frontier[lane] = self.reached[lane] = self.sources[first + lane]
            self.offered[self.frontier[lane]] = self.seen[self.frontier[lane]] = cython.cast(u32, 1) << lane
        self.visits, self.reach, self.tails, self.first_tails = used, used, 0, 0
        while width and depth < self.max_depth:
            first_link: i64 = self.links_from[self.tails]
            fits: cython.bint = self.tails <= self.visit_room and self._find_links(width)
            self._retire(width)
            if not fits:
                return False
            self.first_tails = self.first_tails if depth else self.tails
            width = self._next_level(first_link, self.links_from[self.tails])
            self.visits += width
            depth += 1
        self._retire(width)
        return True

    @cython.cfunc
    @cython.nogil
    def _retire(self, width: i64) -> cython.void:
        i: i64
        for i in range(width):
            self.offered[self.frontier[i]] = 0

    @cython.cfunc
    @cython.nogil
    def _find_links(self, width: i64) -> cython.bint:
        """List the heads that are new to some lane. Each is stored, and kept only by moving the cursor."""
        offsets, heads, seen, frontier = self.offsets, self.heads, self.seen, self.frontier
        link_head, link_lanes = self.link_head, self.link_lanes
        edges: cython.bint = self.edges
        tails: i64 = self.tails
        cursor: i64 = self.links_from[tails]
        visit: i64
        arc: i64
        for visit in range(width):
            if self.is_far and visit + 8 < width:
                prefetch(offsets + frontier[visit + 8])
                prefetch(heads + offsets[frontier[visit + 4]])
            lanes: u32 = self.offered[frontier[visit]]
            first_arc: i64 = offsets[frontier[visit]]
            last_arc: i64 = offsets[frontier[visit] + 1]
            if self.cover != cython.NULL:
                hub: i32 = self.cover[frontier[visit]]
                is_covered: cython.bint = not lanes & ~(seen[hub] & ~self.offered[hub])
                last_arc = self.covered_from[frontier[visit]] if is_covered else last_arc
            before: i64 = cursor
            if cursor + last_arc - first_arc >= self.link_room:
                return False
            for arc in range(first_arc, last_arc):
                head: i32 = heads[arc]
                fresh: u32 = lanes & ~seen[head]
                link_head[cursor], link_lanes[cursor] = head, fresh
                if edges:
                    self.link_arc[cursor] = arc
                cursor += fresh != 0
            self.tail[tails], self.links_from[tails + 1] = frontier[visit], cursor
            tails += cursor > before
        self.tails = tails
        return True

    @cython.cfunc
    @cython.nogil
    def _next_level(self, first_link: i64, last_link: i64) -> i64:
        """Make the links' heads the frontier. Returns its width."""
        link_head, link_lanes = self.link_head, self.link_lanes
        offered, seen, frontier = self.offered, self.seen, self.frontier
        width: i64 = 0
        reach: i64 = self.reach
        i: i64
        for i in range(first_link, last_link):
            v: i32 = link_head[i]
            before: u32 = offered[v]
            frontier[width], offered[v] = v, before | link_lanes[i]
            width += before == 0
        if 24 * width > self.vertices:  # in the order of the rows, they are read as a stream
            width = 0
            for i in range(self.vertices):
                frontier[width] = i
                width += offered[i] != 0
        for i in range(width):
            v = frontier[i]
            before = seen[v]
            seen[v], self.reached[reach] = before | offered[v], v
            reach += before == 0
        self.reach = reach
        return width

    @cython.cfunc
    @cython.nogil
    def _counts_of(self, v: i64) -> u8_ptr:
        return self.counts + (v * self.lanes << (2 + self.wide))

    @cython.cfunc
    @cython.nogil
    def _count_paths(self, first: i64, used: i64) -> cython.bint:
        """And give each vertex the share that a path delivers there. False if counts outgrow their type."""
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        links_from = self.links_from
        most: f64 = 0
        i: i64
        if 2 * self.reach > self.vertices:
            self._sort_reached()
        for i in range(self.reach):
            row_clear(lanes, wide, self._counts_of(self.reached[i]))
        for i in range(used):
            self.lane_weight[i] = self.weight[first + i]
            if wide:
                cython.cast(f64_ptr, self._counts_of(self.sources[first + i]))[i] = 1
            else:
                cython.cast(cython.p_float, self._counts_of(self.sources[first + i]))[i] = 1
        for i in range(self.tails):
            v: i64 = self.tail[i]
            copies: f64 = self.copies[v] if i >= self.first_tails else 1
            count: i64 = links_from[i + 1] - links_from[i]
            row_spread(
                lanes,
                wide,
                self.counts,
                v,
                copies,
                self.link_head + links_from[i],
                self.link_lanes + links_from[i],
                count,
                self.is_far,
            )
        for i in range(self.reach):
            v = self.reached[i]
            row_start(
                lanes,
                wide,
                self._counts_of(v),
                self.lane_weight,
                self.demand[v],
                self.shares + v * lanes,
                self.largest,
            )
        for i in range(8):
            most, self.largest[i] = max(most, self.largest[i]), 0
        return most < (1e250 if wide else 16777216.0)

    @cython.cfunc
    @cython.nogil
    def _sort_reached(self) -> cython.void:
        reach: i64 = 0
        v: i64
        for v in range(self.vertices):
            self.reached[reach] = v
            reach += self.seen[v] != 0

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, first: i64) -> cython.void:
        """From the deepest level up. A vertex's share grows by what each path to it goes on to carry."""
        link_head, link_lanes = self.link_head, self.link_lanes
        links_from, shares = self.links_from, self.shares
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        i: i64
        link: i64
        for i in range(self.tails - 1, -1, -1):
            v: i64 = self.tail[i]
            count: i64 = links_from[i + 1] - links_from[i]
            through: f64 = row_gather(
                lanes,
                wide,
                self._counts_of(v),
                shares,
                v,
                self.copies[v],
                link_head + links_from[i],
                link_lanes + links_from[i],
                count,
                self.is_far,
            )
            if self.edges:
                for link in range(links_from[i], links_from[i + 1]):
                    share: f64_ptr = shares + cython.cast(i64, link_head[link]) * lanes
                    self.tally.add(
                        self.link_arc[link], row_dot(lanes, wide, self._counts_of(v), share, link_lanes[link])
                    )
            elif i >= self.first_tails:
                self.tally.add(v, through)
            else:
                source: i64 = first + count_ones(link_lanes[links_from[i]] - 1)
                self.tally.add(v, self.credit[source] * (through / self.weight[source]))

    @cython.cfunc
    @cython.nogil
    def _add_arrivals(self, first: i64, used: i64) -> cython.void:
        i: i64
        for i in range(used):
            self.seen[self.sources[first + i]] ^= (
                cython.cast(u32, 1) << i
            )  # a source does not arrive at itself
        for i in range(self.reach):
            v: i32 = self.reached[i]
            if self.arrival[v]:
                self.tally.add(v, self.arrival[v] * row_sum(self.lane_weight, self.seen[v]))
