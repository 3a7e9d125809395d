"""Distances from one source at a time, for weighted graphs that do not eliminate well."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.dijkstra import Dijkstra
from cython.cimports.mpigraph.core.kinds import Ints, f64, i64, u64
from cython.cimports.mpigraph.core.lengths import bits_of, longest_length, real_of, unsigned_key
from cython.cimports.mpigraph.core.limits import FLOAT_TIE

from mpigraph.engine.plan import Plan


@cython.final
@cython.cclass
class Kernel:
    search: Dijkstra
    limit: u64

    def __init__(self, plan: Plan) -> None:
        self.search = Dijkstra(plan.csr)
        self.limit = longest_length(self.search.real)
        if plan.cutoff is not None:
            self.limit = bits_of(plan.cutoff) + FLOAT_TIE if self.search.real else plan.cutoff

    def run(self, sources: Ints) -> Any:
        """Rows of reach, farness, harmonic sum and eccentricity, with a column for each source."""
        found: f64[:, ::1] = np.zeros((4, sources.shape[0]))
        lane: i64
        place: i64
        with cython.nogil:
            for lane in range(sources.shape[0]):
                self.search.start(sources[lane])
                while self.search.heap.size and unsigned_key(self.search.heap.keys[0]) <= self.limit:
                    self.search.run(-1, 0)  # settles one vertex
                found[0, lane] = self.search.settled - 1
                for place in range(self.search.settled):
                    key: u64 = self.search.distances[self.search.order[place]]
                    distance: f64 = real_of(key) if self.search.real else cython.cast(f64, key)
                    found[1, lane] += distance
                    found[2, lane] += 1 / distance if key else 0
                    found[3, lane] = distance
                self.search.clear()
        return np.asarray(found)
