"""Searches from one source, and lists the *links*: the arcs that lie on its shortest paths.

Every link into a vertex comes before every link out of it. A search costs O(arcs reached) by hops or by
small whole lengths, and a heap operation more for each vertex by other lengths.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.stdint import INT32_MAX, INT64_MAX
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import i32, i64, i64_ptr, u64
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.machine import trailing_zeros
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.engine.plans import Plan

# Beyond these lengths the buckets outgrow the cache, or are mostly empty.
_LONGEST_FOR_BUCKETS = cython.declare(i64, 1 << 17)
_MEAN_FOR_BUCKETS = cython.declare(i64, 1 << 12)
_SPARSE_DEGREE = 5
UNREACHED = cython.declare(i64, INT64_MAX)


@cython.cfunc
def _suit_buckets(lengths: i64_ptr, count: i64) -> cython.bint:
    longest: i64 = 0
    total: u64 = 0
    i: i64
    for i in range(count):
        longest, total = max(longest, lengths[i]), total + lengths[i]
    return longest < _LONGEST_FOR_BUCKETS and total < cython.cast(u64, _MEAN_FOR_BUCKETS * count)


@cython.final
@cython.cclass
class SingleSearch(Workspace):
    def __init__(self, plan: Plan) -> None:
        csr, cutoff = plan.csr, plan.cutoff
        n: i64 = csr.num_vertices
        arcs = len(csr.heads)
        weights: Any = csr.weights
        self.offsets = self.longs(csr.offsets)
        self.heads = self.ints(csr.heads)
        self.scores_arcs = plan.scores_arcs
        self.weighted, self.is_sparse = weights is not None, arcs < _SPARSE_DEGREE * n
        self.reached = self.ints(np.empty(n + 1, np.int32))
        self.place = self.new_ints(n)
        self.link_tail = self.ints(np.empty(arcs + 1, np.int32))
        self.link_head = self.ints(np.empty(arcs + 1, np.int32))
        self.link_arc = self.longs(np.empty(arcs + 1 if self.weighted or self.scores_arcs else 1, np.int64))
        if self.weighted:
            self.lengths = self.longs(weights.view(np.int64))
            self.distance = self.new_longs(n)
            self.floating = weights.dtype == np.float64
            self.bucketed = not self.floating and arcs < INT32_MAX and _suit_buckets(self.lengths, arcs)
        v: i64
        for v in range(n):
            self.place[v] = INT32_MAX
        for v in range(n if self.weighted else 0):
            self.distance[v] = UNREACHED
        if self.bucketed:
            self.buckets = 64 << (int(weights.max()) // 64).bit_length()
            self.bucket_top = self.ints(np.full(self.buckets, -1, np.int32))
            self.occupied = self.new_words(self.buckets // 64)
            self.offer_below = self.ints(np.empty(arcs, np.int32))
            self.offer_tail = self.ints(np.empty(arcs, np.int32))
            self.offer_head = self.ints(np.empty(arcs, np.int32))
            self.offer_arc = self.longs(np.empty(arcs + 1, np.int64))
        elif self.weighted:
            self.last_arc, self.heap = self.new_longs(n), Heap(n)
        if self.floating and not weights.all():
            self.has_zeros, self.zeros = True, self.new_longs(n)
        if self.floating and cutoff is not None:
            cutoff = int(np.float64(cutoff).view(np.int64))
        self.limit = UNREACHED - 1 if cutoff is None else min(cutoff, UNREACHED - 1)

    def reach_of(self, source: i32) -> tuple[int, int]:
        """How many vertices a search finds, and how many arcs it reads."""
        arcs: i64 = 0
        i: i64
        with cython.nogil:
            self.run(source)
            for i in range(self.reach):
                arcs += self.offsets[self.reached[i] + 1] - self.offsets[self.reached[i]]
        return int(self.reach), int(arcs)

    @cython.cfunc
    @cython.nogil
    def run(self, source: i32) -> cython.void:
        limit: i64 = self.limit
        i: i64
        if self.bucketed:
            self._by_buckets(source)
        elif self.weighted:
            self._by_heap(source)
            if self.has_zeros:
                self._by_fewest_zeros()
            else:
                self._drop_slack_links()
        elif self.is_sparse:
            self._by_hops_in_one_pass(source)
        else:
            self._by_hops(source)
        self.limit = limit
        for i in range(self.reach):
            self.place[self.reached[i]] = INT32_MAX
        if self.keys != cython.NULL:
            for i in range(self.reach if self.weighted else 0):
                self.keys[i] = self.distance[self.reached[i]]
            for i in range(0 if self.weighted else self.links):
                self.keys[self.link_head[i]] = self.keys[self.link_tail[i]] + 1
        for i in range(self.reach if self.weighted else 0):
            self.distance[self.reached[i]] = UNREACHED

    @cython.cfunc
    @cython.nogil
    def cut_back(self, limit: i64) -> cython.void:
        """Drop the links to the places whose `keys` are beyond the limit, and the last of those places."""
        tails, heads, arcs = self.link_tail, self.link_head, self.link_arc
        kept: i64 = 0
        i: i64
        for i in range(self.links):  # type: ignore[has-type]
            tails[kept], heads[kept], arcs[kept] = tails[i], heads[i], arcs[i]
            kept += (self.keys[heads[i]] <= limit) & (self.keys[tails[i]] <= limit)
        self.links = kept
        while self.keys[self.reach - 1] > limit:
            self.reach -= 1

    @cython.cfunc
    @cython.nogil
    def _next_goal(self, settled_to: i64) -> i32:
        """The first goal that is not settled. If there is none, the search makes no longer offers."""
        while self.goal < self.goals_end:
            if self.place[self.goal[0]] == INT32_MAX:
                return self.goal[0]
            self.goal += 1
        self.limit = min(self.limit, settled_to)
        return -1

    @cython.cfunc
    @cython.nogil
    def _by_hops(self, source: i32) -> cython.void:
        """Breadth first. Everything is stored, and kept only by moving a cursor."""
        offsets, heads, place = self.offsets, self.heads, self.place
        queue, link_tail, link_head = self.reached, self.link_tail, self.link_head
        scores_arcs: cython.bint = self.scores_arcs
        start: i64 = 0
        back: i64 = 1
        links: i64 = 0
        depth: i64 = 0
        front: i64
        arc: i64
        queue[0], place[source] = source, 0
        while start < back and depth < self.limit:
            end: i64 = back
            first_link: i64 = links
            for front in range(start, end):
                for arc in range(offsets[queue[front]], offsets[queue[front] + 1]):
                    w: i32 = heads[arc]
                    link_tail[links], link_head[links] = front, w
                    if scores_arcs:
                        self.link_arc[links] = arc
                    links += place[w] == INT32_MAX
            for arc in range(first_link, links):  # apart, so that the loads above wait for no store
                w = link_head[arc]
                known: i64 = place[w]
                queue[back] = w
                place[w] = link_head[arc] = min(known, back)
                back += known == INT32_MAX
            start = end
            depth += 1
        self.reach, self.links = back, links

    @cython.cfunc
    @cython.nogil
    def _by_hops_in_one_pass(self, source: i32) -> cython.void:
        """Where levels are narrow, the end of each loop over one would be a wrong branch."""
        offsets, heads, place, link_arc = self.offsets, self.heads, self.place, self.link_arc
        queue, link_tail, link_head = self.reached, self.link_tail, self.link_head
        scores_arcs: i64 = self.scores_arcs
        depths_left: i64 = self.limit
        front: i64 = 0
        end: i64 = 1  # of the level in hand
        back: i64 = 1
        links: i64 = 0
        arc: i64
        queue[0], place[source] = source, 0
        while front < back and depths_left:
            for arc in range(offsets[queue[front]], offsets[queue[front] + 1]):
                w: i32 = heads[arc]
                known: i64 = place[w]
                queue[back], link_tail[links] = w, front
                place[w] = link_head[links] = min(known, back)
                if scores_arcs:
                    link_arc[links] = arc
                back += known == INT32_MAX
                links += known >= end
            front += 1
            is_last: i64 = front == end
            depths_left, end = depths_left - is_last, end + (back - end) * is_last
        self.reach, self.links = back, links

    @cython.cfunc
    @cython.nogil
    def _by_buckets(self, source: i32) -> cython.void:
        """Dial's queue: a ring of buckets, one for each distance, and a bit for each that holds offers."""
        offsets, heads, lengths = self.offsets, self.heads, self.lengths
        distance, place, top = self.distance, self.place, self.bucket_top
        below, offer_arc, offer_head = self.offer_below, self.offer_arc, self.offer_head
        occupied = self.occupied
        ring: i64 = self.buckets - 1
        one: u64 = 1
        now: i64 = 0
        reach: i64 = 0
        links: i64 = 0
        made: i64 = 0
        taken: i64 = 0
        offer: i64
        bucket: i64
        arc: i64
        v: i32 = source
        goal: i32 = self.goal[0] if self.goal < self.goals_end else -1
        distance[v] = 0
        while True:
            if place[v] == INT32_MAX and distance[v] == now:
                first: i64 = made
                for arc in range(offsets[v], offsets[v + 1]):
                    offer_arc[made] = arc
                    made += now + lengths[arc] <= min(distance[heads[arc]], self.limit)
                for offer in range(first, made):
                    arc = offer_arc[offer]
                    distance[heads[arc]] = now + lengths[arc]
                    bucket = (now + lengths[arc]) & ring
                    self.offer_tail[offer], offer_head[offer], below[offer] = reach, heads[arc], top[bucket]
                    top[bucket] = offer
                    occupied[bucket >> 6] |= one << (bucket & 63)
                self.reached[reach], place[v] = v, reach
                reach += 1
                if v == goal:
                    goal = self._next_goal(now)
            if taken == made:
                break
            bits: u64 = occupied[(now & ring) >> 6] >> (now & 63)
            while not bits:
                now = (now | 63) + 1
                bits = occupied[(now & ring) >> 6]
            now += trailing_zeros(bits)
            bucket = now & ring
            offer = top[bucket]
            top[bucket] = below[offer]
            occupied[bucket >> 6] ^= cython.cast(u64, below[offer] < 0) << (bucket & 63)
            taken += 1
            # An offer that still stands when its turn comes is a link.
            v = offer_head[offer]
            self.link_tail[links], self.link_head[links] = self.offer_tail[offer], min(place[v], reach)
            self.link_arc[links] = offer_arc[offer]
            links += distance[v] == now
        self.reach, self.links = reach, links

    @cython.cfunc
    @cython.nogil
    def _by_heap(self, source: i32) -> cython.void:
        """Dijkstra. Lists each arc that was as good as any when it was tried."""
        offsets, heads, lengths = self.offsets, self.heads, self.lengths
        distance, link_arc = self.distance, self.link_arc
        floating: cython.bint = self.floating
        tie: i64 = FLOAT_TIE if floating else 0
        reach: i64 = 0
        links: i64 = 0
        arc: i64
        link: i64
        goal: i32 = self.goal[0] if self.goal < self.goals_end else -1
        distance[source], self.last_arc[source] = 0, -1
        self.heap.push(source, 0)
        while self.heap.size:
            v: i32 = self.heap.pop()
            self.reached[reach], self.place[v] = v, reach
            reach += 1
            here: i64 = distance[v]
            if v == goal:
                goal = self._next_goal(here + tie)
            first_link: i64 = links
            for arc in range(offsets[v], offsets[v + 1]):
                link_arc[links] = arc
                offer: i64 = extended(here, lengths[arc], floating)
                links += offer - tie <= distance[heads[arc]]
            for link in range(first_link, links):
                arc = link_arc[link]
                w: i32 = heads[arc]
                offer = extended(here, lengths[arc], floating)
                self.link_tail[link] = v
                if offer < distance[w] and offer <= self.limit:
                    distance[w], self.last_arc[w] = offer, arc
                    self.heap.push(w, offer)
        self.reach, self.links = reach, links

    @cython.cfunc
    @cython.nogil
    def _by_fewest_zeros(self) -> cython.void:
        """Doubles cannot be stretched to give a zero a length. So search the shortest paths again, by the
        zeros on the way and then by the first search's order."""
        distance, zeros, place = self.distance, self.zeros, self.place
        rank = self.last_arc
        links: i64 = 0
        kept: i64 = 0
        i: i64
        arc: i64
        for i in range(self.reach):
            zeros[self.reached[i]], rank[self.reached[i]] = INT32_MAX if i else 0, i
        self.heap.push(self.reached[0], 0)
        for i in range(self.reach):
            v: i32 = self.heap.pop()
            self.reached[i], place[v] = v, i
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                w: i32 = self.heads[arc]
                is_zero: cython.bint = self.lengths[arc] == 0
                offer: i64 = extended(distance[v], self.lengths[arc], True)
                is_tight: cython.bint = distance[w] != UNREACHED and offer - FLOAT_TIE <= distance[w]
                if is_tight and (is_zero or rank[w] > rank[v]) and zeros[v] + is_zero <= zeros[w]:
                    zeros[w] = zeros[v] + is_zero
                    self.heap.push(w, zeros[w] << 32 | rank[w])
                    self.link_tail[links], self.link_arc[links] = v, arc
                    links += 1
        for i in range(links):
            v, arc = self.link_tail[i], self.link_arc[i]
            self.link_tail[kept] = place[v]
            self.link_head[kept] = place[self.heads[arc]]
            self.link_arc[kept] = arc
            kept += zeros[v] + (self.lengths[arc] == 0) == zeros[self.heads[arc]]
        self.links = kept

    @cython.cfunc
    @cython.nogil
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
            offer: i64 = extended(near, self.lengths[arc], self.floating)
            self.link_tail[kept] = self.place[v]
            self.link_head[kept] = self.place[w]
            self.link_arc[kept] = arc
            kept += (offer - tie <= far) & (far != UNREACHED) & ((near < far) | (self.last_arc[w] == arc))
        self.links = kept
