"""Breadth-first searches from up to 32 sources that share their reading of the graph (Then et al., 2014).

Each source has a lane: a bit in the masks. A *visit* is a vertex with the lanes that first reach it at one
level; a *link* is an arc with the lanes that follow it from a visit to the next level. Sources that lie close
together make few of each. The search touches only masks, and lists the links. O(arcs of the visits).
"""

from typing import Any

import cython
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64, i64_ptr, u32, u32_ptr
from cython.cimports.mpigraph.core.machine import count_ones, prefetch
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.level_lanes import (
    AHEAD,
    clear_nearness,
    list_nonzero,
    list_unseen,
    set_nearness,
)

from mpigraph.engine.plans import Plan


@cython.cfunc
def _room(items: i64) -> i64:
    """A small graph's lists stay under 4 MiB: larger arrays get huge pages, which are slow to clear."""
    return max(6 * items, min(16 * items, 900_000)) + 64


@cython.final
@cython.cclass
class Levels(Workspace):
    def __init__(self, plan: Plan) -> None:
        pruned = plan.pruned
        csr = pruned.core if pruned else plan.csr
        n: i64 = len(csr.offsets) - 1
        self.offsets, self.heads, self.num_vertices = self.longs(csr.offsets), self.ints(csr.heads), n
        if pruned and pruned.covers:
            self.cover, self.covered_from = self.ints(pruned.covers[0]), self.longs(pruned.covers[1])
        if pruned and pruned.fringe:
            self.nearness = self.new_bytes(32 * n)
        self.max_depth = n if plan.cutoff is None else min(plan.cutoff, n)
        self.visit_room, self.link_room = _room(n), _room(len(csr.heads))
        self.seen, self.offered = self.new_masks(n), self.new_masks(n)
        self.reached, self.frontier = self.new_ints(n + 8), self.new_ints(n + 8)
        self.tail = cython.cast(i32_ptr, self.scratch(4 * (self.visit_room + n + 1)))
        self.link_count = cython.cast(i32_ptr, self.scratch(4 * (self.visit_room + n + 1)))
        self.level_starts = cython.cast(i64_ptr, self.scratch(8 * (n + 1)))
        room: i64 = self.link_room + 2 * AHEAD
        self.link_head = cython.cast(i32_ptr, self.scratch(4 * room)) + AHEAD
        self.link_lanes = cython.cast(u32_ptr, self.scratch(4 * room)) + AHEAD
        if plan.scores_arcs:
            self.link_place = cython.cast(i32_ptr, self.scratch(4 * room))

    def probe(self, sources: Any) -> tuple[int, int]:
        """Search a batch. Returns its visits, and those of one-source searches."""
        fits: cython.bint = self.search(self.ints(sources), len(sources))
        alone: i64 = 0
        i: i64
        for i in range(self.reach):
            alone += count_ones(self.seen[self.reached[i]]) * fits
        self.forget()
        return int(self.visits), alone

    @cython.cfunc
    @cython.nogil
    def search(self, sources: i32_ptr, used: i64) -> cython.bint:
        """False if the links outgrow their room, or the depths their byte. Either way, `forget` follows."""
        frontier, offered, nearness = self.frontier, self.offered, self.nearness
        width: i64 = used
        depth: i64 = 0
        fits: cython.bint = True
        i: i64
        for i in range(used):
            frontier[i] = self.reached[i] = sources[i]
            offered[sources[i]] = self.seen[sources[i]] = cython.cast(u32, 1) << i
        self.visits, self.reach, self.tails, self.links = used, used, 0, 0
        self.first_tails, self.is_broad = 0, False
        while fits and width:
            first_link: i64 = self.links
            self.level_starts[depth], self.levels = self.tails, depth + 1
            if depth < self.max_depth:
                fits = self.tails <= self.visit_room and self._find_links(width)
            fits &= depth < 255 or nearness == cython.NULL
            for i in range(width):
                v: i64 = frontier[i]
                if nearness != cython.NULL:
                    set_nearness(nearness + 32 * v, offered[v], 255 - depth)
                offered[v] = 0
            if fits:
                self.first_tails = self.first_tails if depth else self.tails
                is_broad: cython.bint = 12 * (self.links - first_link) > self.num_vertices
                width = self._broad_level(first_link) if is_broad else self._narrow_level(first_link)
                self.visits += width
                depth += 1
        if self.is_broad:
            self.reach = list_nonzero(self.seen, self.num_vertices, self.reached)
        return fits

    @cython.cfunc
    @cython.nogil
    def forget(self) -> cython.void:
        reached, seen, nearness = self.reached, self.seen, self.nearness
        i: i64
        for i in range(self.reach):
            v: i64 = reached[i]
            seen[v] = 0
            if nearness != cython.NULL:
                clear_nearness(nearness + 32 * v)

    @cython.cfunc
    @cython.nogil
    def _find_links(self, width: i64) -> cython.bint:
        offsets, heads, seen, frontier = self.offsets, self.heads, self.seen, self.frontier
        offered, cover, link_place = self.offered, self.cover, self.link_place
        link_head, link_lanes = self.link_head, self.link_lanes
        arcs: i64 = offsets[self.num_vertices]
        tails: i64 = self.tails
        links: i64 = self.links
        visit: i64
        for visit in range(width):
            if visit + 8 < width:
                prefetch(offsets + frontier[visit + 8])
                prefetch(heads + offsets[frontier[visit + 4]])
            v: i32 = frontier[visit]
            first: i64 = offsets[v]
            last: i64 = offsets[v + 1]
            if cover != cython.NULL:
                is_covered: cython.bint = not offered[v] & ~(seen[cover[v]] & ~offered[cover[v]])
                last = self.covered_from[v] if is_covered else last
            if links + last - first >= self.link_room:
                return False
            places: i32_ptr = link_place + links if link_place != cython.NULL else link_place
            found: i64 = list_unseen(
                heads + first, last - first, arcs - first, offered[v], seen,
                link_head + links, link_lanes + links, places,
            )  # fmt: skip
            self.tail[tails], self.link_count[tails] = v, found
            tails += found > 0
            links += found
        self.tails, self.links = tails, links
        return True

    @cython.cfunc
    @cython.nogil
    def _narrow_level(self, first_link: i64) -> i64:
        """Make the heads of the last links the frontier. Returns its width."""
        offered, seen, frontier = self.offered, self.seen, self.frontier
        width: i64 = 0
        reach: i64 = self.reach
        i: i64
        for i in range(first_link, self.links):
            v: i32 = self.link_head[i]
            before: u32 = offered[v]
            frontier[width], offered[v] = v, before | self.link_lanes[i]
            width += before == 0
        for i in range(width):
            v = frontier[i]
            before = seen[v]
            seen[v], self.reached[reach] = before | offered[v], v
            reach += before == 0
        self.reach = reach
        return width

    @cython.cfunc
    @cython.nogil
    def _broad_level(self, first_link: i64) -> i64:
        """The same by a scan. It gives the order of the rows, which are then read as a stream."""
        offered, seen, link_head, link_lanes = self.offered, self.seen, self.link_head, self.link_lanes
        i: i64
        for i in range(first_link, self.links):
            offered[link_head[i]] |= link_lanes[i]
        for i in range(self.num_vertices):
            seen[i] |= offered[i]
        self.is_broad = True
        return list_nonzero(offered, self.num_vertices, self.frontier)
