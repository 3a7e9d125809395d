"""Betweenness from one source at a time: for lengths, for deep graphs, and for counts beyond a double.

Brandes's algorithm (2001) in three steps. A search lists the *links*, the arcs that lie on shortest paths,
in an order in which every path runs forward. Counting and accumulating are then flat loops over that list,
with no branch to mispredict, on arrays in the order of the search, which a cache holds well. A source costs
O(arcs reached), plus a heap operation for each vertex when there are lengths.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import ldexp, rint
from cython.cimports.libc.stdint import INT32_MAX, INT64_MAX
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mpigraph.brandes.counts import Count, add_count
from cython.cimports.mpigraph.brandes.tally import Tally
from cython.cimports.mpigraph.core.heap import Heap, heap_on, heap_pop, heap_push
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutInts,
    OutLongs,
    OutValues,
    Values,
    const_i32_ptr,
    const_i64_ptr,
    f64,
    f64_ptr,
    i32,
    i32_ptr,
    i64,
    i64_ptr,
)

from mpigraph.core.heap import heap_space

# Float distances are held as bit patterns. Those this many doubles apart tie: a relative 0.5e-12 to 1e-12.
FLOAT_TIE = cython.declare(i64, 4096)
UNREACHED = cython.declare(i64, INT64_MAX)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _extend(distance: i64, length: i64, floating: cython.bint) -> i64:
    if not floating:
        return distance + length
    terms = cython.declare(cython.double[2])
    memcpy(cython.address(terms[0]), cython.address(distance), 8)
    memcpy(cython.address(terms[1]), cython.address(length), 8)
    terms[0] += terms[1]
    memcpy(cython.address(distance), cython.address(terms[0]), 8)
    return distance


@cython.final
@cython.cclass
class SingleKernel:
    """One worker's workspace."""

    offsets: Longs
    heads: Ints
    lengths: Longs
    copies: Values
    demand: Values
    arrival: Values
    sources: Ints
    weight: Values
    credit: Values
    tally: Tally
    weighted: cython.bint
    floating: cython.bint
    edges: cython.bint
    has_twins: cython.bint
    has_arrivals: cython.bint
    limit: i64

    place: OutInts  # by vertex: where it stands in `reached`
    distance: OutLongs
    last_arc: OutLongs  # the arc that gave the distance
    reached: OutInts  # by place
    twins: OutValues  # its copies
    paths: OutValues
    scale: OutInts  # of paths, where they outgrow a double
    share: OutValues  # what each path to the vertex delivers there
    onward: OutValues  # and what it carries further
    link_tail: OutInts  # by link: a place
    link_head: OutInts
    link_arc: OutLongs
    heap: OutLongs
    reach: i64
    links: i64

    def __init__(self, problem: Any, tally: Tally) -> None:
        csr, cutoff = problem.csr, problem.cutoff
        self.offsets, self.heads = csr.offsets, csr.heads
        self.copies, self.demand, self.arrival = problem.copies, problem.demand, problem.arrival
        self.sources, self.weight, self.credit = problem.sources, problem.weight, problem.credit
        self.tally, self.edges = tally, problem.edges
        self.has_twins, self.has_arrivals = (problem.copies > 1).any(), problem.arrival.any()
        self.weighted = csr.weights is not None
        self.floating = self.weighted and csr.weights.dtype == np.float64
        n, arcs = csr.vertices, len(csr.heads)
        if self.weighted:
            self.lengths = csr.weights.view(np.int64)
            self.distance = np.full(n, UNREACHED, np.int64)
            self.last_arc = np.zeros(n, np.int64)
            self.heap = heap_space(n)
        if self.floating and cutoff is not None:
            cutoff = int(np.float64(cutoff).view(np.int64)) + FLOAT_TIE
        self.limit = UNREACHED - 1 if cutoff is None else min(cutoff, UNREACHED - 1)
        self.place = np.full(n, INT32_MAX, np.int32)
        self.twins = np.ones(n)
        self.paths, self.share, self.onward = np.zeros((3, n))
        self.scale, self.reached = np.zeros((2, n + 1), np.int32)
        self.link_tail, self.link_head = np.empty((2, arcs + 1), np.int32)
        self.link_arc = np.empty(arcs + 1 if self.weighted or self.edges else 1, np.int64)

    def run(self, first: i64, last: i64) -> None:
        """Score sources first to last - 1."""
        i: i64
        done: i64
        with cython.nogil:
            for i in range(first, last):
                if self.weighted:
                    self._search_by_length(self.sources[i])
                    self._drop_slack_links()
                else:
                    self._search_by_hops(self.sources[i])
                scaled: cython.bint = not self._count_paths()
                if scaled:
                    self._count_scaled_paths()
                self._accumulate(self.weight[i], scaled)
                if not self.edges:
                    self._hand_in(self.weight[i], self.credit[i])
                for done in range(self.reach):
                    self.place[self.reached[done]] = INT32_MAX

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search_by_hops(self, source: i32) -> cython.void:
        """Breadth first. Everything is stored, and kept only by moving a cursor."""
        offsets: const_i64_ptr = cython.address(self.offsets[0])
        heads: const_i32_ptr = cython.address(self.heads[0])
        place: i32_ptr = cython.address(self.place[0])
        queue: i32_ptr = cython.address(self.reached[0])
        link_tail: i32_ptr = cython.address(self.link_tail[0])
        link_head: i32_ptr = cython.address(self.link_head[0])
        edges: cython.bint = self.edges
        start: i64 = 0
        back: i64 = 1
        links: i64 = 0
        depth: i64 = 0
        front: i64
        arc: i64
        queue[0], place[source] = source, 0
        while start < back and depth < self.limit:
            end: i64 = back
            for front in range(start, end):
                for arc in range(offsets[queue[front]], offsets[queue[front] + 1]):
                    w: i32 = heads[arc]
                    known: i64 = place[w]
                    queue[back], link_tail[links] = w, front
                    place[w] = link_head[links] = min(known, back)
                    if edges:
                        self.link_arc[links] = arc
                    back += known == INT32_MAX
                    links += known >= end
            start = end
            depth += 1
        self.reach, self.links = back, links

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _search_by_length(self, source: i32) -> cython.void:
        """Dijkstra. Lists each arc that was as good as any when it was tried."""
        offsets: const_i64_ptr = cython.address(self.offsets[0])
        heads: const_i32_ptr = cython.address(self.heads[0])
        lengths: const_i64_ptr = cython.address(self.lengths[0])
        distance: i64_ptr = cython.address(self.distance[0])
        link_arc: i64_ptr = cython.address(self.link_arc[0])
        heap: Heap = heap_on(cython.address(self.heap[0]), self.distance.shape[0])
        floating: cython.bint = self.floating
        tie: i64 = FLOAT_TIE if floating else 0
        reach: i64 = 0
        links: i64 = 0
        arc: i64
        link: i64
        distance[source], self.last_arc[source] = 0, -1
        heap_push(cython.address(heap), source, 0)
        while heap.size:
            v: i32 = heap_pop(cython.address(heap))
            self.reached[reach], self.place[v] = v, reach
            reach += 1
            here: i64 = distance[v]
            first_link: i64 = links
            for arc in range(offsets[v], offsets[v + 1]):
                link_arc[links] = arc
                links += _extend(here, lengths[arc], floating) - tie <= distance[heads[arc]]
            for link in range(first_link, links):
                arc = link_arc[link]
                w: i32 = heads[arc]
                offer: i64 = _extend(here, lengths[arc], floating)
                self.link_tail[link] = v
                if offer < distance[w] and offer <= self.limit:
                    distance[w], self.last_arc[w] = offer, arc
                    heap_push(cython.address(heap), w, offer)
        self.reach, self.links = reach, links

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _drop_slack_links(self) -> cython.void:
        """A link gave its head's distance, or ties with it and leads strictly further: so no cycle forms."""
        tie: i64 = FLOAT_TIE if self.floating else 0
        kept: i64 = 0
        link: i64
        for link in range(self.links):
            v: i32 = self.link_tail[link]
            arc: i64 = self.link_arc[link]
            w: i32 = self.heads[arc]
            near: i64 = self.distance[v]
            far: i64 = self.distance[w]
            ties: cython.bint = _extend(near, self.lengths[arc], self.floating) - tie <= far
            self.link_tail[kept], self.link_head[kept], self.link_arc[kept] = (
                self.place[v],
                self.place[w],
                arc,
            )
            kept += ties & (far != UNREACHED) & ((near < far) | (self.last_arc[w] == arc))
        self.links = kept
        for link in range(self.reach):
            self.distance[self.reached[link]] = UNREACHED

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_paths(self) -> cython.bint:
        """False if some count is too large to trust to a double."""
        paths: f64_ptr = cython.address(self.paths[0])
        twins: f64_ptr = cython.address(self.twins[0])
        tails: i32_ptr = cython.address(self.link_tail[0])
        heads: i32_ptr = cython.address(self.link_head[0])
        too_many: cython.bint = False
        i: i64
        if self.has_twins:
            for i in range(self.reach):
                twins[i] = self.copies[self.reached[i]]
        memset(paths, 0, 8 * self.reach)
        paths[0] = 1
        for i in range(self.links):
            paths[heads[i]] += paths[tails[i]] * twins[heads[i]]
        for i in range(self.reach):
            too_many |= paths[i] > 1e250
        return not too_many

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _count_scaled_paths(self) -> cython.void:
        total = cython.declare(Count)
        i: i64
        for i in range(self.reach):
            self.paths[i], self.scale[i] = i == 0, 0
        for i in range(self.links):
            v: i32 = self.link_tail[i]
            w: i32 = self.link_head[i]
            total.paths, total.scale = self.paths[w], self.scale[w]
            add_count(cython.address(total), self.paths[v] * self.twins[w], self.scale[v])
            self.paths[w], self.scale[w] = total.paths, total.scale

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _accumulate(self, weight: f64, scaled: cython.bint) -> cython.void:
        """A vertex's share is in the inverse of its count's scale, so their product needs none."""
        paths: f64_ptr = cython.address(self.paths[0])
        twins: f64_ptr = cython.address(self.twins[0])
        share: f64_ptr = cython.address(self.share[0])
        onward: f64_ptr = cython.address(self.onward[0])
        tails: i32_ptr = cython.address(self.link_tail[0])
        heads: i32_ptr = cython.address(self.link_head[0])
        i: i64
        for i in range(self.reach):
            share[i] = weight * self.demand[self.reached[i]] / paths[i]
        memset(onward, 0, 8 * self.reach)
        if not (scaled or self.edges):
            for i in range(self.links - 1, -1, -1):
                onward[tails[i]] += (share[heads[i]] + onward[heads[i]]) * twins[heads[i]]
            return
        for i in range(self.links - 1, -1, -1):
            v: i32 = tails[i]
            w: i32 = heads[i]
            carried: f64 = (share[w] + onward[w]) * twins[w]
            if scaled and self.scale[v] != self.scale[w]:
                carried = ldexp(carried, self.scale[v] - self.scale[w])
            onward[v] += carried
            if self.edges:
                self.tally.add(self.link_arc[i], paths[v] * carried)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _hand_in(self, weight: f64, credit: f64) -> cython.void:
        score: f64_ptr = cython.address(self.share[0])
        paths: f64_ptr = cython.address(self.paths[0])
        twins: f64_ptr = cython.address(self.twins[0])
        onward: f64_ptr = cython.address(self.onward[0])
        i: i64
        for i in range(self.reach):
            score[i] = paths[i] * onward[i] / twins[i] if self.has_twins else paths[i] * onward[i]
        if self.has_arrivals:
            for i in range(self.reach):
                score[i] += weight * self.arrival[self.reached[i]]
        score[0] = credit * rint(onward[0] / weight)
        self.tally.add_all(cython.address(self.reached[0]), score, self.reach)
