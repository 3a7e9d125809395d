"""Betweenness from one source at a time: for lengths, for deep graphs, and for counts beyond a double.

The three steps of plain.py, compiled: search, count, accumulate. The last two are flat loops over the
search's links, with no branch to mispredict, on arrays in the order of the search, which a cache holds well.
"""

import cython
from cython.cimports.libc.math import ldexp
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.brandes.kernels.counts import Count, plus
from cython.cimports.mpigraph.brandes.kernels.tally import Tally
from cython.cimports.mpigraph.brandes.kernels.weigher import Weigher
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64
from cython.cimports.mpigraph.core.limits import MOST_PATHS
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.search.single import SingleSearch

from mpigraph.brandes.kernels.inputs import Scoring


@cython.final
@cython.cclass
class OneSourceKernel(Workspace):
    """One worker's workspace."""

    copies: f64_ptr
    demand: f64_ptr
    arrival: f64_ptr
    sources: i32_ptr
    weight: f64_ptr
    credit: f64_ptr
    tally: Tally
    search: SingleSearch
    weigher: Weigher  # if pairs have a worth
    slots: i64
    edges: cython.bint
    supply: f64_ptr  # if the work is halved
    has_twins: cython.bint
    has_arrivals: cython.bint
    is_plain: cython.bint  # none of these, and no credit

    twins: f64_ptr  # by place in the search: the vertex's copies
    paths: f64_ptr
    scale: i32_ptr  # of paths, where they outgrow a double
    wanted: f64_ptr  # the weight of the pair that ends there
    share: f64_ptr  # what each path to the vertex delivers there
    onward: f64_ptr  # and what it carries further

    def __init__(self, scoring: Scoring, tally: Tally) -> None:
        plan, n = scoring.plan, scoring.plan.csr.vertices
        self.copies, self.demand = self.reals_or(scoring.copies, n, 1), self.reals_or(scoring.demand, n, 1)
        self.arrival, self.credit = (
            self.reals_or(scoring.arrival, n, 0),
            self.reals_or(scoring.credit, len(plan.sources), 0),
        )
        self.sources, self.weight = (
            self.ints(plan.sources),
            self.reals_or(scoring.weight, len(plan.sources), 1),
        )
        self.tally, self.search, self.edges = tally, SingleSearch(plan), plan.scores_arcs
        self.has_twins, self.has_arrivals = scoring.copies is not None, scoring.arrival is not None
        if plan.is_halved:
            self.supply = self.reals(scoring.supply)
        self.is_plain = not (self.has_twins or self.has_arrivals or self.edges or plan.is_halved)
        self.is_plain &= scoring.credit is None and scoring.worth is None
        if scoring.worth:
            self.weigher, self.search.keys, self.slots = Weigher(scoring), self.new_longs(n), scoring.slots
        self.twins, self.paths, self.wanted = self.reals_or(None, n, 1), self.new_reals(n), self.new_reals(n)
        self.share, self.onward, self.scale = self.new_reals(n), self.new_reals(n), self.new_ints(n)

    def run(self, first: i64, last: i64) -> int:
        """Score sources first to last - 1. Returns `last`, as this kernel never gives up."""
        i: i64
        with cython.nogil:
            for i in range(first, last):
                self.search.run(self.sources[i])
                if self.is_plain and self._score_plainly(self.weight[i]):
                    continue
                scaled: cython.bint = not self._count_paths()
                if scaled:
                    self._count_scaled_paths()
                self._weigh_targets(i)
                self._score(i, scaled, 0)
                if self.weigher is not None:
                    self._score_inner_radii(i, scaled)
        return int(last)

    @cython.cfunc
    @cython.nogil
    def _score(self, source: i64, scaled: cython.bint, first_slot: i64) -> cython.void:
        self._accumulate(scaled, first_slot)
        if not self.edges:
            self._hand_in(self.weight[source], self.credit[source], first_slot)

    @cython.cfunc
    @cython.nogil
    def _score_inner_radii(self, source: i64, scaled: cython.bint) -> cython.void:
        column: i64
        for column in range(1, self.weigher.columns):
            self.search.cut_back(self.weigher.radii[column])
            self.weigher.narrow(column, self.search.keys, self.search.reach, self.wanted)
            self._score(source, scaled, column * self.slots)

    @cython.cfunc
    @cython.nogil
    def _score_plainly(self, weight: f64) -> cython.bint:
        """The steps below in as few passes as can be. False if a count is too large to trust to a double."""
        paths, share, onward, demand = self.paths, self.share, self.onward, self.demand
        reached, tails, heads = self.search.reached, self.search.link_tail, self.search.link_head
        reach: i64 = self.search.reach
        most: f64 = 0
        i: i64
        memset(paths, 0, 8 * reach)
        paths[0] = 1
        for i in range(self.search.links):
            paths[heads[i]] += paths[tails[i]]
        for i in range(reach):
            share[i], onward[i], most = weight * demand[reached[i]] / paths[i], 0, max(most, paths[i])
        if most > MOST_PATHS:
            return False
        for i in range(self.search.links - 1, -1, -1):
            onward[tails[i]] += share[heads[i]] + onward[heads[i]]
        for i in range(reach):
            share[i] = paths[i] * onward[i]
        self.tally.add_all(reached + 1, share + 1, reach - 1, 0)
        return True

    @cython.cfunc
    @cython.nogil
    def _weigh_targets(self, lane: i64) -> cython.void:
        reached, demand, supply, wanted = self.search.reached, self.demand, self.supply, self.wanted
        source: i32 = self.sources[lane]
        i: i64
        if supply == cython.NULL:
            for i in range(self.search.reach):
                wanted[i] = self.weight[lane] * demand[reached[i]]
        else:
            for i in range(self.search.reach):
                t: i32 = reached[i]
                wanted[i] = supply[source] * demand[t] + demand[source] * supply[t] if t > source else 0
        if self.weigher is not None:
            self.weigher.weigh(lane, reached, self.search.keys, self.search.reach, wanted)

    @cython.cfunc
    @cython.nogil
    def _count_paths(self) -> cython.bint:
        """False if some count is too large to trust to a double."""
        paths, twins = self.paths, self.twins
        tails, heads = self.search.link_tail, self.search.link_head
        too_many: cython.bint = False
        i: i64
        if self.has_twins:
            for i in range(self.search.reach):
                twins[i] = self.copies[self.search.reached[i]]
        memset(paths, 0, 8 * self.search.reach)
        paths[0] = 1
        for i in range(self.search.links):
            paths[heads[i]] += paths[tails[i]] * twins[heads[i]]
        for i in range(self.search.reach):
            too_many |= paths[i] > MOST_PATHS
        return not too_many

    @cython.cfunc
    @cython.nogil
    def _count_scaled_paths(self) -> cython.void:
        total = cython.declare(Count)
        i: i64
        for i in range(self.search.reach):
            self.paths[i], self.scale[i] = i == 0, 0
        for i in range(self.search.links):
            v: i32 = self.search.link_tail[i]
            w: i32 = self.search.link_head[i]
            total.paths, total.scale = self.paths[w], self.scale[w]
            total = plus(total, self.paths[v] * self.twins[w], self.scale[v])
            self.paths[w], self.scale[w] = total.paths, total.scale

    @cython.cfunc
    @cython.nogil
    def _accumulate(self, scaled: cython.bint, first_slot: i64) -> cython.void:
        """A vertex's share is in the inverse of its count's scale, so their product needs none."""
        paths, twins, share = self.paths, self.twins, self.share
        onward, tails, heads = self.onward, self.search.link_tail, self.search.link_head
        i: i64
        for i in range(self.search.reach):
            share[i] = self.wanted[i] / paths[i]
        memset(onward, 0, 8 * self.search.reach)
        if not (scaled or self.edges):
            for i in range(self.search.links - 1, -1, -1):
                onward[tails[i]] += (share[heads[i]] + onward[heads[i]]) * twins[heads[i]]
            return
        for i in range(self.search.links - 1, -1, -1):
            v: i32 = tails[i]
            w: i32 = heads[i]
            carried: f64 = (share[w] + onward[w]) * twins[w]
            if scaled and self.scale[v] != self.scale[w]:
                carried = ldexp(carried, self.scale[v] - self.scale[w])
            onward[v] += carried
            if self.edges:
                self.tally.add(first_slot + self.search.link_arc[i], paths[v] * carried)

    @cython.cfunc
    @cython.nogil
    def _hand_in(self, weight: f64, credit: f64, first_slot: i64) -> cython.void:
        score, paths = self.share, self.paths
        twins, onward = self.twins, self.onward
        i: i64
        for i in range(self.search.reach):
            score[i] = paths[i] * onward[i] / twins[i] if self.has_twins else paths[i] * onward[i]
        if self.supply != cython.NULL:
            for i in range(self.search.reach):
                score[i] += credit * self.wanted[i]
        elif self.has_arrivals and self.weigher is not None:
            for i in range(self.search.reach):
                score[i] += self.wanted[i]
        elif self.has_arrivals:
            for i in range(self.search.reach):
                score[i] += weight * self.arrival[self.search.reached[i]]
        score[0] = credit * (onward[0] / weight)
        self.tally.add_all(self.search.reached, score, self.search.reach, first_slot)
