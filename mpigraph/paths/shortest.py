"""One path of fewest arcs, and the arcs that lie on any shortest path."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Csr
from mpigraph.core.derived import UNCHANGED, Derived
from mpigraph.core.dijkstra import dijkstra
from mpigraph.core.extremes import with_ties
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rearrange import reversed_graph
from mpigraph.engine.keeping import memo_at_any_size
from mpigraph.engine.plans import Plan
from mpigraph.engine.routes.by_hops import HopRouter
from mpigraph.paths.corridor import Corridor, corridor

_DOUBLES_IN_A_TIE = np.float64(with_ties(0.0)).view(np.int64)
_NO_PAIRS = Csr(np.zeros(1, np.int64), np.empty(0, np.int32))


class Trip(NamedTuple):
    """Two vertices of a graph with weights, none of which is negative."""

    csr: Csr
    source: int
    target: int
    is_symmetric: bool
    origin: Derived = UNCHANGED

    def turned(self) -> Csr:
        return self.csr if self.is_symmetric else reversed_graph(self.csr)


def fewest_hops(graph: GraphArrays, arcs: Csr, source: int, target: int) -> list[int]:
    """Empty if there is no path. `arcs` are the graph's, or some of them."""
    if arcs.heads is not graph.csr.heads:
        return _router(arcs, is_symmetric=False).path_between(source, target)
    # A search from both ends touches so little that its arrays would cost far more. So they stay with the
    # graph, and are taken away while in use, as another thread may come.
    memo = memo_at_any_size(graph)
    router = memo.pop(HopRouter, None) or _router(arcs, not graph.directed)
    path: list[int] = router.path_between(source, target)
    memo[HopRouter] = router
    return path


def _router(arcs: Csr, is_symmetric: bool) -> HopRouter:
    turned = arcs if is_symmetric else reversed_graph(arcs)
    return HopRouter(Plan(arcs, _NO_PAIRS.heads, None, turned=turned), _NO_PAIRS)


def on_shortest_paths(trip: Trip) -> Corridor | None:
    """The corridor whose simple paths are the shortest ones. Arcs of length 0 may form cycles in it."""
    csr = trip.csr
    assert csr.weights is not None
    remaining = dijkstra(trip.turned(), trip.target, trip.source).distances
    at_tail, at_head = remaining[csr.tails()], remaining[csr.heads]
    if csr.weights.dtype.kind == "f":
        with np.errstate(over="ignore"):
            is_tight = (at_head + csr.weights).view(np.int64) - at_tail.view(np.int64) <= _DOUBLES_IN_A_TIE
    else:
        is_tight = at_tail - at_head == csr.weights
    return corridor(csr.with_arcs(is_tight & (at_tail >= 0) & (at_head >= 0)), trip.source, trip.target)
