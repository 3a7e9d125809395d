"""Runs whose paths the engine finds, by many searches at once."""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.math import INFINITY
from cython.cimports.mpigraph.core.kinds import Values, i64
from cython.cimports.mpigraph.montecarlo.runs import Runs, Totals, add_path, totals_ptr

from mpigraph import engine
from mpigraph.core.assemble import assemble
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.engine.distances import FARNESS, REACH
from mpigraph.engine.distances.jobs import totals_on
from mpigraph.engine.distances.matrix_rows import MatrixRows
from mpigraph.montecarlo.experiment import Case
from mpigraph.montecarlo.searches import DijkstraRuns
from mpigraph.parallel.driver import within_a_worker

_LARGEST_EXACT = cython.declare(cython.double, 2.0**53)


@cython.final
@cython.cclass
class EngineRuns(Runs):
    case: Any

    def __init__(self, case: Case, seed: object) -> None:
        super().__init__(case, seed)
        self.case = case

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def measure(self, totals: totals_ptr) -> cython.int:
        with cython.gil:
            is_source = np.zeros(self.size, bool)
            is_source[np.asarray(self.sources)[: self.samples]] = True
            if self.lightest == self.heaviest:
                self._by_hops(totals, is_source)
            elif not self._by_keys(totals, is_source):
                return self._by_dijkstra(totals)
        return True

    @cython.cfunc
    @cython.exceptval(check=True)
    def _by_hops(self, totals: totals_ptr, is_source: Any) -> cython.void:
        csr = assemble(self.size, np.asarray(self.tails), np.asarray(self.heads), directed=False).csr
        found = totals_on(csr, False, is_source, None, within_a_worker()).astype(np.int64)
        totals.pairs, totals.hops = found[:, REACH].sum(), found[:, FARNESS].sum()
        totals.units_high = totals.hops * (self.heaviest >> 16)
        totals.units_low = totals.hops * (self.heaviest & 0xFFFF)

    @cython.cfunc
    @cython.exceptval(check=True)
    def _by_keys(self, totals: totals_ptr, is_source: Any) -> cython.bint:
        """False if a key is too long for the doubles in which the engine gives it."""
        ends = np.asarray(self.tails), np.asarray(self.heads)
        csr = assemble(self.size, *ends, np.asarray(self.keys), directed=False).csr
        graph = GraphArrays(np.arange(self.size), csr, False)
        question = engine.Question.of(graph, LengthOptions(weighted=True), is_source=is_source)
        plan = engine.plan(question, within_a_worker())
        rows = MatrixRows(plan, np.arange(plan.csr.num_vertices, dtype=np.int32))
        step = min(plan.lanes, plan.largest_chunk) or 1
        keys: Values
        longest: cython.double = 0
        i: i64
        for first in range(0, len(plan.sources), step):
            keys = rows(first, min(first + step, len(plan.sources))).reshape(-1)
            with cython.nogil:
                for i in range(keys.shape[0]):
                    if 0 < keys[i] < INFINITY:
                        longest = max(longest, keys[i])
                        add_path(totals, cython.cast(i64, keys[i]), self.hop_bits)
        return longest < _LARGEST_EXACT

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def _by_dijkstra(self, totals: totals_ptr) -> cython.int:
        searches: Runs = DijkstraRuns(self.case, self.seed)
        searches.tails = self.tails
        searches.heads = self.heads
        searches.keys = self.keys
        searches.sources = self.sources
        totals[0] = Totals(pairs=0, hops=0, units_high=0, units_low=0)
        return searches.measure(totals)
