"""One search by the shared Dijkstra for each source: O(m log n) a source, in O(n + m) memory."""

import cython
import numpy as np
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.dijkstra import (
    FINISHED,
    Search,
    search_clear,
    search_ptr,
    search_run,
    search_start,
)
from cython.cimports.mpigraph.core.heap import heap_on
from cython.cimports.mpigraph.core.kinds import OutInts, OutLongs, i64, u64, u64_ptr
from cython.cimports.mpigraph.montecarlo.runs import Runs, add_path, totals_ptr

from mpigraph.core.heap import heap_space
from mpigraph.montecarlo.experiment import Case


@cython.final
@cython.cclass
class DijkstraRuns(Runs):
    offsets: OutLongs
    arc_heads: OutInts
    arc_keys: OutLongs
    distances: OutLongs
    parents: OutInts
    order: OutInts
    space: OutLongs
    search: Search

    def __init__(self, case: Case, seed: object) -> None:
        super().__init__(case, seed)
        self.offsets = np.empty(case.size + 1, np.int64)
        self.arc_heads = np.empty(2 * case.edges, np.int32)
        self.arc_keys = np.empty(2 * case.edges, np.int64)
        self.distances = np.full(case.size, -1, np.int64)
        self.parents = np.empty(case.size, np.int32)
        self.order = np.empty(case.size, np.int32)
        self.space = heap_space(case.size)
        self.search.offsets = cython.address(self.offsets[0])
        self.search.heads = cython.address(self.arc_heads[0])
        self.search.weights = cython.address(self.arc_keys[0])
        self.search.real = False
        self.search.distances = cython.cast(u64_ptr, cython.address(self.distances[0]))
        self.search.parents = cython.address(self.parents[0])
        self.search.order = cython.address(self.order[0])
        self.search.heap = heap_on(cython.address(self.space[0]), self.size)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def measure(self, totals: totals_ptr) -> cython.bint:
        search: search_ptr = cython.address(self.search)
        hop_mask: u64 = (cython.cast(u64, 1) << self.hop_bits) - 1
        fits: cython.bint = True
        sample: i64
        place: i64
        self._build_rows()
        for sample in range(self.samples):
            search_start(search, self.sources[sample])
            fits &= search_run(search, -1, INT64_MAX) == FINISHED
            for place in range(1, search.settled):
                key: u64 = search.distances[search.order[place]]
                fits &= key & hop_mask != 0  # or the count of edges has carried into the length
                add_path(totals, key, self.hop_bits)
            search_clear(search)
        return fits

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _build_rows(self) -> cython.void:
        vertex: i64
        edge: i64
        for vertex in range(self.size + 1):
            self.offsets[vertex] = 0
        for edge in range(self.edges):
            self.offsets[self.tails[edge]] += 1
            self.offsets[self.heads[edge]] += 1
        for vertex in range(self.size):
            self.offsets[vertex + 1] += self.offsets[vertex]
        for edge in range(self.edges):  # each row fills from its end, which leaves its offset at its start
            self._add_arc(self.tails[edge], self.heads[edge], self.keys[edge])
            self._add_arc(self.heads[edge], self.tails[edge], self.keys[edge])

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _add_arc(self, tail: i64, head: i64, key: i64) -> cython.void:
        self.offsets[tail] -= 1
        self.arc_heads[self.offsets[tail]] = head
        self.arc_keys[self.offsets[tail]] = key
