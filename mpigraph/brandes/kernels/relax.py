"""Betweenness by lengths from 32 sources at once, for small worlds.

A `Relaxation` finds the distances. One more pass over the arcs finds the links of all lanes. Then each lane
is plain.py without its search: *peeling* the links from the leaves inwards puts them in order, with no sort
and no branch. A lane in which each vertex has one link is a tree, and needs no counts.

Within a batch a vertex goes by its *place* among those reached. In a lane, link k is the first into place k,
and any further ones are numbered from `reach` + 1 on. `reach` itself stands for no link and no place.
No link leads into a lane's root, or into a place that the lane has not reached.
"""

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.weighting import PairWeighting
from cython.cimports.mpigraph.core.keys import bits_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u32, u32_ptr
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.relax_lanes import (
    REAL,
    RELAX_LANES,
    SHORT,
    TILE,
    list_leaves,
    list_shares,
    origin,
    relax_below,
    relax_row,
    relax_tight,
    set_lanes,
    turn_tile,
)
from cython.cimports.mpigraph.engine.search.relaxation import Relaxation

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class RelaxKernel(Workspace):
    """One worker's workspace."""

    found: Relaxation
    tally: Tally
    sources: i32_ptr
    search_weights: f64_ptr
    endpoint_weights: f64_ptr
    target_weights: f64_ptr
    arrival_weights: f64_ptr
    has_arrivals: cython.bint
    scores_arcs: cython.bint
    arc_of: i32_ptr  # for edge scores: the plan's number of each arc by head
    tie: i64  # the keys within which two lengths tie
    too_far: i64  # a key from which on the shortest arc could vanish in a sum, or 0

    reach: i64
    place: i32_ptr  # by vertex
    stride: i64
    firsts: i32_ptr  # by lane and place: the first link's tail, or for edge scores its arc
    tile: i32_ptr
    tight_arcs: i32_ptr  # into the vertex in hand
    tight_lanes: u32_ptr
    ties: i64  # the further links of all lanes
    tie_arc: i32_ptr
    tie_head: i32_ptr
    tie_lanes: u32_ptr
    tied_lanes: u32

    tail: i32_ptr  # by link of the lane in hand
    head: i32_ptr
    arc: i32_ptr
    sibling: i32_ptr  # the next link into the same place, or 0
    order: i32_ptr  # the links as they were peeled
    order_tail: i32_ptr
    waiting: i32_ptr  # by place: the links out of it that are not peeled yet
    pair_weight: f64_ptr  # of the pair that ends there
    sigma: f64_ptr
    weight_per_path: f64_ptr
    delta: f64_ptr
    score: f64_ptr  # by column and place, for the batch
    flow: f64_ptr  # by column and arc
    weighting: PairWeighting  # if pairs have weights of their own
    keys: i64_ptr  # for that: the lane's distances
    columns: i64
    slots: i64

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        inputs = plan.relaxing
        assert inputs
        self.found, self.tally, self.scores_arcs = Relaxation(inputs), tally, plan.scores_arcs
        n: i64 = self.found.num_vertices
        links: i64 = n + self.found.arcs + TILE + 2
        self.sources = self.ints(plan.sources)
        self.search_weights = self.reals_or(scoring.search_weights, len(plan.sources), 1)
        self.endpoint_weights = self.reals_or(scoring.endpoint_weights, len(plan.sources), 0)
        self.target_weights = self.reals_or(scoring.target_weights, n, 1)
        self.arrival_weights = self.reals_or(scoring.arrival_weights, n, 0)
        self.has_arrivals = scoring.arrival_weights is not None
        self.too_far = bits_of(inputs.too_far)
        self.tie = FLOAT_TIE if inputs.kind == REAL else 0
        self.stride = (n + TILE) // TILE * TILE | TILE  # an odd number of cache lines
        self.place, self.tile = self.new_ints(n), self.new_ints(TILE * RELAX_LANES)
        self.firsts, self.waiting = self._ints(RELAX_LANES * self.stride), self.new_ints(n + 1)
        self.tight_arcs, self.tight_lanes = self._ints(n + 1), cython.cast(u32_ptr, self._ints(n + 1))
        self.tie_arc, self.tie_head = self._ints(links), self._ints(links)
        self.tie_lanes = cython.cast(u32_ptr, self._ints(links))
        self.tail, self.head, self.arc = self._ints(links), self._ints(links), self._ints(links)
        self.sibling, self.order, self.order_tail = self._ints(links), self._ints(links), self._ints(links)
        self.pair_weight = self.new_reals(n + 8)
        self.sigma = self.new_reals(n + 8)
        self.weight_per_path = self.new_reals(n + 8)
        self.columns, self.slots = plan.columns, plan.slots
        self.delta, self.score = self.new_reals(n), self.new_reals(self.columns * n)
        if scoring.pair_weights:
            self.weighting, self.keys = PairWeighting(plan, scoring), self.new_longs(n)
        if self.scores_arcs:
            self.arc_of, self.flow = self.ints(inputs.arcs), self.new_reals(self.columns * self.found.arcs)

    @cython.cfunc
    @cython.exceptval(check=True)
    def _ints(self, count: i64) -> i32_ptr:
        return cython.cast(i32_ptr, self.scratch(4 * count))

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1, batch by batch. Returns where it had to give up, or `last`."""
        with cython.nogil:
            while first < last and self._batch(first, min(last - first, RELAX_LANES)):
                first += RELAX_LANES
        return int(min(first, last))

    @cython.cfunc
    @cython.nogil
    def _batch(self, first: i64, used: i64) -> cython.bint:
        lane: i64
        column: i64
        self.found.search(self.sources + first, used)
        fits: cython.bint = self._find_links(self.sources + first, used)
        for lane in range(used):
            fits = fits and self._score_lane(lane, first + lane)
        for column in range(self.columns):
            self._hand_in(fits, column)
        self.found.forget()
        return fits

    @cython.cfunc
    @cython.nogil
    def _find_links(self, roots: i32_ptr, used: i64) -> cython.bint:
        """False if some distance is too long to tell which end of a short arc is nearer."""
        offsets, tails, lengths = self.found.back_offsets, self.found.tails, self.found.back_lengths
        reached, lanes, rows, place = self.found.reached, self.found.lanes, self.found.rows, self.place
        arcs, masks = self.tight_arcs, self.tight_lanes
        kind: cython.int = self.found.kind
        reach: i64 = self.found.reach
        ties: i64 = 0
        tied: u32 = 0
        k: i64
        i: i64
        self.reach = reach
        for k in range(reach):
            place[reached[k]], self.pair_weight[k] = k, self.target_weights[reached[k]]
            if self.too_far and relax_below(kind, rows, reached[k], self.too_far) != lanes[k]:
                return False
        for i in range(used):  # very short arcs may seem to lead back to a root
            lanes[place[roots[i]]] &= ~(cython.cast(u32, 1) << i)
        for k in range(reach):
            v: i64 = reached[k]
            start: i64 = offsets[v]
            row: i32_ptr = self.tile + k % TILE * RELAX_LANES
            count: i64 = offsets[v + 1] - start
            ahead: i64 = self.found.ahead_of(v)
            count = relax_tight(
                kind, rows, v, lanes[k], tails + start, lengths + start, count, ahead, self.tie, arcs, masks
            )
            set_lanes(row, ~cython.cast(u32, 0), -1 if self.scores_arcs else reach)
            linked: u32 = 0
            for i in range(count):
                arc: i64 = start + arcs[i]
                set_lanes(row, masks[i] & ~linked, arc if self.scores_arcs else place[tails[arc]])
                self.tie_arc[ties], self.tie_head[ties], self.tie_lanes[ties] = arc, k, masks[i] & linked
                ties += (masks[i] & linked) != 0
                tied |= masks[i] & linked
                linked |= masks[i]
            if k % TILE == TILE - 1 or k == reach - 1:
                turn_tile(self.firsts + (k - k % TILE), self.stride, self.tile)
        self.ties, self.tied_lanes = ties, tied
        return True

    @cython.cfunc
    @cython.nogil
    def _score_lane(self, lane: i64, source: i64) -> cython.bint:
        """False if some count is too large to trust to a double."""
        root: i32 = self.place[self.sources[source]]
        weight: f64 = self.search_weights[source]
        tail: i32_ptr = self.firsts + lane * self.stride
        is_tree: cython.bint = not self.tied_lanes >> lane & 1
        links: i64 = self.reach
        column: i64
        if self.scores_arcs or not is_tree:
            links, tail = self._list_links(tail, cython.cast(u32, 1) << lane), self.tail
        peeled: i64 = self._peel(tail, links, root, is_tree)
        if self.weighting is not None:
            self._weigh_targets(lane, source)
        for column in range(self.columns):
            flow: f64_ptr = self.flow + column * self.found.arcs
            if column:
                self.weighting.narrow(column, self.keys, self.reach, self.pair_weight)
            if is_tree:
                self._flow_in_tree(peeled, weight, flow)
            elif not self._flow_by_counts(peeled, root, weight, flow):
                return False
            self._add_scores(source, root, tail, self.score + column * self.found.num_vertices)
        return True

    @cython.cfunc
    @cython.nogil
    def _weigh_targets(self, lane: i64, source: i64) -> cython.void:
        kind: cython.int = self.found.kind
        reached: i32_ptr = self.found.reached
        k: i64
        for k in range(self.reach):
            row: i32_ptr = cython.cast(i32_ptr, relax_row(kind, self.found.rows, reached[k]))
            self.keys[k] = (row[lane] if kind == SHORT else cython.cast(i64_ptr, row)[lane]) - origin(kind)
            self.pair_weight[k] = self.target_weights[reached[k]]
        self.weighting.weigh(source, reached, self.keys, self.reach, self.pair_weight)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _add_scores(self, source: i64, root: i32, tail: i32_ptr, score: f64_ptr) -> cython.void:
        delta: f64_ptr = self.delta
        weight: f64 = self.search_weights[source]
        k: i64
        score[root] += self.endpoint_weights[source] * delta[root]
        delta[root] = 0
        for k in range(self.reach):
            score[k] += weight * delta[k]
            delta[k] = 0
        if self.has_arrivals:
            for k in range(self.reach):
                arrival: f64 = (
                    self.arrival_weights[self.found.reached[k]]
                    if self.weighting is None
                    else self.pair_weight[k]
                )
                score[k] += weight * arrival * (tail[k] != self.reach)

    @cython.cfunc
    @cython.nogil
    def _list_links(self, firsts: i32_ptr, lane: u32) -> i64:
        """Fill `tail`, `head`, `arc` and `sibling`. Returns the end of the links' numbers."""
        tail, head, arc, sibling, place = self.tail, self.head, self.arc, self.sibling, self.place
        tails, tie_lanes, chosen = self.found.tails, self.tie_lanes, self.order
        reach: i64 = self.reach
        count: i64 = 0
        k: i64
        for k in range(reach):
            tail[k], sibling[k] = firsts[k], 0
        if self.scores_arcs:
            for k in range(reach):
                arc[k], tail[k] = firsts[k], place[tails[firsts[k]]] if firsts[k] >= 0 else reach
        for k in range(self.ties):
            chosen[count] = k
            count += (tie_lanes[k] & lane) != 0
        tail[reach] = reach
        for k in range(count):
            link: i64 = reach + 1 + k
            arc[link], head[link] = self.tie_arc[chosen[k]], self.tie_head[chosen[k]]
            tail[link], sibling[link] = place[tails[arc[link]]], sibling[head[link]]
            sibling[head[link]] = link
        return reach + 1 + count

    @cython.cfunc
    @cython.nogil
    def _peel(self, tail: i32_ptr, links: i64, root: i32, is_tree: cython.bint) -> i64:
        """Order the links so that all those out of a place come before any into it. Returns how many."""
        waiting, order, order_tail, sibling = self.waiting, self.order, self.order_tail, self.sibling
        reach: i64 = self.reach
        front: i64 = 0
        back: i64 = 0
        k: i64
        for k in range(links):
            waiting[tail[k]] += 1
        waiting[root] += 1  # it has no link to peel
        back = list_leaves(waiting, tail, reach, reach, order)
        for k in range(reach + 1, links):
            order[back] = k
            back += waiting[self.head[k]] == 0
        while front < back:
            end: i64 = back
            for k in range(front, end):
                v: i32 = tail[order[k]]
                left: i32 = waiting[v] - 1
                waiting[v], order_tail[k], order[back] = left, v, v
                back += left == 0
            k = end
            while k < back and not is_tree:
                order[back] = v = sibling[order[k]]
                back, k = back + (v != 0), k + 1
            front = end
        waiting[root] = waiting[reach] = 0
        return back

    @cython.cfunc
    @cython.nogil
    def _flow_in_tree(self, links: i64, weight: f64, flow: f64_ptr) -> cython.void:
        order, tails, delta, pair_weight = self.order, self.order_tail, self.delta, self.pair_weight
        i: i64
        for i in range(links):
            delta[tails[i]] += delta[order[i]] + pair_weight[order[i]]
        if self.scores_arcs:
            for i in range(links):
                flow[self.arc[order[i]]] += weight * (delta[order[i]] + pair_weight[order[i]])

    @cython.cfunc
    @cython.nogil
    def _flow_by_counts(self, links: i64, root: i32, weight: f64, flow: f64_ptr) -> cython.bint:
        heads, tails = self.sibling, self.order_tail
        sigma, weight_per_path, delta = self.sigma, self.weight_per_path, self.delta
        order, head = self.order, self.head
        reach: i64 = self.reach
        i: i64
        memset(sigma, 0, 8 * (reach + 8))
        sigma[root] = 1
        for i in range(links):
            heads[i] = head[order[i]] if order[i] > reach else order[i]
        for i in range(links - 1, -1, -1):
            sigma[heads[i]] += sigma[tails[i]]
        if not list_shares(weight_per_path, self.pair_weight, sigma, reach):
            return False
        for i in range(links):
            delta[tails[i]] += weight_per_path[heads[i]] + delta[heads[i]]
        if self.scores_arcs:
            for i in range(links):
                flow[self.arc[self.order[i]]] += (
                    weight * sigma[tails[i]] * (weight_per_path[heads[i]] + delta[heads[i]])
                )
        for i in range(reach):
            delta[i] *= sigma[i]
        return True

    @cython.cfunc
    @cython.nogil
    def _hand_in(self, is_finished: cython.bint, column: i64) -> cython.void:
        """Add the batch's scores to the tally. If the batch was given up, only clear them."""
        offsets = self.found.back_offsets
        score: f64_ptr = self.score + column * self.found.num_vertices
        flow: f64_ptr = self.flow + column * self.found.arcs
        first_slot: i64 = column * self.slots
        k: i64
        arc: i64
        for k in range(self.reach):
            v: i32 = self.found.reached[k]
            if is_finished and not self.scores_arcs:
                self.tally.add(first_slot + v, score[k])
            if self.scores_arcs:
                for arc in range(offsets[v], offsets[v + 1]):
                    self.tally.add(first_slot + self.arc_of[arc], flow[arc] if is_finished else 0)
                    flow[arc] = 0
            score[k] = 0
