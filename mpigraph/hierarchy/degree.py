"""A minimum-degree order, by the approximate degrees of Amestoy, Davis and Duff (1996). O(n + e) space.

Fill is never stored. An eliminated vertex becomes an *element*: the list of its remaining neighbours, which
stands for the clique on them and absorbs the elements that it touched. A vertex lists its neighbours and, as
~e, its elements. Vertices with equal lists merge into one of greater weight, and go together.

With `by_fill`, the next vertex is the one whose degree promises least fill for its weight, allowing for the
clique that it already lies in (Rothberg and Eisenstat, 1998). Ties go to the first vertex. With
`level_cost`, a vertex waits the longer the taller the tree below it is: a strip is not peeled from one end.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import sqrt
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.host.interrupts import InterruptCheck
from cython.cimports.mpigraph.core.kinds import Longs, OutInts, OutLongs, f64, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.core.host.interrupts import OverBudget


@cython.final
@cython.cclass
class _Quotient:
    n: i32
    by_fill: cython.bint
    level_cost: f64
    level: OutInts  # the height of the tree below it so far
    steps: i64
    remaining: i32
    list_start: Longs  # by vertex; a list never outgrows its first length
    list_end: OutLongs
    lists: OutInts
    weight: OutInts  # 0 once merged, eliminated or set aside
    degree: OutLongs
    next_merged: OutInts  # a ring of those that go with it
    pool: OutInts  # the elements' members
    pool_end: i64
    element_start: OutLongs  # by element
    element_end: OutLongs  # equal to its start once absorbed
    element_weight: OutInts
    outside: OutInts  # its weight outside the newest element
    pivots: OutInts
    pivot_count: i32
    touched_by: OutInts  # by vertex or element: the last pivot that reached it
    bucket: OutInts  # by hash of a list
    bucket_of: OutInts
    next_in_bucket: OutInts
    compared_with: OutLongs  # by entry of a list, shifted by n
    comparisons: i64
    key: OutLongs
    queued_key: OutLongs
    heap: Heap

    def __init__(self, csr: Csr, is_kept: Any, by_fill: bool, level_cost: float) -> None:
        n = self.n = csr.num_vertices
        self.level_cost, self.level = level_cost, np.zeros(n, np.int32)
        self.by_fill, self.remaining = by_fill, np.count_nonzero(is_kept)
        self.list_start, self.list_end, self.lists = csr.offsets, csr.offsets[1:].copy(), csr.heads.copy()
        self.weight = is_kept.astype(np.int32)
        self.degree = np.bincount(csr.heads[np.repeat(is_kept, csr.degrees())], minlength=n)
        self.next_merged = np.arange(n, dtype=np.int32)
        self.pool = np.empty(2 * (len(csr.heads) + n), np.int32)
        self.element_start, self.element_end = np.zeros((2, n), np.int64)
        self.element_weight, self.outside, self.pivots, self.bucket_of = np.zeros((4, n), np.int32)
        self.touched_by, self.bucket, self.next_in_bucket = np.full((3, n), -1, np.int32)
        self.compared_with = np.zeros(2 * n, np.int64)
        self.key, self.queued_key = np.full((2, n), np.iinfo(np.int64).max)
        self.heap = Heap(n)

    def order(self, interrupts: InterruptCheck, most_edges: f64) -> Any:
        order: OutInts = np.empty(self.remaining, np.int32)
        done: i32 = 0
        edges: f64 = 0
        v: i32
        with cython.nogil:
            for v in range(self.n):
                self._queue(v, 0)
            while self.heap.size:
                pivot: i32 = self.heap.pop()
                if self.weight[pivot] and self.queued_key[pivot] < self.key[pivot]:
                    self.queued_key[pivot] = self.key[pivot]
                    self.heap.push(pivot, self.key[pivot])
                elif self.weight[pivot]:
                    self._make_element(pivot)
                    self._measure_other_elements(pivot)
                    self._update_lists(pivot)
                    self._merge_equal_lists(pivot)
                    self._update_degrees(pivot)
                    clique: f64 = self.element_weight[pivot]
                    edges += clique * (order.shape[0] - self.remaining - done)
                    if edges + clique * (clique - 1) / 2 > most_edges:
                        with cython.gil:
                            raise OverBudget
                    interrupts.advance(self.steps + 100)
                    self.steps = 0
                    v = pivot
                    while done < order.shape[0] - self.remaining:
                        order[done], v = v, self.next_merged[v]
                        done += 1
        return np.asarray(order)

    @cython.cfunc
    @cython.nogil
    def _queue(self, v: i32, in_clique: f64) -> cython.void:
        score: f64 = self.degree[v]
        if self.by_fill and self.weight[v]:
            score = 16 * sqrt(max(score * (score - 1) - in_clique * (in_clique - 1), 0) / self.weight[v])
            score += 16 * self.level_cost * self.level[v]
        self.key[v] = cython.cast(i64, min(score, 4e9)) << 31 | v
        if self.key[v] < self.queued_key[v]:  # the heap only lowers keys; a raised one waits for its turn
            self.queued_key[v] = self.key[v]
            self.heap.push(v, self.key[v])

    @cython.cfunc
    @cython.nogil
    def _make_element(self, pivot: i32) -> cython.void:
        k: i64
        m: i64
        if self.pool_end + self.n > self.pool.shape[0]:
            self._compact_pool()
        self.remaining -= self.weight[pivot]
        self.weight[pivot] = 0
        self.element_start[pivot] = self.pool_end
        for k in range(self.list_start[pivot], self.list_end[pivot]):
            entry: i32 = self.lists[k]
            if entry >= 0:
                self._enlist(entry, pivot)
            else:
                for m in range(self.element_start[~entry], self.element_end[~entry]):
                    self._enlist(self.pool[m], pivot)
                self.element_end[~entry] = self.element_start[~entry]
        self.element_end[pivot] = self.pool_end
        self.pivots[self.pivot_count] = pivot
        self.pivot_count += 1

    @cython.cfunc
    @cython.nogil
    def _enlist(self, v: i32, pivot: i32) -> cython.void:
        if self.weight[v] and self.touched_by[v] != pivot:
            self.touched_by[v], self.pool[self.pool_end] = pivot, v
            self.pool_end += 1
            self.element_weight[pivot] += self.weight[v]

    @cython.cfunc
    @cython.nogil
    def _compact_pool(self) -> cython.void:
        """The elements that are not absorbed never hold more members than the graph has arcs."""
        i: i32
        m: i64
        self.pool_end = 0
        for i in range(self.pivot_count):
            element: i32 = self.pivots[i]
            start: i64 = self.pool_end
            for m in range(self.element_start[element], self.element_end[element]):
                self.pool[self.pool_end] = self.pool[m]
                self.pool_end += 1
            self.element_start[element], self.element_end[element] = start, self.pool_end

    @cython.cfunc
    @cython.nogil
    def _measure_other_elements(self, pivot: i32) -> cython.void:
        m: i64
        k: i64
        for m in range(self.element_start[pivot], self.element_end[pivot]):
            v: i32 = self.pool[m]
            for k in range(self.list_start[v], self.list_end[v]):
                element: i32 = ~self.lists[k]
                if element >= 0:
                    if self.touched_by[element] != pivot:
                        self.touched_by[element], self.outside[element] = pivot, self.element_weight[element]
                    self.outside[element] -= self.weight[v]

    @cython.cfunc
    @cython.nogil
    def _update_lists(self, pivot: i32) -> cython.void:
        """Drop what the new element covers. Leaves in `degree` a bound on the neighbours outside it."""
        m: i64
        k: i64
        for m in range(self.element_start[pivot], self.element_end[pivot]):
            v: i32 = self.pool[m]
            end: i64 = self.list_start[v]
            beyond: i64 = 0
            digest: i64 = 0
            self.steps += 40 + 6 * (self.list_end[v] - end)
            for k in range(self.list_start[v], self.list_end[v]):
                entry: i32 = self.lists[k]
                adds: i32 = 0
                if entry >= 0:
                    adds = self.weight[entry] if self.touched_by[entry] != pivot else 0
                elif self.element_end[~entry] > self.element_start[~entry]:
                    adds = self.outside[~entry]
                    if not adds:
                        self.element_end[~entry] = self.element_start[~entry]
                if adds:
                    self.lists[end] = entry
                    end, beyond, digest = end + 1, beyond + adds, digest + entry + self.n
            self.lists[end], self.list_end[v] = ~pivot, end + 1
            self.degree[v] = min(self.degree[v], beyond)
            if beyond or self.level_cost * (self.level[v] - self.level[pivot]) > 1:
                self.bucket_of[v] = digest % self.n
                self.next_in_bucket[v], self.bucket[self.bucket_of[v]] = self.bucket[self.bucket_of[v]], v
            else:  # all its neighbours are the pivot's, so it goes now at no cost
                self.remaining -= self.weight[v]
                self.element_weight[pivot] -= self.weight[v]
                self._merge(pivot, v)

    @cython.cfunc
    @cython.nogil
    def _merge(self, kept: i32, gone: i32) -> cython.void:
        self.weight[gone], self.level[kept] = 0, max(self.level[kept], self.level[gone])
        self.next_merged[kept], self.next_merged[gone] = self.next_merged[gone], self.next_merged[kept]

    @cython.cfunc
    @cython.nogil
    def _merge_equal_lists(self, pivot: i32) -> cython.void:
        m: i64
        for m in range(self.element_start[pivot], self.element_end[pivot]):
            v: i32 = self.bucket[self.bucket_of[self.pool[m]]]
            self.bucket[self.bucket_of[self.pool[m]]] = -1
            while v >= 0:
                other: i32 = self.next_in_bucket[v] if self.weight[v] else -1
                while other >= 0:
                    if self.weight[other] and self._has_same_list(v, other):
                        self.weight[v] += self.weight[other]
                        self._merge(v, other)
                    other = self.next_in_bucket[other]
                v = self.next_in_bucket[v]

    @cython.cfunc
    @cython.nogil
    def _has_same_list(self, v: i32, other: i32) -> cython.bint:
        shift: i64 = self.n
        k: i64
        if self.list_end[v] - self.list_start[v] != self.list_end[other] - self.list_start[other]:
            return False
        self.comparisons += 1
        for k in range(self.list_start[v], self.list_end[v]):
            self.compared_with[self.lists[k] + shift] = self.comparisons
        for k in range(self.list_start[other], self.list_end[other]):
            if self.compared_with[self.lists[k] + shift] != self.comparisons:
                return False
        return True

    @cython.cfunc
    @cython.nogil
    def _update_degrees(self, pivot: i32) -> cython.void:
        m: i64
        for m in range(self.element_start[pivot], self.element_end[pivot]):
            v: i32 = self.pool[m]
            if self.weight[v]:
                in_clique: i32 = self.element_weight[pivot] - self.weight[v]
                self.degree[v] = min(self.degree[v] + in_clique, self.remaining - self.weight[v])
                self.level[v] = max(self.level[v], self.level[pivot] + 1)
                self._queue(v, in_clique)


def degree_order(csr: Csr, by_fill: bool) -> Any:
    """The vertices, first eliminated first."""
    return _order(csr, by_fill, 0, InterruptCheck(), np.inf)


def shallow_order(csr: Csr, interrupts: Any, most_edges: float) -> Any:
    """An order with a low tree. Raises OverBudget once its filled graph must have more than `most_edges`."""
    # A road map has many bridges, and each is a block of its own. They need no turn in the heap.
    is_end = csr.degrees() == 1
    is_end[is_end] = is_end[csr.heads[csr.offsets[np.flatnonzero(is_end)]]]
    return _order(csr, True, 0.3, interrupts, most_edges, is_end)


def _order(
    csr: Csr, by_fill: bool, level_cost: float, interrupts: Any, most_edges: float, is_last: Any = False
) -> Any:
    # A hub would be updated at nearly every step, and comes last anyway.
    degrees = csr.degrees()
    hubs = np.flatnonzero((degrees > max(16, 10 * sqrt(csr.num_vertices))) | is_last).astype(np.int32)
    is_kept = np.ones(csr.num_vertices, bool)
    is_kept[hubs] = False
    order = _Quotient(csr, is_kept, by_fill, level_cost).order(interrupts, most_edges)
    return np.concatenate([order, hubs[np.argsort(degrees[hubs], kind="stable")]])
