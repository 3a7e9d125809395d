"""Betweenness from one source at a time: for lengths, for deep graphs, and for counts beyond a double.

The three steps of plain.py, compiled: search, count, accumulate. The last two are flat loops over the
search's links, with no branch to mispredict, on arrays in the order of the search, which a cache holds well.
"""

import cython
from cython.cimports.libc.math import ldexp
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.counts import Count, plus
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.weighting import PairWeighting
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64
from cython.cimports.mpigraph.core.limits import MOST_PATHS
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.single import SingleSearch

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class OneSourceKernel(Workspace):
    """One worker's workspace."""

    copies: f64_ptr
    target_weights: f64_ptr
    arrival_weights: f64_ptr
    sources: i32_ptr
    search_weights: f64_ptr
    endpoint_weights: f64_ptr
    tally: Tally
    search: SingleSearch
    weighting: PairWeighting  # if pairs have weights of their own
    slots: i64
    scores_arcs: cython.bint
    source_weights: f64_ptr  # if the work is halved
    has_twins: cython.bint
    has_arrivals: cython.bint
    is_plain: cython.bint  # none of these, and no weights of endpoints

    twins: f64_ptr  # by place in the search: the vertex's copies
    sigma: f64_ptr  # the number of shortest paths to it
    scale: i32_ptr  # of sigma, where it outgrows a double
    pair_weight: f64_ptr  # the weight of the pair that ends there
    weight_per_path: f64_ptr  # what each path to the vertex delivers there
    delta_per_path: f64_ptr  # and what it carries further

    def __init__(self, plan: Plan, scoring: Scoring, tally: Tally) -> None:
        n = plan.csr.num_vertices
        self.copies = self.reals_or(scoring.copies, n, 1)
        self.target_weights = self.reals_or(scoring.target_weights, n, 1)
        self.arrival_weights = self.reals_or(scoring.arrival_weights, n, 0)
        self.endpoint_weights = self.reals_or(scoring.endpoint_weights, len(plan.sources), 0)
        self.sources = self.ints(plan.sources)
        self.search_weights = self.reals_or(scoring.search_weights, len(plan.sources), 1)
        self.tally, self.search, self.scores_arcs = tally, SingleSearch(plan), plan.scores_arcs
        self.has_twins, self.has_arrivals = scoring.copies is not None, scoring.arrival_weights is not None
        if plan.is_halved:
            self.source_weights = self.reals(scoring.source_weights)
        self.is_plain = not (self.has_twins or self.has_arrivals or self.scores_arcs or plan.is_halved)
        self.is_plain &= scoring.endpoint_weights is None and scoring.pair_weights is None
        if scoring.pair_weights:
            self.weighting = PairWeighting(plan, scoring)
            self.search.keys = self.new_longs(n)
            self.slots = plan.slots
        self.twins = self.reals_or(None, n, 1)
        self.sigma = self.new_reals(n)
        self.pair_weight = self.new_reals(n)
        self.weight_per_path = self.new_reals(n)
        self.delta_per_path = self.new_reals(n)
        self.scale = self.new_ints(n)

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1. Returns `last`, as this kernel never gives up."""
        i: i64
        with cython.nogil:
            for i in range(first, last):
                self._search(i)
                if self.is_plain and self._score_plainly(self.search_weights[i]):
                    continue
                scaled: cython.bint = not self._count_paths()
                if scaled:
                    self._count_scaled_paths()
                self._weigh_targets(i)
                self._score(i, scaled, 0)
                if self.weighting is not None:
                    self._score_inner_radii(i, scaled)
        return int(last)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _search(self, source: i64) -> cython.void:
        if self.weighting is not None and self.weighting.has_trips:
            self.search.goal = self.weighting.targets + self.weighting.offsets[source]
            self.search.goals_end = self.weighting.targets + self.weighting.offsets[source + 1]
        self.search.run(self.sources[source])

    @cython.cfunc
    @cython.nogil
    def _score(self, source: i64, scaled: cython.bint, first_slot: i64) -> cython.void:
        self._accumulate(scaled, first_slot)
        if not self.scores_arcs:
            self._hand_in(self.search_weights[source], self.endpoint_weights[source], first_slot)

    @cython.cfunc
    @cython.nogil
    def _score_inner_radii(self, source: i64, scaled: cython.bint) -> cython.void:
        column: i64
        for column in range(1, self.weighting.columns):
            self.search.cut_back(self.weighting.radii[column])
            self.weighting.narrow(column, self.search.keys, self.search.reach, self.pair_weight)
            self._score(source, scaled, column * self.slots)

    @cython.cfunc
    @cython.nogil
    def _score_plainly(self, weight: f64) -> cython.bint:
        """The steps below in as few passes as can be. False if a count is too large to trust to a double."""
        sigma = self.sigma
        weight_per_path = self.weight_per_path
        delta_per_path = self.delta_per_path
        target_weights = self.target_weights
        reached, tails, heads = self.search.reached, self.search.link_tail, self.search.link_head
        reach: i64 = self.search.reach
        most: f64 = 0
        i: i64
        memset(sigma, 0, 8 * reach)
        sigma[0] = 1
        for i in range(self.search.links):
            sigma[heads[i]] += sigma[tails[i]]
        for i in range(reach):
            weight_per_path[i] = weight * target_weights[reached[i]] / sigma[i]
            delta_per_path[i] = 0
            most = max(most, sigma[i])
        if most > MOST_PATHS:
            return False
        for i in range(self.search.links - 1, -1, -1):
            delta_per_path[tails[i]] += weight_per_path[heads[i]] + delta_per_path[heads[i]]
        for i in range(reach):
            weight_per_path[i] = sigma[i] * delta_per_path[i]
        self.tally.add_all(reached + 1, weight_per_path + 1, reach - 1, 0)
        return True

    @cython.cfunc
    @cython.nogil
    def _weigh_targets(self, lane: i64) -> cython.void:
        reached = self.search.reached
        target_weights = self.target_weights
        source_weights = self.source_weights
        pair_weight = self.pair_weight
        source: i32 = self.sources[lane]
        i: i64
        if source_weights == cython.NULL:
            for i in range(self.search.reach):
                pair_weight[i] = self.search_weights[lane] * target_weights[reached[i]]
        else:
            for i in range(self.search.reach):
                t: i32 = reached[i]
                pair_weight[i] = (
                    source_weights[source] * target_weights[t] + target_weights[source] * source_weights[t]
                    if t > source
                    else 0
                )
        if self.weighting is not None:
            self.weighting.weigh(lane, reached, self.search.keys, self.search.reach, pair_weight)

    @cython.cfunc
    @cython.nogil
    def _count_paths(self) -> cython.bint:
        """False if some count is too large to trust to a double."""
        sigma, twins = self.sigma, self.twins
        tails, heads = self.search.link_tail, self.search.link_head
        too_many: cython.bint = False
        i: i64
        if self.has_twins:
            for i in range(self.search.reach):
                twins[i] = self.copies[self.search.reached[i]]
        memset(sigma, 0, 8 * self.search.reach)
        sigma[0] = 1
        for i in range(self.search.links):
            sigma[heads[i]] += sigma[tails[i]] * twins[heads[i]]
        for i in range(self.search.reach):
            too_many |= sigma[i] > MOST_PATHS
        return not too_many

    @cython.cfunc
    @cython.nogil
    def _count_scaled_paths(self) -> cython.void:
        total = cython.declare(Count)
        i: i64
        for i in range(self.search.reach):
            self.sigma[i], self.scale[i] = i == 0, 0
        for i in range(self.search.links):
            v: i32 = self.search.link_tail[i]
            w: i32 = self.search.link_head[i]
            total.paths, total.scale = self.sigma[w], self.scale[w]
            total = plus(total, self.sigma[v] * self.twins[w], self.scale[v])
            self.sigma[w], self.scale[w] = total.paths, total.scale

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, scaled: cython.bint, first_slot: i64) -> cython.void:
        """What a path carries is in the inverse of sigma's scale, so their product needs none."""
        sigma, twins, weight_per_path = self.sigma, self.twins, self.weight_per_path
        delta_per_path, tails, heads = self.delta_per_path, self.search.link_tail, self.search.link_head
        i: i64
        w: i32
        for i in range(self.search.reach):
            weight_per_path[i] = self.pair_weight[i] / sigma[i]
        memset(delta_per_path, 0, 8 * self.search.reach)
        if not (scaled or self.scores_arcs):
            for i in range(self.search.links - 1, -1, -1):
                w = heads[i]
                delta_per_path[tails[i]] += (weight_per_path[w] + delta_per_path[w]) * twins[w]
            return
        for i in range(self.search.links - 1, -1, -1):
            v: i32 = tails[i]
            w = heads[i]
            carried: f64 = (weight_per_path[w] + delta_per_path[w]) * twins[w]
            if scaled and self.scale[v] != self.scale[w]:
                carried = ldexp(carried, self.scale[v] - self.scale[w])
            delta_per_path[v] += carried
            if self.scores_arcs:
                self.tally.add(first_slot + self.search.link_arc[i], sigma[v] * carried)

    @cython.cfunc
    @cython.nogil
    def _hand_in(self, weight: f64, endpoint_weight: f64, first_slot: i64) -> cython.void:
        score, sigma = self.weight_per_path, self.sigma
        twins, delta_per_path = self.twins, self.delta_per_path
        i: i64
        for i in range(self.search.reach):
            score[i] = (
                sigma[i] * delta_per_path[i] / twins[i] if self.has_twins else sigma[i] * delta_per_path[i]
            )
        if self.source_weights != cython.NULL:
            for i in range(self.search.reach):
                score[i] += endpoint_weight * self.pair_weight[i]
        elif self.has_arrivals and self.weighting is not None:
            for i in range(self.search.reach):
                score[i] += self.pair_weight[i]
        elif self.has_arrivals:
            for i in range(self.search.reach):
                score[i] += weight * self.arrival_weights[self.search.reached[i]]
        score[0] = endpoint_weight * (delta_per_path[0] / weight)
        self.tally.add_all(self.search.reached, score, self.search.reach, first_slot)
