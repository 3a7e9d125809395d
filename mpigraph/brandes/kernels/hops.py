"""Unweighted betweenness from up to 32 sources at once, one in each vector lane.

Brandes's two sweeps (2001), with breadth-first searches that share their reading of the graph (Then et al.,
2014). A *visit* is a vertex with the lanes that first reach it at one level; a *link* is an arc that some
lane follows from a visit to one of the next level. Sources that lie close together make few of each.

Each visit has a row of path counts that is zero outside its lanes. So both sweeps add whole rows along the
links with no masks, and keep one end in registers. A batch costs O(arcs of its visits).
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.hop_lanes import (
    AHEAD,
    row_dot,
    row_gather,
    row_settle,
    row_spread,
    row_sum,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import (
    f64,
    f64_ptr,
    i32,
    i32_ptr,
    i64,
    i64_ptr,
    u8_ptr,
    u32,
    u32_ptr,
)
from cython.cimports.mpigraph.core.machine import count_ones, prefetch
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.workspace import aligned_zeros

DONE = cython.declare(cython.int, 0)
TOO_MANY_PATHS = cython.declare(cython.int, 1)
OUT_OF_ROOM = cython.declare(cython.int, 2)
NEAR_VISITS = cython.declare(cython.int, 1500)  # rows that stay in a core's own cache


def _room(items: int) -> int:
    return max(6 * items, min(16 * items, 1 << 20)) + 64


@cython.final
@cython.cclass
class HopKernel(Workspace):
    """One worker's workspace."""

    offsets: i64_ptr
    heads: i32_ptr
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
    max_depth: i64
    vertices: i64
    visit_room: i64
    link_room: i64

    seen: i32_ptr  # by vertex: the lanes that have reached it
    latest: i32_ptr  # by vertex: its latest visit, or -1
    score: f64_ptr  # by vertex, for this batch
    reached: i32_ptr  # each vertex once
    vertex: i32_ptr  # by visit
    mask: i32_ptr
    links_from: i64_ptr
    counts: u8_ptr
    link_head: i32_ptr  # by link: a visit
    link_arc: i64_ptr
    level_start: i32_ptr
    shares: f64_ptr  # rows for the visits of two levels
    lane_weight: f64_ptr
    alarm: i64_ptr
    wide: cython.bint  # counts are doubles, not floats
    stay_wide: cython.int
    levels: i64
    visits: i64
    links: i64
    reach: i64

    def __init__(self, batches: Any, tally: Tally) -> None:
        graph = batches.graph
        n, lanes = graph.csr.vertices, batches.lanes
        self.offsets, self.heads = self.longs(graph.csr.offsets), self.ints(graph.csr.heads)
        self.copies, self.demand = self.reals(graph.copies), self.reals(graph.demand)
        self.arrival, self.has_arrivals = self.reals(graph.arrival), graph.arrival.any()
        self.sources, self.weight = self.ints(batches.sources), self.reals(batches.weight)
        self.credit = self.reals(batches.credit)
        self.tally, self.lanes, self.edges, self.vertices = tally, lanes, graph.edges, n
        self.max_depth = n if graph.cutoff is None else min(graph.cutoff, n)
        self.visit_room, self.link_room = _room(n), _room(len(graph.csr.heads))
        self.seen = self.ints(np.zeros(n, np.int32))
        self.latest = self.ints(np.full(n, -1, np.int32))
        self.score = self.reals(np.zeros(n))
        self.reached = self.ints(np.empty(n + 1, np.int32))
        self.vertex = self.ints(np.empty(self.visit_room + n + 1, np.int32))
        self.mask = self.ints(np.empty(self.visit_room, np.int32))
        self.links_from = self.longs(np.zeros(self.visit_room + 1, np.int64))
        self.counts = self.raw(aligned_zeros(self.visit_room * lanes, np.float64))
        self.link_head = self.ints(np.empty(self.link_room + AHEAD, np.int32))
        self.link_arc = self.longs(np.empty(self.link_room + 1 if graph.edges else 1, np.int64))
        self.level_start = self.ints(np.zeros(n + 3, np.int32))
        self.shares = self.reals(aligned_zeros(2 * n * lanes, np.float64))
        self.lane_weight = self.reals(aligned_zeros(32, np.float64))
        self.alarm = self.longs(aligned_zeros(8, np.int64))

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        with cython.nogil:
            while first < last and self._batch(first, min(last - first, self.lanes)):
                first += self.lanes
        return int(min(first, last))

    def probe(self, first: i64, last: i64) -> tuple[int, int, int]:
        """Search a batch. Returns its visits, those of one-source searches, and if counts are wide."""
        with cython.nogil:
            found: cython.bint = self._search_exactly(first, last - first)
        alone: i64 = 0
        i: i64
        for i in range(self.reach if found else 0):
            alone += count_ones(cython.cast(u32, self.seen[self.reached[i]]))
        self._clear(self.vertex, self.visits)
        return int(self.visits), alone, int(self.wide)

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.bint:
        if not self._search_exactly(first, used):
            self._clear(self.vertex, self.visits)
            return False
        self._accumulate(first)
        if not self.edges:
            self._hand_in()
        self._clear(self.reached, self.reach)
        return True

    @cython.cfunc
    @cython.nogil
    def _search_exactly(self, first: i64, used: i64) -> cython.bint:
        # Narrow counts are exact or refused, so this guess changes the time alone.
        self.stay_wide -= self.stay_wide > 0
        self.wide = self.stay_wide > 0
        outcome: cython.int = self._search(first, used)
        if outcome == TOO_MANY_PATHS and not self.wide:
            self._clear(self.vertex, self.visits)
            self.wide, self.stay_wide = True, 16
            outcome = self._search(first, used)
        return outcome == DONE

    @cython.cfunc
    @cython.nogil
    def _row(self, visit: i64) -> u8_ptr:
        return self.counts + (visit * self.lanes << (2 + self.wide))

    @cython.cfunc
    @cython.nogil
    def _search(self, first: i64, used: i64) -> cython.int:
        lane: i64
        memset(self._row(0), 0, self._row(used) - self._row(0))
        memset(self.alarm, 0, 64)
        for lane in range(used):
            self.vertex[lane] = self.reached[lane] = self.sources[first + lane]
            self.mask[lane] = self.seen[self.vertex[lane]] = cython.cast(u32, 1) << lane
            self.lane_weight[lane] = self.weight[first + lane]
            if self.wide:
                cython.cast(f64_ptr, self._row(lane))[lane] = 1
            else:
                cython.cast(cython.p_float, self._row(lane))[lane] = 1
        self.visits, self.reach, self.links, self.levels = used, used, 0, 0
        start: i64 = 0
        while start < self.visits:
            end: i64 = self.visits
            self.levels += 1
            self.level_start[self.levels] = end
            if not self._find_links(start, end):
                return OUT_OF_ROOM
            self._open_visits(self.links_from[start])
            if self.visits > self.visit_room:
                return OUT_OF_ROOM
            if not self._count_paths(start, end):
                return TOO_MANY_PATHS
            start = end
        self.level_start[self.levels + 1] = self.visits
        return DONE

    @cython.cfunc
    @cython.nogil
    def _find_links(self, start: i64, end: i64) -> cython.bint:
        """List the heads that are new to some lane. Each is stored, and kept only by moving the cursor."""
        heads, seen, found = self.heads, self.seen, self.link_head
        offsets, vertex = self.offsets, self.vertex
        cursor: i64 = self.links
        far_end: i64 = end if end - start > NEAR_VISITS else 0
        visit: i64
        arc: i64
        for visit in range(start, end):
            if visit + 8 < far_end:
                prefetch(offsets + vertex[visit + 8])
                prefetch(heads + offsets[vertex[visit + 4]])
            lanes: i32 = self.mask[visit]
            first_arc: i64 = offsets[vertex[visit]]
            last_arc: i64 = offsets[vertex[visit] + 1] if self.levels <= self.max_depth else first_arc
            if cursor + last_arc - first_arc >= self.link_room:
                return False
            if self.edges:
                for arc in range(first_arc, last_arc):
                    found[cursor], self.link_arc[cursor] = heads[arc], arc
                    cursor += (lanes & ~seen[heads[arc]]) != 0
            else:
                for arc in range(first_arc, last_arc):
                    head: i32 = heads[arc]
                    found[cursor] = head
                    cursor += (lanes & ~seen[head]) != 0
            self.links_from[visit + 1] = cursor
        self.links = cursor
        return True

    @cython.cfunc
    @cython.nogil
    def _open_visits(self, first_link: i64) -> cython.void:
        """Give each new head one visit, and point the links at it."""
        found, latest, vertex = self.link_head, self.latest, self.vertex
        level: i32 = self.visits
        count: i32 = level
        link: i64
        for link in range(first_link, self.links):
            head: i32 = found[link]
            visit: i32 = latest[head]
            is_new: i32 = visit < level
            visit += (count - visit) & -is_new
            vertex[count] = head
            count += is_new
            latest[head] = found[link] = visit
        self.visits = count

    @cython.cfunc
    @cython.nogil
    def _count_paths(self, start: i64, end: i64) -> cython.bint:
        """Pass a level's counts on to the next. False if they outgrow their type."""
        masks: u32_ptr = cython.cast(u32_ptr, self.mask)
        alarm = self.alarm
        rows: u8_ptr = self._row(0)
        row_bytes: i64 = self._row(1) - rows
        links_from, link_head, vertex = self.links_from, self.link_head, self.vertex
        seen, reached, copies = self.seen, self.reached, self.copies
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        visit: i64
        memset(self._row(end), 0, self._row(self.visits) - self._row(end))
        is_far: cython.bint = self.visits - end > NEAR_VISITS
        memset(masks + end, 0, 4 * (self.visits - end))
        for visit in range(start, end):
            link: i64 = links_from[visit]
            count: i64 = links_from[visit + 1] - link
            row_spread(lanes, wide, rows, masks, visit, link_head + link, count, is_far)
        reach: i64 = self.reach
        for visit in range(end, self.visits):
            v: i32 = vertex[visit]
            before: u32 = seen[v]
            fresh: u32 = masks[visit] & ~before
            masks[visit], seen[v], reached[reach] = fresh, before | fresh, v
            reach += before == 0
            row_settle(lanes, wide, rows + visit * row_bytes, fresh, copies[v], alarm)
        self.reach = reach
        return not (alarm[0] | alarm[1] | alarm[2] | alarm[3] | alarm[4] | alarm[5] | alarm[6] | alarm[7])

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, first: i64) -> cython.void:
        """From the deepest level up. A visit's share is what each path that reaches it goes on to carry."""
        links_from, link_head, vertex = self.links_from, self.link_head, self.vertex
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        weights, here = self.lane_weight, self.shares
        below: f64_ptr = here + self.vertices * lanes
        level: i64
        visit: i64
        link: i64
        for level in range(self.levels - 1, -1, -1):
            start: i64 = self.level_start[level]
            end: i64 = self.level_start[level + 1]
            is_far: cython.bint = self.level_start[level + 2] - end > NEAR_VISITS
            for visit in range(start, end):
                v: i32 = vertex[visit]
                link = links_from[visit]
                through: f64 = row_gather(
                    lanes, wide, self._row(visit), below, end,
                    link_head + link, links_from[visit + 1] - link, is_far,
                    weights, self.demand[v], self.copies[v], here + (visit - start) * lanes,
                )  # fmt: skip
                if self.edges:
                    for link in range(links_from[visit], links_from[visit + 1]):
                        share: f64_ptr = below + (link_head[link] - end) * lanes
                        self.tally.add(self.link_arc[link], row_dot(lanes, wide, self._row(visit), share))
                elif level > 0:
                    self.score[v] += through
                else:
                    self.tally.add(v, self.credit[first + visit] * (through / weights[visit]))
                    self.seen[v] ^= self.mask[visit]  # a source does not arrive at itself
            here, below = below, here

    @cython.cfunc
    @cython.nogil
    def _hand_in(self) -> cython.void:
        i: i64
        for i in range(self.reach):
            v: i32 = self.reached[i]
            score: f64 = self.score[v] / self.copies[v]
            if self.has_arrivals:
                score += self.arrival[v] * row_sum(self.lane_weight, self.seen[v])
            self.tally.add(v, score)
            self.score[v] = 0

    @cython.cfunc
    @cython.nogil
    def _clear(self, vertices: i32_ptr, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            self.seen[vertices[i]] = 0
            self.latest[vertices[i]] = -1
