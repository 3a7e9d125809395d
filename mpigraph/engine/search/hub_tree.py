"""The shortest paths from the largest hub of each component, which give a relaxation its order."""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.dijkstra import Dijkstra
from cython.cimports.mpigraph.core.keys import longest_length, real_of
from cython.cimports.mpigraph.core.kinds import Ints, OutInts, f64, i64, u64

from mpigraph.core.csr import Csr


class HubTree(NamedTuple):
    outwards: Any  # the vertices by distance from their hub, each tree in one stretch
    stretches: Any  # where each tree starts, and the last one ends
    radius: float


def hub_tree(csr: Csr) -> HubTree:
    search: Dijkstra = Dijkstra(csr)
    starts: Ints = np.argsort(-csr.degrees(), kind="stable").astype(np.int32)
    n: i64 = starts.shape[0]
    stretches: OutInts = np.zeros(n + 1, np.int32)
    trees: i64 = 0
    radius: u64 = 0
    i: i64
    j: i64
    with cython.nogil:
        for i in range(n):
            if search.distances[starts[i]] > longest_length(search.real):
                search.start(starts[i])
                search.settled = stretches[trees]
                search.run(-1, 1 << 62)
                radius = max(radius, search.distances[search.order[search.settled - 1]])
                for j in range(stretches[trees], search.settled):
                    search.distances[search.order[j]] = 0  # so that no later tree takes it
                trees += 1
                stretches[trees] = search.settled
    longest: f64 = real_of(radius) if search.real else cython.cast(f64, radius)
    return HubTree(search.found.order, np.asarray(stretches)[: trees + 1], longest)
