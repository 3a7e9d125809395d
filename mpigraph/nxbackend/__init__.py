"""The NetworkX backend. NetworkX imports this only once a call asks for `backend="mpigraph"`."""

import inspect
import math
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from mpigraph import ordering, sssp
from mpigraph.nxbackend.centrality import (
    betweenness_centrality,
    betweenness_centrality_subset,
    edge_betweenness_centrality,
    edge_betweenness_centrality_subset,
)
from mpigraph.nxbackend.converted import Converted

__all__ = [
    "betweenness_centrality",
    "betweenness_centrality_subset",
    "can_run",
    "convert_from_nx",
    "convert_to_nx",
    "edge_betweenness_centrality",
    "edge_betweenness_centrality_subset",
    "is_chordal",
    "single_source_dijkstra_path_length",
]


def convert_from_nx(graph: Any, **_: Any) -> Converted:
    return Converted(graph)


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.original if isinstance(result, Converted) else result


def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """True, or the reason to leave the call to NetworkX."""
    call = inspect.signature(globals()[name]).bind(*args, **kwargs)
    call.apply_defaults()
    graph, weight = convert_to_nx(call.arguments["G"]), call.arguments.get("weight")
    if name == "is_chordal":
        return "NetworkX has its own rules for loops" if nx.number_of_selfloops(graph) else True
    if callable(weight):
        return "weights must be an edge attribute, not a function"
    if call.arguments.get("k") == 0:
        return "a sample needs at least one source"
    total = 0.0
    for u, v, length in () if weight is None else graph.edges(data=weight, default=1):
        if not isinstance(length, int | float | np.integer | np.floating) or not 0 <= length < 2**62:
            return f"edge {u!r}, {v!r} has weight {length!r}, which is not a plain length"
        if length == 0 and u != v and "betweenness" in name:
            return f"edge {u!r}, {v!r} has length zero, so shortest paths cannot be counted"
        total += float(length)
    return True if total < 2**61 else "the weights are too large to add exactly in 64 bits"


def is_chordal(G: Converted) -> bool:
    return bool(ordering.is_chordal(G.graph(None)))


def single_source_dijkstra_path_length(
    G: Converted,
    source: Hashable,
    cutoff: float | None = None,
    weight: Hashable = "weight",
    *,
    comm: Any = None,
) -> dict[Hashable, float]:
    """Nearest first, as NetworkX returns them."""
    (start,) = G.numbers([source])
    graph = G.graph(weight)
    tree = sssp.shortest_paths(graph, start, comm=comm)
    distances = tree.distances
    near = np.flatnonzero(np.isfinite(distances))
    near = near[np.argsort(distances[near], kind="stable")]
    lengths = distances[near].tolist()
    if graph.weights is None or graph.weights.dtype.kind == "i":
        lengths = [
            int(x) if x < 2**53 else tree.distance_to(v) for v, x in zip(near.tolist(), lengths, strict=True)
        ]
    limit = math.inf if cutoff is None else cutoff
    found = zip(near.tolist(), lengths, strict=True)
    return {source: 0} | {G.nodes[v]: length for v, length in found if length <= limit}
