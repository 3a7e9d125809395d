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
from cython.cimports.libc.math import rint
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.lanes import AHEAD, row_dot, row_gather, row_settle, row_spread, row_sum
from cython.cimports.mpigraph.brandes.tally import Tally
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    OutValues,
    Values,
    const_f64_ptr,
    const_i32_ptr,
    const_i64_ptr,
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
from cython.cimports.mpigraph.core.machine import prefetch

DONE = cython.declare(cython.int, 0)
TOO_MANY_PATHS = cython.declare(cython.int, 1)
OUT_OF_ROOM = cython.declare(cython.int, 2)
NEAR_VISITS = cython.declare(cython.int, 1500)  # rows that stay in a core's own cache


def _aligned(size: int) -> Any:
    """Zeroed bytes on a cache line. NumPy asks for huge pages, and untouched ones cost nothing."""
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size]


def _room(items: int) -> int:
    return max(6 * items, min(16 * items, 1 << 20)) + 64


@cython.final
@cython.cclass
class BatchKernel:
    """One worker's workspace."""

    offsets: Longs
    heads: Ints
    copies: Values
    demand: Values
    arrival: Values
    sources: Ints
    weight: Values
    credit: Values
    tally: Tally
    lanes: cython.int
    edges: cython.bint
    has_arrivals: cython.bint
    max_depth: i64

    seen: OutInts  # by vertex: the lanes that have reached it
    latest: OutInts  # by vertex: its latest visit, or -1
    score: OutValues  # by vertex, for this batch
    reached: OutInts  # each vertex once
    vertex: OutInts  # by visit
    mask: OutInts
    links_from: OutLongs
    counts: OutBytes
    link_head: OutInts  # by link: a visit
    link_arc: OutLongs
    level_start: OutInts
    shares: OutValues  # rows for the visits of two levels
    lane_weight: OutValues
    alarm: OutLongs
    wide: cython.bint  # counts are doubles, not floats
    stay_wide: cython.int
    levels: i64
    visits: i64
    links: i64
    reach: i64

    def __init__(self, problem: Any, tally: Tally) -> None:
        self.offsets, self.heads = problem.csr.offsets, problem.csr.heads
        self.copies, self.demand, self.arrival = problem.copies, problem.demand, problem.arrival
        self.sources, self.weight, self.credit = problem.sources, problem.weight, problem.credit
        self.tally, self.lanes, self.edges = tally, problem.lanes, problem.edges
        self.has_arrivals = problem.arrival.any()
        n = problem.csr.vertices
        self.max_depth = n if problem.cutoff is None else min(problem.cutoff, n)
        visits, links = _room(n), _room(len(problem.csr.heads))
        self.seen = np.zeros(n, np.int32)
        self.latest = np.full(n, -1, np.int32)
        self.score = np.zeros(n)
        self.reached = np.empty(n + 1, np.int32)
        self.vertex = np.empty(visits + n + 1, np.int32)
        self.mask = np.empty(visits, np.int32)
        self.links_from = np.zeros(visits + 1, np.int64)
        self.counts = _aligned(visits * problem.lanes * 8)
        self.link_head = np.empty(links + AHEAD, np.int32)
        self.link_arc = np.empty(links + 1 if problem.edges else 1, np.int64)
        self.level_start = np.zeros(n + 3, np.int32)
        self.shares = _aligned(2 * n * problem.lanes * 8).view(np.float64)
        self.lane_weight = _aligned(32 * 8).view(np.float64)
        self.alarm = _aligned(64).view(np.int64)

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
        seen = np.asarray(self.seen).view(np.uint32)[np.asarray(self.reached)[: self.reach]]
        alone = int(np.bitwise_count(seen).sum()) if found else 0
        self._clear(self.vertex, self.visits)
        return int(self.visits), alone, int(self.wide)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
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
    @cython.exceptval(check=False)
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
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _row(self, visit: i64) -> u8_ptr:
        return cython.address(self.counts[0]) + (visit * self.lanes << (2 + self.wide))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search(self, first: i64, used: i64) -> cython.int:
        lane: i64
        memset(self._row(0), 0, self._row(used) - self._row(0))
        memset(cython.address(self.alarm[0]), 0, 64)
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
            if self.visits > self.mask.shape[0]:
                return OUT_OF_ROOM
            if not self._count_paths(start, end):
                return TOO_MANY_PATHS
            start = end
        self.level_start[self.levels + 1] = self.visits
        return DONE

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _find_links(self, start: i64, end: i64) -> cython.bint:
        """List the heads that are new to some lane. Each is stored, and kept only by moving the cursor."""
        heads: const_i32_ptr = cython.address(self.heads[0])
        seen: i32_ptr = cython.address(self.seen[0])
        found: i32_ptr = cython.address(self.link_head[0])
        offsets: const_i64_ptr = cython.address(self.offsets[0])
        vertex: i32_ptr = cython.address(self.vertex[0])
        cursor: i64 = self.links
        far_end: i64 = end if end - start > NEAR_VISITS else 0
        visit: i64
        arc: i64
        for visit in range(start, end):
            if visit + 8 < far_end:
                prefetch(cython.address(offsets[vertex[visit + 8]]))
                prefetch(heads + offsets[vertex[visit + 4]])
            lanes: i32 = self.mask[visit]
            first_arc: i64 = offsets[vertex[visit]]
            last_arc: i64 = offsets[vertex[visit] + 1] if self.levels <= self.max_depth else first_arc
            if cursor + last_arc - first_arc >= self.link_head.shape[0] - AHEAD:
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
    @cython.exceptval(check=False)
    def _open_visits(self, first_link: i64) -> cython.void:
        """Give each new head one visit, and point the links at it."""
        found: i32_ptr = cython.address(self.link_head[0])
        latest: i32_ptr = cython.address(self.latest[0])
        vertex: i32_ptr = cython.address(self.vertex[0])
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
    @cython.exceptval(check=False)
    def _count_paths(self, start: i64, end: i64) -> cython.bint:
        """Pass a level's counts on to the next. False if they outgrow their type."""
        masks: u32_ptr = cython.cast(u32_ptr, cython.address(self.mask[0]))
        alarm = cython.address(self.alarm[0])
        rows: u8_ptr = self._row(0)
        row_bytes: i64 = self._row(1) - rows
        links_from: i64_ptr = cython.address(self.links_from[0])
        link_head: i32_ptr = cython.address(self.link_head[0])
        vertex: i32_ptr = cython.address(self.vertex[0])
        seen: i32_ptr = cython.address(self.seen[0])
        reached: i32_ptr = cython.address(self.reached[0])
        copies: const_f64_ptr = cython.address(self.copies[0])
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        visit: i64
        memset(self._row(end), 0, self._row(self.visits) - self._row(end))
        is_far: cython.bint = self.visits - end > NEAR_VISITS
        memset(masks + end, 0, 4 * (self.visits - end))
        for visit in range(start, end):
            link: i64 = links_from[visit]
            count: i64 = links_from[visit + 1] - link
            row_spread(lanes, wide, rows, masks, visit, cython.address(link_head[link]), count, is_far)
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
    @cython.exceptval(check=False)
    def _accumulate(self, first: i64) -> cython.void:
        """From the deepest level up. A visit's share is what each path that reaches it goes on to carry."""
        links_from: i64_ptr = cython.address(self.links_from[0])
        link_head: i32_ptr = cython.address(self.link_head[0])
        vertex: i32_ptr = cython.address(self.vertex[0])
        lanes: cython.int = self.lanes
        wide: cython.bint = self.wide
        weights: f64_ptr = cython.address(self.lane_weight[0])
        here: f64_ptr = cython.address(self.shares[0])
        below: f64_ptr = here + self.shares.shape[0] // 2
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
                    cython.address(link_head[link]), links_from[visit + 1] - link, is_far,
                    weights, self.demand[v], self.copies[v], here + (visit - start) * lanes,
                )  # fmt: skip
                if self.edges:
                    for link in range(links_from[visit], links_from[visit + 1]):
                        share: f64_ptr = below + (link_head[link] - end) * lanes
                        self.tally.add(self.link_arc[link], row_dot(lanes, wide, self._row(visit), share))
                elif level > 0:
                    self.score[v] += through
                else:
                    self.tally.add(v, self.credit[first + visit] * rint(through / weights[visit]))
                    self.seen[v] ^= self.mask[visit]  # a source does not arrive at itself
            here, below = below, here

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _hand_in(self) -> cython.void:
        i: i64
        for i in range(self.reach):
            v: i32 = self.reached[i]
            score: f64 = self.score[v] / self.copies[v]
            if self.has_arrivals:
                score += self.arrival[v] * row_sum(cython.address(self.lane_weight[0]), self.seen[v])
            self.tally.add(v, score)
            self.score[v] = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _clear(self, vertices: OutInts, count: i64) -> cython.void:
        i: i64
        for i in range(count):
            self.seen[vertices[i]] = 0
            self.latest[vertices[i]] = -1
