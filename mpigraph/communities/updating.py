"""Removes the busiest edge again and again, and keeps the scores up to date without searching afresh.

It holds the distance and the number of shortest paths of every pair. Removing the arc u → v changes only the
pairs (s, t) that had a shortest path over it. For one source s, their targets are v and what lies beyond v on
shortest paths: the *affected* vertices. Their old paths are taken out of the scores, their distances and
counts are found again, and their new paths are put in. Both steps are the accumulation of
brandes/kernels/plain.py for just those targets, and they share one pass over the unaffected *ancestors*.
"""

from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import INFINITY
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.communities.live_arcs import Arc, LiveArcs, arc_ptr
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import bits_of
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, u8, u8_ptr
from cython.cimports.mpigraph.core.limits import MOST_PATHS
from cython.cimports.mpigraph.core.workspace import Workspace

TIE = 1e-10  # scores that differ by this share are equal
_AFFECTED = cython.declare(u8, 1)
_ANCESTOR = cython.declare(u8, 2)
# Subtracting leaves errors as large as the scores once were. They go once the top has shrunk so much.
_SHRINKAGE = cython.declare(f64, 64)
_A_VISIT = cython.declare(i64, 12)  # in arcs read


@cython.final
@cython.cclass
class Updater(Workspace):
    """For a graph of n vertices it takes 16 n² bytes. Lengths that differ by the factor `slack` tie."""

    graph: LiveArcs
    n: i64
    slack: f64
    tie: f64
    all_distances: f64_ptr  # by source and target
    all_paths: f64_ptr
    scores: f64_ptr  # by edge
    factors: f64_ptr  # by which those are multiplied to rank the edges
    peak: f64  # the highest since they were last found afresh
    overflows = cython.declare(cython.bint, visibility="readonly")  # then nothing more can be removed here
    steps = cython.declare(i64, visibility="readonly")  # so far, in arcs read
    sources: i32_ptr

    # For the source in hand:
    distance: f64_ptr
    paths: f64_ptr
    role: u8_ptr
    onward: f64_ptr  # the change in what each path to a vertex delivers there and beyond
    affected: i32_ptr
    offers: f64_ptr  # by place in `affected`: the shortest way in from an unaffected vertex
    links: i32_ptr  # a tail, an edge and a head each
    nearest_first: Heap
    ancestors: Heap

    def __init__(self, graph: LiveArcs, slack: f64, factors: Any = None) -> None:
        n: i64 = graph.vertices
        self.graph, self.n, self.slack, self.tie = graph, n, slack, TIE
        self.all_distances = cython.cast(f64_ptr, self.scratch(16 * n * n))
        self.all_paths, self.scores = self.all_distances + n * n, self.new_reals(graph.edges)
        self.role, self.onward, self.offers = self.new_bytes(n), self.new_reals(n), self.new_reals(n)
        self.affected, self.sources = self.new_ints(n), self.new_ints(2 * n)
        self.links, self.nearest_first, self.ancestors = self.new_ints(3 * graph.edges), Heap(n), Heap(n)
        self.factors, self.peak = self.reals_or(factors, graph.edges, 1), INFINITY

    def remove_some(self, budget: i64) -> Any:
        """For about so many steps. Gives each edge's score and number, and whether a component split."""
        removed: Any = []
        until: i64 = self.steps + budget
        edge: i64 = 0
        splits: cython.bint
        while self.graph.edges_left and not self.overflows and (self.steps < until or not removed):
            top: f64 = self._top_score()
            if top * _SHRINKAGE < self.peak:
                self._score_afresh()
                continue
            with cython.nogil:
                self.peak, edge = max(self.peak, top), 0
                while self.scores[edge] * self.factors[edge] < top * (1 - self.tie):
                    edge += 1
                self._remove(edge)
                splits = not self.graph.connects(self.graph.tails[edge], self.graph.heads[edge])
            removed.append((top, edge, splits))
        return removed

    @cython.cfunc
    @cython.nogil
    def _top_score(self) -> f64:
        top: f64 = 0
        edge: i64
        for edge in range(self.graph.edges):
            top = max(top, self.scores[edge] * self.factors[edge])
        self.steps += self.graph.edges // 2
        return top

    def _score_afresh(self) -> None:
        n: i64 = self.n
        source: i32
        i: i64
        memset(self.scores, 0, 8 * self.graph.edges)
        memset(self.role, _AFFECTED, n)
        for source in range(n):
            with cython.nogil:
                self.distance, self.paths = self.all_distances + source * n, self.all_paths + source * n
                for i in range(n):
                    self.distance[i] = INFINITY
                self.distance[source] = 0
                self.nearest_first.push(source, 0)
                self._put_in_new_paths(source)
            PyErr_CheckSignals()
        memset(self.role, 0, n)
        for i in range(0 if self.graph.directed else self.graph.edges):
            self.scores[i] /= 2  # each pair was counted from both ends
        self.peak = self._top_score()

    @cython.cfunc
    @cython.nogil
    def _remove(self, edge: i64) -> cython.void:
        """Without direction, each affected pair has one end on either side of the edge. One side will do."""
        n: i64 = self.n
        u: i32 = self.graph.tails[edge]
        v: i32 = self.graph.heads[edge]
        sources: i32_ptr = self.sources
        count: i64 = self._sources_over(u, v, edge, sources)
        i: i64
        if not self.graph.directed:
            others: i64 = self._sources_over(v, u, edge, sources + n)
            if others < count:
                u, v, count, sources = v, u, others, sources + n
        self.graph.remove(edge)
        for i in range(count):
            self._update(sources[i], u, v, edge)
        self.scores[edge] = 0

    @cython.cfunc
    @cython.nogil
    def _sources_over(self, u: i64, v: i64, edge: i64, sources: i32_ptr) -> i64:
        """List those with a shortest path over the arc u → v."""
        n: i64 = self.n
        step: i64 = n if self.graph.directed else 1  # a row is quicker to read than the equal column
        to_u: f64_ptr = self.all_distances + u * (n // step)
        to_v: f64_ptr = self.all_distances + v * (n // step)
        length: f64 = self.graph.lengths[edge]
        count: i64 = 0
        s: i64
        for s in range(n):
            sources[count] = s
            count += (to_u[s * step] < INFINITY) & (to_u[s * step] + length <= to_v[s * step] * self.slack)
        self.steps += n
        return count

    @cython.cfunc
    @cython.nogil
    def _update(self, source: i32, u: i32, v: i32, edge: i32) -> cython.void:
        n: i64 = self.n
        i: i64
        self.distance, self.paths = self.all_distances + source * n, self.all_paths + source * n
        count: i64 = self._list_affected(v)
        for i in range(count - 1, -1, -1):
            t: i32 = self.affected[i]
            share: f64 = self.onward[t] - 1 / self.paths[t]
            self.offers[i], self.onward[t] = self._pass_back(t, share), 0
            if t == v:
                self._pass_along(u, edge, share)
        for i in range(count):
            self.distance[self.affected[i]] = self.offers[i]
            if self.offers[i] < INFINITY:
                self.nearest_first.push(self.affected[i], bits_of(self.offers[i]))
        self._put_in_new_paths(source)
        while self.ancestors.size:
            t = self.ancestors.pop()
            if t != source:
                self._pass_back(t, self.onward[t])
            self.onward[t], self.role[t] = 0, 0
        for i in range(count):
            t = self.affected[i]
            self.role[t] = 0
            if not self.graph.directed:
                self.all_distances[t * n + source] = self.distance[t]
                self.all_paths[t * n + source] = self.paths[t]

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _list_affected(self, v: i32) -> i64:
        """Nearest first."""
        distance, role = self.distance, self.role
        count: i64 = 0
        i: i64
        role[v] = _AFFECTED
        self.nearest_first.push(v, 0)
        while self.nearest_first.size:
            t: i32 = self.nearest_first.pop()
            arcs: arc_ptr = self.graph.arcs_out + self.graph.first_out[t]
            self.affected[count] = t
            count += 1
            for i in range(self.graph.degree_out[t]):
                arc: Arc = arcs[i]
                if distance[t] + arc.length <= distance[arc.end] * self.slack and not role[arc.end]:
                    role[arc.end] = _AFFECTED
                    self.nearest_first.push(arc.end, bits_of(distance[arc.end]))
            self.steps += _A_VISIT + self.graph.degree_out[t]
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _pass_back(self, t: i32, share: f64) -> f64:
        """Along each link into t. Returns the shortest way to t from an unaffected vertex."""
        distance, role = self.distance, self.role
        arcs: arc_ptr = self.graph.arcs_in + self.graph.first_in[t]
        longest: f64 = distance[t] * self.slack
        offer: f64 = INFINITY
        i: i64
        for i in range(self.graph.degree_in[t]):
            way: f64 = distance[arcs[i].end] + arcs[i].length
            offer = min(offer, INFINITY if role[arcs[i].end] == _AFFECTED else way)
            if way <= longest:
                self._pass_along(arcs[i].end, arcs[i].edge, share)
        self.steps += _A_VISIT + self.graph.degree_in[t]
        return offer

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _pass_along(self, tail: i32, edge: i32, share: f64) -> cython.void:
        self.scores[edge] += self.paths[tail] * share
        self.onward[tail] += share
        if not self.role[tail]:
            self.role[tail] = _ANCESTOR
            self.ancestors.push(tail, -cython.cast(i64, bits_of(self.distance[tail])))

    @cython.cfunc
    @cython.nogil
    def _put_in_new_paths(self, source: i32) -> cython.void:
        """Dijkstra's search among the affected vertices, from those that wait in the heap."""
        distance, paths, links = self.distance, self.paths, self.links
        count: i64 = 0
        i: i64
        while self.nearest_first.size:
            t: i32 = self.nearest_first.pop()
            arcs: arc_ptr = self.graph.arcs_in + self.graph.first_in[t]
            ways: f64 = t == source
            for i in range(self.graph.degree_in[t]):
                if distance[arcs[i].end] + arcs[i].length <= distance[t] * self.slack:
                    links[3 * count] = arcs[i].end
                    links[3 * count + 1] = arcs[i].edge
                    links[3 * count + 2] = t
                    ways, count = ways + paths[arcs[i].end], count + 1
            paths[t], self.overflows = ways, self.overflows | (ways > MOST_PATHS)
            arcs = self.graph.arcs_out + self.graph.first_out[t]
            for i in range(self.graph.degree_out[t]):
                w: i32 = arcs[i].end
                if distance[t] + arcs[i].length < distance[w] and self.role[w] == _AFFECTED:
                    distance[w] = distance[t] + arcs[i].length
                    self.nearest_first.push(w, bits_of(distance[w]))
            self.steps += 2 * _A_VISIT + self.graph.degree_in[t] + self.graph.degree_out[t]
        for i in range(count - 1, -1, -1):
            t = links[3 * i + 2]
            self._pass_along(links[3 * i], links[3 * i + 1], self.onward[t] + 1 / paths[t])
        for i in range(count):
            self.onward[links[3 * i + 2]] = 0
        self.onward[source] = 0
