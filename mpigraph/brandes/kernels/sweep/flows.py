# distutils: extra_compile_args = -funroll-loops
"""The accumulation of a sweep: what happens when the walk leaves a vertex.

The vertex passes its *flow*, the weight of the pairs that end at it or go on from it, back along its links.

Sources that lie together mostly reach a far vertex by one and the same shortcut. It then borrows its tail's
counts, and its flow is a single number. Take sources a and b, of weights 2 and 3, in the graph

    a → b → c → d,    where every target has weight 1.

`own` is the lane of which a vertex is the source, and `wanted` the lanes for which it is a target. `delta` is
its dependency, summed over all lanes but its own, which is its score. `shared_delta` is the part that all its
lanes have alike, for a source of weight 1. The walk leaves d first:

    d  own none, wanted a and b.  shared 0, delta 0.  It hands c a shared 1, and a flow of 1 × (2 + 3).
    c  own none, wanted a and b.  shared 1, delta 5.  b is a source, so the lanes part: its row of flows gets
       (1 + 1) × 2 = 4 in lane a and (1 + 1) × 3 = 6 in lane b.
    b  own b, wanted a.           delta 4, as lane b is its own. Lane a goes on with 4 + 1 × 2.

Each radius has a *column* with its own nodes and flows, in which a vertex is reached by fewer lanes. A vertex
is entered once, and left once for each column that reaches it.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.sweep.decay import Decay
from cython.cimports.mpigraph.brandes.kernels.sweep.lanes import (
    Node,
    Weighed,
    link_ptr,
    node_ptr,
    row_add,
    row_divide,
    row_pass,
    row_scaled,
    row_total,
    rows_ptr,
    weighed_ptr,
)
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.weighting import PairWeighting
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i64, u8_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.distances.lanes import row_within_radius
from cython.cimports.mpigraph.engine.search.chains import Chains
from cython.cimports.mpigraph.hierarchy.lanes import LANES
from cython.cimports.mpigraph.hierarchy.unpacking import Unpacker

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class Flows(Workspace):
    """The search fills `nodes` and `links`, and this sums up the scores of a chunk from them."""

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally, rows: i64) -> None:
        assert plan.shortcuts and plan.shortcuts.contents
        hierarchy, contents = plan.shortcuts.hierarchy, plan.shortcuts.contents
        n, shortcuts, columns = plan.csr.num_vertices, len(hierarchy.upper), plan.columns
        self.num_vertices, self.arcs, self.no_shortcut = n, len(plan.csr.heads), shortcuts
        self.kind, self.height, self.rows, self.columns = hierarchy.kind, hierarchy.height, rows, columns
        self.column = 0
        self.paths, self.shortcut_of = self.reals(contents.paths), self.ints(contents.shortcut_of)
        self.is_halved = plan.is_halved
        self.scores_arcs = plan.scores_arcs
        self.sources = self.ints(plan.sources)
        self.source_weights = self.reals_or(scoring.source_weights, n, 0)
        self.target_weights = self.reals_or(scoring.target_weights, n, 1)
        self.arrival_weights = self.reals_or(scoring.arrival_weights, n, 0)
        self.search_weights = self.reals_or(scoring.search_weights, len(plan.sources), 1)
        self.endpoint_weights = self.reals_or(scoring.endpoint_weights, len(plan.sources), 0)
        self.arc_share = 0.5 if hierarchy.is_mirrored else 1
        self.tally, self.unpacker = tally, Unpacker(contents)

        self.nodes = cython.cast(node_ptr, self.new_bytes(columns * rows * cython.sizeof(Node)))
        self.weighed = cython.cast(weighed_ptr, self.new_bytes(columns * cython.sizeof(Weighed)))
        self.flows, self.spare = cython.cast(rows_ptr, self.new_words(columns * rows)), self.new_reals(LANES)
        cells: f64_ptr = self.new_reals(columns * rows * LANES)
        row: i64
        for row in range(columns * rows):
            self.flows[row] = cells + row * LANES
        self.lane_weight, self.lane_back = self.new_reals(LANES), self.new_reals(LANES)
        self.flow, self.score = self.new_reals(columns * (shortcuts + 1)), self.new_reals(columns * n)
        if pair_weights := scoring.pair_weights:
            self.weighting = PairWeighting(plan, scoring)
            self.decay = Decay(self.weighting, hierarchy, rows) if pair_weights.decay else None
            if pair_weights.trips:  # they take the place of the targets' weights
                self.trips, self.target_weights = Chains(pair_weights.trips, n), self.new_reals(n)
                self.arrival_weights = self.target_weights

    @cython.cfunc
    @cython.nogil
    def start_batch(self, first: i64, used: i64) -> cython.void:
        """Give each lane the weight of its source."""
        lane: i64
        column: i64
        self.ends, self.has_backs = self.endpoint_weights[first], False
        self._forget_sums_of_weights()
        for lane in range(used):
            source: i32 = self.sources[first + lane]
            self.lane_weight[lane] = (
                self.source_weights[source] if self.is_halved else self.search_weights[first + lane]
            )
            self.lane_back[lane] = self.target_weights[source] if self.is_halved else 0
            self.has_backs |= self.is_halved and self.lane_back[lane] != self.lane_weight[lane]
            for column in range(self.columns):
                start: node_ptr = self.nodes + column * self.rows + self.height + lane
                start[0] = self.nodes[self.height + lane]
                start.weights, start.backs = self.lane_weight, self.lane_back
                start.fade, start.has_row = 1, False
        if self.trips is not None:
            self.trips.link(first, used)

    @cython.cfunc
    @cython.nogil
    def end_batch(self, first: i64, used: i64) -> cython.void:
        """Credit each source with the flow that has come back to it."""
        lane: i64
        column: i64
        if self.trips is not None:
            self.trips.unlink()
        for column in range(self.columns - 1, -1, -1):
            self._turn_to(column)
            for lane in range(used):
                if self.nodes[self.height + lane].has_row:
                    delivered: f64 = self.flows[self.height + lane][lane] / self.search_weights[first + lane]
                    self.score[self.sources[first + lane]] += self.endpoint_weights[first + lane] * delivered

    @cython.cfunc
    @cython.nogil
    def start_classes(self, weights: f64_ptr) -> cython.void:
        """Give each lane its class's weight. If the work is halved, that is its weight as a target too."""
        self._forget_sums_of_weights()
        row_scaled(self.lane_weight, True, weights, 1)
        row_scaled(self.lane_back, True, weights, self.is_halved)

    @cython.cfunc
    @cython.nogil
    def dependencies_at(self, row: i32, dependencies: f64_ptr) -> cython.bint:
        """What a source of weight 1 in each lane has at a row. Returns whether any is above 0."""
        node: node_ptr = self.nodes + row
        shared: f64 = node.shared_delta + node.shared_delta_back
        flows, weights = self.flows[row], self.lane_weight
        lane: i64
        if node.has_row:
            for lane in range(LANES):
                dependencies[lane] = shared + flows[lane] / weights[lane]
        else:
            for lane in range(LANES):
                dependencies[lane] = shared
        return node.delta > 0

    @cython.cfunc
    @cython.nogil
    def take_back(self, row: i32, dependencies: f64_ptr, lanes: u64) -> cython.void:
        """Add to a row the flow that goes on from it into a part, given for sources of weight 1."""
        node: node_ptr = self.nodes + row
        lanes &= node.reached
        total: f64 = row_pass(self.flows[row], not node.has_row, dependencies, self.lane_weight, 1, lanes)
        if node.own:
            total = row_pass(self.spare, True, dependencies, self.lane_weight, 1, lanes & ~node.own)
        node.has_row, node.delta = True, node.delta + total

    @cython.cfunc
    @cython.nogil
    def enter_weighted(self, row: i32, distances: u8_ptr) -> cython.void:
        """Fade the weights on their way to a row, and copy its node to each column whose radius holds it."""
        node: node_ptr = self.nodes + row
        lanes: u64 = node.reached
        node.weights, node.backs, node.fade, node.columns = self.lane_weight, self.lane_back, 1, 1
        if self.decay is not None and self.decay.carry(
            self.nodes, row, self.links + node.first_link, self.has_backs
        ):
            self._forget_sums_of_weights()
        while node.columns < self.columns:
            lanes &= row_within_radius(LANES, self.kind, distances, self.weighting.radii[node.columns])
            if not lanes:
                break
            inner: node_ptr = node + node.columns * self.rows
            inner[0] = node[0]
            inner.reached = lanes
            node.columns += 1

    @cython.cfunc
    @cython.nogil
    def leave(self, row: i32) -> cython.void:
        if self.weighting is None:
            self._pass_back(row, False)
        else:
            self._leave_weighted(row)

    @cython.cfunc
    @cython.nogil
    def _leave_weighted(self, row: i32) -> cython.void:
        column: i64
        for column in range(self.nodes[row].columns - 1, -1, -1):
            self._turn_to(column)
            self._pass_back(row, True)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _pass_back(self, row: i32, has_pair_weights: cython.bint) -> cython.void:
        """Pass the flow that ends at a row, and the flow that went on from it, back to its tails."""
        node: node_ptr = self.nodes + row
        link: link_ptr = self.links + node.first_link
        tail: node_ptr = self.nodes + link.tail
        weights: f64_ptr = node.weights if has_pair_weights else self.lane_weight
        backs: f64_ptr = node.backs if has_pair_weights else self.lane_back
        fade: f64 = node.fade if has_pair_weights else 1
        self._weigh(weights, backs, node.reached & node.wanted)
        target_weight: f64 = self.target_weights[node.vertex]
        source_weight: f64 = self.source_weights[node.vertex]
        weighed: f64 = fade * self.weighed.total
        ended: f64 = source_weight * (fade * self.weighed.back)  # here, besides the target's weight
        if has_pair_weights and self.trips is not None:
            ended = self._end_trips(row)
        self.score[node.vertex] += node.delta + (
            self.arrival_weights[node.vertex] * weighed + self.ends * ended
        )
        if (node.links == 1) & node.is_plain & (tail.reached == node.reached) & (tail.own == 0):
            total: f64 = node.delta + (target_weight * weighed + ended)
            factor: f64 = (
                self.decay.factor[link.shortcut] if has_pair_weights and self.decay is not None else 1
            )
            self.flow[link.shortcut] += total
            tail.delta += total
            tail.shared_delta += factor * (node.shared_delta + target_weight)
            tail.shared_delta_back += factor * (node.shared_delta_back + source_weight)
            if node.has_row & tail.has_row:
                row_scaled(self.flows[link.tail], False, self.flows[row], 1)
            elif node.has_row:  # the tail takes the row over
                self.flows[link.tail], self.flows[row] = self.flows[row], self.flows[link.tail]
                tail.has_row = True
        else:
            self._split(row, target_weight, source_weight, weights, backs, fade)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _weigh(self, weights: f64_ptr, backs: f64_ptr, lanes: u64) -> cython.void:
        last: weighed_ptr = self.weighed
        if lanes != last.lanes or weights != last.weights:
            last.lanes, last.weights, last.total = lanes, weights, row_total(weights, lanes)
            last.back = row_total(backs, lanes) if self.has_backs else last.total * self.is_halved

    @cython.cfunc
    @cython.nogil
    def _end_trips(self, row: i32) -> f64:
        """Put the trips that end at a row into its flows, and return their amount."""
        node: node_ptr = self.nodes + row
        flows: f64_ptr = self.flows[row]
        amounts: f64_ptr = self.weighting.amounts + self.trips.first_pair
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
    @cython.nogil
    def _split(
        self, row: i32, target_weight: f64, source_weight: f64, weights: f64_ptr, backs: f64_ptr, fade: f64
    ) -> cython.void:
        """Lane by lane; and where paths tie, in proportion to their counts."""
        node: node_ptr = self.nodes + row
        flows: f64_ptr = self.flows[row]
        i: i32
        forth: f64 = fade * (node.shared_delta + target_weight * node.is_plain)
        back: f64 = fade * (node.shared_delta_back + source_weight * node.is_plain)
        scale: f64 = 1
        if node.is_plain & (not (node.has_row | node.is_tied | self.has_backs)):
            flows, scale = weights, forth + back
        else:
            row_scaled(flows, not node.has_row, weights, forth if self.has_backs else forth + back)
            if self.has_backs:
                row_scaled(flows, False, backs, back)
            if not node.is_plain and node.wanted:
                row_add(flows, weights, fade * target_weight, node.wanted)
                row_add(flows, backs, fade * source_weight, node.wanted)
            if node.is_tied:
                row_divide(flows, node.sigma)
        for i in range(node.first_link, node.first_link + node.links):
            link: link_ptr = self.links + i
            lanes: u64 = link.lanes & node.reached
            if not lanes:
                continue
            tail: node_ptr = self.nodes + link.tail
            sigma: f64_ptr = tail.sigma if node.is_tied else cython.NULL
            if node.is_tied:
                scale = self.paths[link.shortcut]
            total: f64 = row_pass(self.flows[link.tail], not tail.has_row, flows, sigma, scale, lanes)
            tail.has_row = True
            if link.shortcut != self.no_shortcut:
                self.flow[link.shortcut] += total
                if tail.own:  # subtracting that lane would leave dust
                    total = row_pass(self.spare, True, flows, sigma, scale, lanes & ~tail.own)
                tail.delta += total

    @cython.cfunc
    @cython.nogil
    def hand_in(self) -> cython.void:
        """Add the chunk's sums to the tally. A shortcut's flow goes to the vertices and arcs within it."""
        column: i64
        i: i64
        for column in range(self.columns):
            self._turn_to(column)
            self.unpacker.unpack(self.flow, self.score)
            if self.scores_arcs:
                for i in range(self.arcs):
                    shortcut: i32 = self.shortcut_of[i]
                    if shortcut >= 0:
                        share: f64 = self.arc_share * self.flow[shortcut] / self.paths[shortcut]
                        self.tally.add(column * self.arcs + i, share)
            else:
                for i in range(self.num_vertices):
                    self.tally.add(column * self.num_vertices + i, self.score[i])
        self._turn_to(0)
        self.clear()

    @cython.cfunc
    @cython.nogil
    def clear(self) -> cython.void:
        memset(self.flow, 0, 8 * self.columns * (self.no_shortcut + 1))
        memset(self.score, 0, 8 * self.columns * self.num_vertices)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _turn_to(self, column: i64) -> cython.void:
        steps: i64 = column - self.column
        self.nodes, self.flows = self.nodes + steps * self.rows, self.flows + steps * self.rows
        self.flow = self.flow + steps * (self.no_shortcut + 1)
        self.score = self.score + steps * self.num_vertices
        self.weighed, self.column = self.weighed + steps, column

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _forget_sums_of_weights(self) -> cython.void:
        column: i64
        for column in range(self.columns):
            self.weighed[column].weights = cython.NULL
