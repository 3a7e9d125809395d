"""Betweenness from 64 sources at once, by a sweep over the shortcuts of an elimination tree.

This is plain.py with shortcuts for arcs, and PHAST (Delling, Goldberg, Nowatzyk and Werneck, 2013) for its
search. The sources *rise* to their ancestors. Then a walk down the tree *enters* each vertex, taking its
distances and counts from its falling shortcuts, and *leaves* it, passing its *flow*, the weight of the pairs
that end at it or go on from it, back along those that were tight. No queue is needed. A vertex reads only
its ancestors, so the rows are indexed by depth and stay in the cache. O(shortcuts) a batch.

Sources that lie together mostly reach a far vertex by one and the same shortcut. It then borrows its tail's
counts, and its flow is a single number. Take sources a and b, of weights 2 and 3, in the graph

    a → b → c → d,    where every vertex has demand 1.

`own` is the lane of which a vertex is the source, and `wanted` the lanes for which it is a target. `even` is
the demand beyond it that all its lanes serve alike. `passed` is the flow that goes on from it in all lanes
but its own, which is its score. The walk leaves d first:

    d  own none, wanted a and b.  even 0, passed 0.  It hands c an `even` of 1 and a flow of 1 × (2 + 3).
    c  own none, wanted a and b.  even 1, passed 5.  b is a source, so the lanes part: its row of flows gets
       (1 + 1) × 2 = 4 in lane a and (1 + 1) × 3 = 6 in lane b.
    b  own b, wanted a.           passed 4, as lane b is its own. Lane a goes on with 4 + 1 × 2.

Each radius has a *column* with its own nodes and flows, in which a vertex is reached by fewer lanes. A vertex
is entered once, and left once for each column that reaches it.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.sweep_decay import Decay
from cython.cimports.mpigraph.brandes.kernels.sweep_lanes import (
    Link,
    Node,
    Weighed,
    link_ptr,
    node_ptr,
    row_add,
    row_combine,
    row_divide,
    row_exceeds,
    row_pass,
    row_scaled,
    row_total,
    rows_ptr,
    weighed_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.sweep_zeros import fewest_zeros
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.weigher import Weigher
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64, u64_ptr
from cython.cimports.mpigraph.core.limits import FLOAT_TIE, MOST_PATHS
from cython.cimports.mpigraph.engine.distances.lanes import row_within_radius
from cython.cimports.mpigraph.engine.search.chains import Chains
from cython.cimports.mpigraph.hierarchy.lanes import LANES, origin, row_bytes, row_nearest, rows_of_sources
from cython.cimports.mpigraph.hierarchy.unpacking import Unpacker
from cython.cimports.mpigraph.hierarchy.walk import Walk

from mpigraph.brandes.kernels.inputs import Scoring


@cython.final
@cython.cclass
class SweepKernel(Walk):
    """One worker's workspace."""

    paths: f64_ptr
    zeros: f64_ptr  # by shortcut, if the graph has arcs of length 0
    zero_rows: f64_ptr
    no_zeros: f64_ptr
    shortcut_of: i32_ptr
    vertices: i64
    arcs: i64
    no_shortcut: i32  # the spare one, for the steps within a vertex
    demand: f64_ptr
    arrival: f64_ptr
    supply: f64_ptr
    sources: i32_ptr
    weight: f64_ptr
    credit: f64_ptr
    is_halved: cython.bint
    edges: cython.bint
    arc_share: f64
    tally: Tally
    unpacker: Unpacker

    distances: u8_ptr  # by row
    counts: f64_ptr
    flows: f64_ptr
    nodes: node_ptr
    links: link_ptr  # a stack
    top: i32
    last_offer: i32_ptr  # by vertex: the rising shortcuts that have reached it, as a list
    offers: i32_ptr  # the offer before, the row it comes from, and its shortcut
    tails: i32_ptr  # what a risen vertex is entered by
    tail_lengths: i64_ptr
    tail_shortcuts: i32_ptr
    tight: u64_ptr
    tail_counts: rows_ptr  # by link of the row in hand
    tail_paths: f64_ptr
    lane_weight: f64_ptr
    lane_back: f64_ptr  # the sources' demands if the work is halved, or else 0
    ones: f64_ptr
    spare: f64_ptr
    weighed: weighed_ptr
    ends: f64  # 1 if a pair counts for its ends too
    overflows: cython.bint
    flow: f64_ptr  # by shortcut, for this chunk
    score: f64_ptr  # by vertex

    weigher: Weigher  # if pairs have a worth
    decay: Decay
    trips: Chains
    radii: i64_ptr  # by column, without any tolerance
    columns: i64
    column: i64  # that `nodes`, `flows`, `flow`, `score` and `weighed` point into
    has_backs: cython.bint  # that differ from the weights

    def __init__(self, scoring: Scoring, tally: Tally) -> None:
        plan = scoring.plan
        assert plan.shortcuts and plan.shortcuts.contents
        hierarchy, contents = plan.shortcuts.hierarchy, plan.shortcuts.contents
        super().__init__(hierarchy)
        n, shortcuts, rows = plan.csr.vertices, len(hierarchy.upper), self.rows
        self.limit += origin(self.kind)
        self.paths, self.shortcut_of = self.reals(contents.paths), self.ints(contents.shortcut_of)
        self.vertices, self.arcs, self.no_shortcut = n, len(plan.csr.heads), shortcuts
        self.is_halved, self.edges, self.sources = plan.is_halved, plan.scores_arcs, self.ints(plan.sources)
        self.supply = self.reals(scoring.supply if self.is_halved else scoring.demand)
        self.demand, self.arrival = self.reals_or(scoring.demand, n, 1), self.reals_or(scoring.arrival, n, 0)
        self.weight, self.credit = (
            self.reals_or(scoring.weight, len(plan.sources), 1),
            self.reals_or(scoring.credit, len(plan.sources), 0),
        )
        self.arc_share = 0.5 if hierarchy.is_mirrored else 1
        self.tally, self.unpacker = tally, Unpacker(contents)

        self.distances = self.new_bytes(8 * rows * LANES)
        columns = self.columns = scoring.columns
        self.counts, self.flows = self.new_reals(rows * LANES), self.new_reals(columns * rows * LANES)
        self.nodes = cython.cast(node_ptr, self.new_bytes(columns * rows * cython.sizeof(Node)))
        self.weighed = cython.cast(weighed_ptr, self.new_bytes(columns * cython.sizeof(Weighed)))
        self.links = cython.cast(
            link_ptr, self.new_bytes((2 * shortcuts + rows + LANES) * cython.sizeof(Link))
        )
        self.last_offer, self.offers = self.new_ints(n), self.new_ints(3 * (shortcuts + LANES + 1))
        self.tails, self.tail_shortcuts = self.new_ints(rows), self.new_ints(rows)
        self.tail_lengths, self.tight = self.new_longs(rows), self.new_words(rows)
        self.tail_counts, self.tail_paths = cython.cast(rows_ptr, self.new_words(rows)), self.new_reals(rows)
        self.lane_weight, self.lane_back = self.new_reals(LANES), self.new_reals(LANES)
        self.ones, self.spare = self.new_reals(LANES), self.new_reals(LANES)
        self.flow, self.score = self.new_reals(columns * (shortcuts + 1)), self.new_reals(columns * n)
        if contents.zeros is not None:
            self.zeros, self.zero_rows = self.reals(contents.zeros), self.new_reals(rows * LANES)
            self.no_zeros = self.new_reals(LANES)
        rows_of_sources(self.kind, self.distances, self.height)
        for lane in range(LANES):
            self.ones[lane] = 1
        if worth := scoring.worth:
            self.weigher, self.radii = Weigher(scoring), self.new_longs(columns)
            for column in range(1, columns):
                self.radii[column] = self.weigher.radii[column] - FLOAT_TIE * self.weigher.is_real
            self.decay = Decay(self.weigher, hierarchy, rows) if worth.decay else None
            if worth.trips:  # they take the place of the demand
                self.trips, self.demand = Chains(worth.trips, n), self.new_reals(n)
                self.arrival = self.demand

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        column: i64
        with cython.nogil:
            end: i64 = self._sweep_all(first, last)
            if end < last:  # that batch has spoilt the sums
                self._clear()
                self._sweep_all(first, end)
            if end > first:
                for column in range(self.columns):
                    self._hand_in(column)
                self._clear()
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
    def _clear(self) -> cython.void:
        memset(self.flow, 0, 8 * self.columns * (self.no_shortcut + 1))
        memset(self.score, 0, 8 * self.columns * self.vertices)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _turn_to(self, column: i64) -> cython.void:
        steps: i64 = column - self.column
        self.nodes, self.flows = self.nodes + steps * self.rows, self.flows + steps * self.rows * LANES
        self.flow, self.score = self.flow + steps * (self.no_shortcut + 1), self.score + steps * self.vertices
        self.weighed, self.column = self.weighed + steps, column

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _forget_sums_of_weights(self) -> cython.void:
        column: i64
        for column in range(self.columns):
            self.weighed[column].weights = cython.NULL

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.void:
        sources: i32_ptr = self.sources + first
        lane: i64
        column: i64
        row: i32
        self.top, self.ends, self.has_backs = 0, self.credit[first], False
        self._forget_sums_of_weights()
        for lane in range(used):
            self.lane_weight[lane] = (
                self.supply[sources[lane]] if self.is_halved else self.weight[first + lane]
            )
            self.lane_back[lane] = self.demand[sources[lane]] if self.is_halved else 0
            self.has_backs |= self.is_halved and self.lane_back[lane] != self.lane_weight[lane]
        for lane in range(used):
            for column in range(self.columns):
                start: node_ptr = self.nodes + column * self.rows + self.height + lane
                start.reached = start.own = cython.cast(u64, 1) << lane
                start.counts, start.zeros, start.has_row = self.ones, self.no_zeros, False
                start.weights, start.backs, start.fade = self.lane_weight, self.lane_back, 1
        if self.trips is not None:
            self.trips.link(first, used)
        rows: i32 = self._rise(sources, used)
        self._fall(sources, used, rows - 1)
        for row in range(rows - 1, self.height + LANES - 1, -1):
            self._leave(row)
        if self.trips is not None:
            self.trips.unlink()
        for column in range(self.columns - 1, -1, -1):
            self._turn_to(column)
            for lane in range(used):
                if self.nodes[self.height + lane].has_row:
                    delivered: f64 = (
                        self.flows[(self.height + lane) * LANES + lane] / self.weight[first + lane]
                    )
                    self.score[sources[lane]] += self.credit[first + lane] * delivered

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
        node.even, node.even_back, node.passed, node.has_row = 0, 0, 0, False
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
        counts, paths, lanes = self.tail_counts, self.tail_paths, self.tight
        node.counts = nodes[link.tail].counts
        for i in range(node.links):
            counts[i], paths[i] = nodes[link[i].tail].counts, self.paths[link[i].shortcut]
            lanes[i] = link[i].lanes
            is_new |= (counts[i] != node.counts) | (paths[i] != 1)
        if is_new:
            node.counts = self.counts + cython.cast(i64, row) * LANES
            row_combine(node.counts, True, counts, paths, lanes, node.links)
            self.overflows |= row_exceeds(node.counts, MOST_PATHS)
        if self.weigher is not None:
            self._enter_with_worth(row)

    @cython.cfunc
    @cython.nogil
    def _enter_with_worth(self, row: i32) -> cython.void:
        node: node_ptr = self.nodes + row
        distances: u8_ptr = self.distances + row * row_bytes(self.kind)
        lanes: u64 = node.reached
        node.weights, node.backs, node.fade, node.columns = self.lane_weight, self.lane_back, 1, 1
        if self.decay is not None and self.decay.carry(
            self.nodes, row, self.links + node.first_link, self.has_backs
        ):
            self._forget_sums_of_weights()
        while node.columns < self.columns:
            lanes &= row_within_radius(LANES, self.kind, distances, self.radii[node.columns])
            if not lanes:
                break
            inner: node_ptr = node + node.columns * self.rows
            inner[0] = node[0]
            inner.reached = lanes
            node.columns += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _leave(self, row: i32) -> cython.void:
        self.top = self.nodes[row].first_link
        if not self.nodes[row].links:
            return
        if self.weigher is None:
            self._pass_back(row, False)
        else:
            self._leave_with_worth(row)

    @cython.cfunc
    @cython.nogil
    def _leave_with_worth(self, row: i32) -> cython.void:
        column: i64
        for column in range(self.nodes[row].columns - 1, -1, -1):
            self._turn_to(column)
            self._pass_back(row, True)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _weigh(self, weights: f64_ptr, backs: f64_ptr, lanes: u64) -> cython.void:
        last: weighed_ptr = self.weighed
        if lanes != last.lanes or weights != last.weights:
            last.lanes, last.weights, last.total = lanes, weights, row_total(weights, lanes)
            last.back = row_total(backs, lanes) if self.has_backs else last.total * self.is_halved

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _pass_back(self, row: i32, has_worth: cython.bint) -> cython.void:
        """Pass the flow that ends at a row, and the flow that went on from it, back to its tails."""
        node: node_ptr = self.nodes + row
        link: link_ptr = self.links + node.first_link
        tail: node_ptr = self.nodes + link.tail
        weights: f64_ptr = node.weights if has_worth else self.lane_weight
        backs: f64_ptr = node.backs if has_worth else self.lane_back
        fade: f64 = node.fade if has_worth else 1
        self._weigh(weights, backs, node.reached & node.wanted)
        demand: f64 = self.demand[node.vertex]
        supply: f64 = self.supply[node.vertex]
        weighed: f64 = fade * self.weighed.total
        ended: f64 = supply * (fade * self.weighed.back)  # here, besides the demand
        if has_worth and self.trips is not None:
            ended = self._end_trips(row)
        self.score[node.vertex] += node.passed + (self.arrival[node.vertex] * weighed + self.ends * ended)
        if (node.links == 1) & node.is_plain & (tail.reached == node.reached) & (tail.own == 0):
            total: f64 = node.passed + (demand * weighed + ended)
            factor: f64 = self.decay.factor[link.shortcut] if has_worth and self.decay is not None else 1
            self.flow[link.shortcut] += total
            tail.passed += total
            tail.even += factor * (node.even + demand)
            tail.even_back += factor * (node.even_back + supply)
            if node.has_row:
                row_scaled(self._flows_of(link.tail), not tail.has_row, self._flows_of(row), 1)
                tail.has_row = True
        else:
            self._split(row, demand, supply, weights, backs, fade)

    @cython.cfunc
    @cython.nogil
    def _end_trips(self, row: i32) -> f64:
        """Put the trips that end at a row into its flows, and return their amount."""
        node: node_ptr = self.nodes + row
        flows: f64_ptr = self._flows_of(row)
        amounts: f64_ptr = self.weigher.amounts + self.trips.first_pair
        lanes: u64 = node.reached & node.wanted
        pair: i32 = self.trips.chain_at[node.vertex] if lanes else 0
        total: f64 = 0
        if pair and not node.has_row:
            memset(flows, 0, 8 * LANES)
            node.has_row = True
        while pair:
            lane: i32 = self.trips.lane_of[pair]
            if lanes >> lane & 1:
                amount: f64 = amounts[pair - 1] * node.weights[lane] * node.fade
                flows[lane] += amount
                total += amount
            pair = self.trips.next_pair[pair]
        return total

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _flows_of(self, row: i64) -> f64_ptr:
        return self.flows + row * LANES

    @cython.cfunc
    @cython.nogil
    def _split(
        self, row: i32, demand: f64, supply: f64, weights: f64_ptr, backs: f64_ptr, fade: f64
    ) -> cython.void:
        """Lane by lane; and where paths tie, in proportion to their counts."""
        node: node_ptr = self.nodes + row
        flows: f64_ptr = self._flows_of(row)
        i: i32
        row_scaled(flows, not node.has_row, weights, fade * (node.even + demand * node.is_plain))
        if self.is_halved:
            row_scaled(flows, False, backs, fade * (node.even_back + supply * node.is_plain))
        if not node.is_plain and node.wanted:
            row_add(flows, weights, fade * demand, node.wanted)
            row_add(flows, backs, fade * supply * self.is_halved, node.wanted)
        if node.is_tied:
            row_divide(flows, node.counts)
        for i in range(node.first_link, node.first_link + node.links):
            link: link_ptr = self.links + i
            lanes: u64 = link.lanes & node.reached
            if not lanes:
                continue
            tail: node_ptr = self.nodes + link.tail
            counts: f64_ptr = tail.counts if node.is_tied else cython.NULL
            paths: f64 = self.paths[link.shortcut]
            total: f64 = row_pass(self._flows_of(link.tail), not tail.has_row, flows, counts, paths, lanes)
            tail.has_row = True
            if link.shortcut != self.no_shortcut:
                self.flow[link.shortcut] += total
                if tail.own:  # subtracting that lane would leave dust
                    total = row_pass(self.spare, True, flows, counts, paths, lanes & ~tail.own)
                tail.passed += total

    @cython.cfunc
    @cython.nogil
    def _hand_in(self, column: i64) -> cython.void:
        i: i64
        self._turn_to(column)
        self.unpacker.unpack(self.flow, self.score)
        for i in range(0 if self.edges else self.vertices):
            self.tally.add(column * self.vertices + i, self.score[i])
        for i in range(self.arcs if self.edges else 0):
            shortcut: i32 = self.shortcut_of[i]
            if shortcut >= 0:
                self.tally.add(
                    column * self.arcs + i, self.arc_share * self.flow[shortcut] / self.paths[shortcut]
                )
        self._turn_to(0)
