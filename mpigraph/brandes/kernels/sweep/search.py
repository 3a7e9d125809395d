"""The search of a sweep: the distances and the counts of paths.

The sources *rise* to their ancestors. Then the walk *falls* through the tree, and each vertex takes the least
of what its shortcuts offer. A shortcut that gives that distance in some lane is a *link*. The links of the
vertices that are entered and not yet left form a stack, along which flows.py passes their flows back.
"""

import cython
from cython.cimports.mpigraph.brandes.kernels.sweep.flows import Flows
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import (
    link_ptr,
    node_ptr,
    row_combine,
    row_exceeds,
    rows_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.sweep.zeros import fewest_zeros
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.core.kinds import f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.limits import MOST_PATHS
from cython.cimports.mpigraph.hierarchy.lanes import LANES, origin, row_bytes, row_nearest, rows_of_sources
from cython.cimports.mpigraph.hierarchy.walk import Walk

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class SweepKernel(Walk):
    """One worker's workspace."""

    flows: Flows
    sources: i32_ptr
    is_halved: cython.bint
    has_pair_weights: cython.bint
    paths: f64_ptr  # by shortcut
    zeros: f64_ptr  # likewise, if the graph has arcs of length 0
    no_shortcut: i32  # the spare one, for the steps within a vertex

    nodes: node_ptr  # by row
    distances: u8_ptr
    sigma: f64_ptr
    zero_rows: f64_ptr
    ones: f64_ptr  # the counts of a source
    no_zeros: f64_ptr
    overflows: cython.bint
    links: link_ptr  # a stack
    top: i32
    last_offer: i32_ptr  # by vertex: the rising shortcuts that have reached it, as a list
    offers: i32_ptr  # the offer before, the row it comes from, and its shortcut
    tails: i32_ptr  # what a risen vertex is entered by
    tail_lengths: i64_ptr
    tail_shortcuts: i32_ptr
    tight: u64_ptr
    tail_sigma: rows_ptr  # by link of the row in hand
    tail_paths: f64_ptr

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        assert plan.shortcuts and plan.shortcuts.contents
        hierarchy, contents = plan.shortcuts.hierarchy, plan.shortcuts.contents
        super().__init__(hierarchy)
        n, shortcuts, rows = plan.csr.num_vertices, len(hierarchy.upper), self.rows
        self.limit += origin(self.kind)
        self.flows = Flows(plan, scoring, tally, rows)
        self.nodes, self.links = self.flows.nodes, self.flows.links
        self.paths, self.no_shortcut = self.reals(contents.paths), shortcuts
        self.sources, self.is_halved = self.ints(plan.sources), plan.is_halved
        self.has_pair_weights = bool(scoring.pair_weights)

        self.distances = self.new_bytes(8 * rows * LANES)
        self.sigma, self.ones = self.new_reals(rows * LANES), self.reals_or(None, LANES, 1)
        self.last_offer, self.offers = self.new_ints(n), self.new_ints(3 * (shortcuts + LANES + 1))
        self.tails, self.tail_shortcuts = self.new_ints(rows), self.new_ints(rows)
        self.tail_lengths, self.tight = self.new_longs(rows), self.new_words(rows)
        self.tail_sigma, self.tail_paths = cython.cast(rows_ptr, self.new_words(rows)), self.new_reals(rows)
        if contents.zeros is not None:
            self.zeros, self.zero_rows = self.reals(contents.zeros), self.new_reals(rows * LANES)
            self.no_zeros = self.new_reals(LANES)
        rows_of_sources(self.kind, self.distances, self.height)

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        with cython.nogil:
            end: i64 = self._sweep_all(first, last)
            if end < last:  # that batch has spoilt the sums
                self.flows.clear()
                self._sweep_all(first, end)
            if end > first:
                self.flows.hand_in()
        return int(end)

    @cython.cfunc
    @cython.nogil
    def _sweep_all(self, first: i64, last: i64) -> i64:
        self.overflows = False
        while first < last:
            self._batch(first, min(last - first, LANES))
            if self.overflows:
                return first
            first += LANES
        return last

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.void:
        sources: i32_ptr = self.sources + first
        lane: i64
        row: i32
        self.top = 0
        for lane in range(used):
            start: node_ptr = self.nodes + self.height + lane
            start.reached = start.own = cython.cast(u64, 1) << lane
            start.sigma, start.zeros = self.ones, self.no_zeros
        self.flows.start_batch(first, used)
        rows: i32 = self._rise(sources, used)
        self._fall(sources, used, rows - 1)
        for row in range(rows - 1, self.height + LANES - 1, -1):
            self._leave(row)
        self.flows.end_batch(first, used)

    @cython.cfunc
    @cython.nogil
    def _rise(self, sources: i32_ptr, used: i64) -> i32:
        """Give a row to each ancestor that a source reaches by rising alone. Returns the next free row."""
        offers = self.offers
        row: i32 = self.height + LANES
        made: i32 = 0
        lane: i64
        shortcut: i64
        for lane in range(used):
            v: i32 = sources[lane]
            self._set_tail(0, self.height + lane, self.no_shortcut)
            # Where the next source's way joins this one, that source goes on.
            while v >= 0 and (lane + 1 == used or v < sources[lane + 1]):
                count: i64 = v == sources[lane]
                offer: i32 = self.last_offer[v]
                self.last_offer[v] = 0
                while offer:
                    self._set_tail(count, offers[3 * offer + 1], offers[3 * offer + 2])
                    offer = offers[3 * offer]
                    count += 1
                if self._enter_risen(row, v, count, cython.cast(u64, v == sources[lane]) << lane, 0):
                    for shortcut in range(self.rising[v], self.rising[v + 1]):
                        made += 1
                        offers[3 * made] = self.last_offer[self.upper[shortcut]]
                        self.last_offer[self.upper[shortcut]] = made
                        offers[3 * made + 1], offers[3 * made + 2] = row, shortcut
                    row += 1
                v = self.parent[v]
        return row

    @cython.cfunc
    @cython.nogil
    def _fall(self, sources: i32_ptr, used: i64, risen: i32) -> cython.void:
        """Backwards through the postorder, which is a walk that takes parents first."""
        depth, falling, nodes = self.depth, self.falling, self.nodes
        lane: i64 = used - 1  # of the next source on the way
        wanted: u64 = ~cython.cast(u64, 0)
        deepest: i32 = -1
        v: i32 = self.root_of(sources[lane])
        i: i64
        while lane >= 0 or (not self.is_halved and v >= 0 and depth[v] > 0):
            row: i32 = depth[v]
            while deepest >= row:
                self._leave(deepest)
                deepest -= 1
            start: i64 = falling[v]
            count: i64 = falling[v + 1] - start
            if risen >= self.height + LANES and nodes[risen].vertex == v:
                own: u64 = nodes[risen].own
                self._set_tail(0, risen, self.no_shortcut)
                for i in range(count):
                    self._set_tail(i + 1, self.upper_depth[start + i], start + i)
                self._enter_risen(row, v, count + 1, own, wanted & ~own)
                wanted &= ~own if self.is_halved else wanted
                lane -= own != 0
                risen -= 1
            else:
                self._link(row, v, self.upper_depth + start, self.length + start, count, start)
                nodes[row].own, nodes[row].wanted, nodes[row].is_plain = 0, wanted, ~wanted == 0
                self._count(row)
            deepest = row
            self.is_reached[row] = nodes[row].reached != 0
            v = v - 1 if nodes[row].reached else self.after_unreached(v, sources[lane] if lane >= 0 else -1)
        while deepest >= 0:
            self._leave(deepest)
            deepest -= 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _set_tail(self, place: i64, row: i32, shortcut: i32) -> cython.void:
        self.tails[place], self.tail_shortcuts[place] = row, shortcut
        self.tail_lengths[place] = 0 if shortcut == self.no_shortcut else self.length[shortcut]

    @cython.cfunc
    @cython.nogil
    def _enter_risen(self, row: i32, v: i32, count: i64, own: u64, wanted: u64) -> cython.bint:
        node: node_ptr = self.nodes + row
        i: i32
        self._link(row, v, self.tails, self.tail_lengths, count, 0)
        for i in range(node.first_link, self.top):
            self.links[i].shortcut = self.tail_shortcuts[self.links[i].shortcut]
        node.own, node.wanted, node.is_plain = own, wanted, False
        self._count(row)
        return node.reached != 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _link(
        self, row: i32, v: i32, tails: i32_ptr, lengths: i64_ptr, count: i64, first: i64
    ) -> cython.void:
        """Take the distances of a row, and stack the shortcuts that give them."""
        node: node_ptr = self.nodes + row
        tight: u64_ptr = self.tight
        link: link_ptr = self.links + self.top
        reached: u64 = 0
        tied: u64 = 0
        links: i32 = 0
        i: i64
        row_nearest(self.kind, self.distances, row, tails, lengths, count, self.limit, tight)
        for i in range(count):
            lanes: u64 = tight[i]
            link[links].lanes, link[links].tail, link[links].shortcut = lanes, tails[i], first + i
            links += lanes != 0
            tied |= reached & lanes
            reached |= lanes
        node.vertex, node.reached, node.is_tied = v, reached, tied != 0
        node.first_link, node.links = self.top, links
        node.shared_delta, node.shared_delta_back, node.delta, node.has_row = 0, 0, 0, False
        self.top += links

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _count(self, row: i32) -> cython.void:
        nodes = self.nodes
        node: node_ptr = nodes + row
        link: link_ptr = self.links + node.first_link
        if self.zeros != cython.NULL:
            fewest_zeros(
                nodes, row, link, self.zeros, self.zero_rows + cython.cast(i64, row) * LANES, self.no_zeros
            )
            self.top = node.first_link + node.links
        is_new: cython.bint = node.is_tied
        i: i32
        sigma, paths, lanes = self.tail_sigma, self.tail_paths, self.tight
        node.sigma = nodes[link.tail].sigma
        for i in range(node.links):
            sigma[i], paths[i] = nodes[link[i].tail].sigma, self.paths[link[i].shortcut]
            lanes[i] = link[i].lanes
            is_new |= (sigma[i] != node.sigma) | (paths[i] != 1)
        if is_new:
            node.sigma = self.sigma + cython.cast(i64, row) * LANES
            row_combine(node.sigma, True, sigma, paths, lanes, node.links)
            self.overflows |= row_exceeds(node.sigma, MOST_PATHS)
        if self.has_pair_weights:
            self.flows.enter_weighted(row, self.distances + row * row_bytes(self.kind))

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _leave(self, row: i32) -> cython.void:
        self.top = self.nodes[row].first_link
        if self.nodes[row].links:
            self.flows.leave(row)
