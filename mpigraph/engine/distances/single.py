"""Distances from one source at a time: breadth first, or by Dijkstra's search."""

import cython
from cython.cimports.mpigraph.core.dijkstra import Dijkstra
from cython.cimports.mpigraph.core.keys import bits_of, longest_length, real_of, unsigned_key
from cython.cimports.mpigraph.core.kinds import f64, f64_ptr, i32, i32_ptr, i64, i64_ptr, u8_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.distances.collector import Collector

from mpigraph.engine.plans import Plan

_WIDE = cython.declare(i64, 3)  # a level is wide if so many times its arcs are more than all that is left


@cython.final
@cython.cclass
class SingleDistances(Workspace):
    sources: i32_ptr
    limit: u64
    distances: f64_ptr  # by place in the search
    dijkstra: Dijkstra  # None by hops
    offsets: i64_ptr
    heads: i32_ptr
    back_offsets: i64_ptr  # if the plan has the arcs by head
    tails: i32_ptr
    num_vertices: i64
    queue: i32_ptr
    is_seen: u8_ptr

    def __init__(self, plan: Plan) -> None:
        csr, n = plan.csr, plan.csr.num_vertices
        self.sources, self.distances = self.ints(plan.sources), self.new_reals(n + 1)
        if csr.weights is None:
            self.offsets, self.heads = self.longs(csr.offsets), self.ints(csr.heads)
            self.queue, self.is_seen = self.new_ints(n + 1), self.new_bytes(n)
            self.num_vertices = n
            if plan.turned:
                self.back_offsets, self.tails = self.longs(plan.turned.offsets), self.ints(plan.turned.heads)
        else:
            self.dijkstra = Dijkstra(csr)
        is_real: cython.bint = self.dijkstra is not None and self.dijkstra.real
        if plan.cutoff is None:
            self.limit = longest_length(is_real)
        else:
            self.limit = bits_of(plan.cutoff) if is_real else plan.cutoff

    def search(self, collector: Collector, last: i64) -> None:
        by_hops: cython.bint = self.dijkstra is None
        with cython.nogil:
            while collector.next_batch(last):
                source: i32 = self.sources[collector.first]
                if by_hops:
                    count: i64 = self._by_hops(source, collector.goals, collector.goal_count)
                    collector.take_search(self.queue, self.distances, count)
                else:
                    count = self._by_lengths(source, collector.goals, collector.goal_count)
                    collector.take_search(self.dijkstra.order, self.distances, count)

    @cython.cfunc
    @cython.nogil
    def _by_hops(self, source: i32, goals: i32_ptr, goal_count: i64) -> i64:
        queue, is_seen = self.queue, self.is_seen
        start: i64 = 0
        back: i64 = 1
        depth: u64 = 0
        met: i64 = 0
        unread: i64 = self.offsets[self.num_vertices] + self.num_vertices
        i: i64
        queue[0], is_seen[source] = source, True
        while start < back:
            end: i64 = back
            arcs: i64 = 0
            for i in range(start, end):
                self.distances[i] = depth
                arcs += self.offsets[queue[i] + 1] - self.offsets[queue[i]]
            while met < goal_count and is_seen[goals[met]]:
                met += 1
            if depth == self.limit or 0 < goal_count == met:
                break
            unread -= arcs
            is_wide: cython.bint = self.tails != cython.NULL and _WIDE * arcs > unread
            back = self._level_from_outside(end) if is_wide else self._next_level(start, end)
            start, depth = end, depth + 1
        for i in range(back):
            is_seen[queue[i]] = False
        return back

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _next_level(self, start: i64, end: i64) -> i64:
        offsets, heads, queue, is_seen = self.offsets, self.heads, self.queue, self.is_seen
        back: i64 = end
        i: i64
        arc: i64
        for i in range(start, end):
            for arc in range(offsets[queue[i]], offsets[queue[i] + 1]):
                head: i32 = heads[arc]
                queue[back] = head
                back += not is_seen[head]
                is_seen[head] = True
        return back

    @cython.cfunc
    @cython.nogil
    def _level_from_outside(self, end: i64) -> i64:
        """Each vertex not yet seen looks for one that is, and may stop at the first (Beamer and others)."""
        offsets, tails, queue, is_seen = self.back_offsets, self.tails, self.queue, self.is_seen
        unseen: i64 = end
        back: i64 = end
        i: i64
        arc: i64
        for i in range(self.num_vertices):
            queue[unseen] = i
            unseen += not is_seen[i]
        for i in range(end, unseen):
            v: i32 = queue[i]
            for arc in range(offsets[v], offsets[v + 1]):
                if is_seen[tails[arc]]:
                    queue[back] = v
                    back += 1
                    break
        for i in range(end, back):
            is_seen[queue[i]] = True
        return back

    @cython.cfunc
    @cython.nogil
    def _by_lengths(self, source: i32, goals: i32_ptr, goal_count: i64) -> i64:
        i: i64
        self.dijkstra.clear()
        self.dijkstra.start(source)
        for i in range(goal_count):
            self.dijkstra.run_to(self.limit, goals[i])
            if not self.dijkstra.heap.size or unsigned_key(self.dijkstra.heap.keys[0]) > self.limit:
                break
        if not goal_count:
            self.dijkstra.run_to(self.limit, -1)
        for i in range(self.dijkstra.settled):
            key: u64 = self.dijkstra.distances[self.dijkstra.order[i]]
            self.distances[i] = real_of(key) if self.dijkstra.real else cython.cast(f64, key)
        return self.dijkstra.settled
