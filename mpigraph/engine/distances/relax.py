"""Distances from 32 sources at once, for weighted small worlds."""

import cython
from cython.cimports.mpigraph.core.kinds import i32_ptr, i64, u8_ptr
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.distances.collector import Collector
from cython.cimports.mpigraph.engine.search.relax_lanes import relax_row
from cython.cimports.mpigraph.engine.search.relaxation import Relaxation

from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class RelaxDistances(Workspace):
    relaxation: Relaxation
    sources: i32_ptr

    def __init__(self, plan: Plan) -> None:
        self.relaxation, self.sources = Relaxation(plan.relaxing), self.ints(plan.sources)

    def search(self, collector: Collector, last: i64) -> None:
        found: Relaxation = self.relaxation
        i: i64
        with cython.nogil:
            while collector.next_batch(last):
                found.search(self.sources + collector.first, collector.used)
                for i in range(found.reach):
                    row: u8_ptr = cython.cast(u8_ptr, relax_row(found.kind, found.rows, found.reached[i]))
                    collector.take_row(found.reached[i], found.kind, row, found.lanes[i])
                found.forget()
