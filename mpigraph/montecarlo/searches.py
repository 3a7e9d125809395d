"""One search by the shared Dijkstra for each source: O(m log n) a source, in O(n + m) memory."""

import cython
import numpy as np
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.dijkstra import FINISHED, Dijkstra
from cython.cimports.mpigraph.core.kinds import OutInts, OutLongs, i64, u64
from cython.cimports.mpigraph.montecarlo.runs import Runs, add_path, totals_ptr

from mpigraph.core.csr import Csr
from mpigraph.montecarlo.experiment import Case


@cython.final
@cython.cclass
class DijkstraRuns(Runs):
    offsets: OutLongs
    arc_heads: OutInts
    arc_keys: OutLongs
    search: Dijkstra

    def __init__(self, case: Case, seed: object) -> None:
        super().__init__(case, seed)
        arcs = 2 * case.edges
        rows = Csr(np.empty(case.size + 1, np.int64), np.empty(arcs, np.int32), np.empty(arcs, np.int64))
        self.offsets, self.arc_heads, self.arc_keys = rows.offsets, rows.heads, rows.weights
        self.search = Dijkstra(rows)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def measure(self, totals: totals_ptr) -> cython.int:
        hop_mask: u64 = (cython.cast(u64, 1) << self.hop_bits) - 1
        fits: cython.bint = True
        sample: i64
        place: i64
        self._build_rows()
        for sample in range(self.samples):
            self.search.start(self.sources[sample])
            fits &= self.search.run(-1, INT64_MAX) == FINISHED
            for place in range(1, self.search.settled):
                key: u64 = self.search.distances[self.search.order[place]]
                fits &= key & hop_mask != 0  # or the count of edges has carried into the length
                add_path(totals, key, self.hop_bits)
            self.search.clear()
        return fits

    @cython.cfunc
    @cython.nogil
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
    @cython.nogil
    def _add_arc(self, tail: i64, head: i64, key: i64) -> cython.void:
        self.offsets[tail] -= 1
        self.arc_heads[self.offsets[tail]] = head
        self.arc_keys[self.offsets[tail]] = key
