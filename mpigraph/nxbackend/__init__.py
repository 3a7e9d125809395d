"""The NetworkX backend. NetworkX imports this only once a call asks for `backend="mpigraph"`."""

import math
from collections.abc import Hashable, Sized
from typing import Any

import networkx as nx
import numpy as np

from mpigraph import ordering, sssp
from mpigraph.errors import log_once
from mpigraph.nxbackend.arguments import dispatched, with_defaults
from mpigraph.nxbackend.betweenness import (
    betweenness_centrality,
    betweenness_centrality_subset,
    edge_betweenness_centrality,
    edge_betweenness_centrality_subset,
)
from mpigraph.nxbackend.communities import edge_betweenness_partition, girvan_newman
from mpigraph.nxbackend.distances import (
    average_shortest_path_length,
    barycenter,
    center,
    closeness_centrality,
    diameter,
    eccentricity,
    global_efficiency,
    harmonic_centrality,
    local_efficiency,
    periphery,
    radius,
    wiener_index,
)
from mpigraph.nxbackend.paths import all_shortest_paths, shortest_simple_paths
from mpigraph.nxbackend.snapshot import Snapshot, checked_edges, declined
from mpigraph.nxbackend.tables import (
    all_pairs_dijkstra_path_length,
    all_pairs_shortest_path_length,
    floyd_warshall_numpy,
)

__all__ = [
    "all_pairs_dijkstra_path_length",
    "all_pairs_shortest_path_length",
    "all_shortest_paths",
    "average_shortest_path_length",
    "barycenter",
    "betweenness_centrality",
    "betweenness_centrality_subset",
    "can_run",
    "center",
    "closeness_centrality",
    "convert_from_nx",
    "convert_to_nx",
    "diameter",
    "eccentricity",
    "edge_betweenness_centrality",
    "edge_betweenness_centrality_subset",
    "edge_betweenness_partition",
    "floyd_warshall_numpy",
    "girvan_newman",
    "global_efficiency",
    "harmonic_centrality",
    "is_chordal",
    "local_efficiency",
    "periphery",
    "radius",
    "shortest_simple_paths",
    "should_run",
    "single_source_dijkstra_path_length",
    "wiener_index",
]

if hasattr(nx, "centroid"):  # NetworkX 3.7 calls it so. In 3.6 that name is a function of trees.
    centroid = barycenter

_LEAST_SOURCES = 4  # converting the graph costs as much as NetworkX's search from one or two
_LEAST_PAIRS = 1500  # sources × nodes that outweigh the fixed cost of a call
_LEAST_NODES_FOR_CHORDS = 100
_FEW_NODES = 32


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """Each call takes a snapshot of its own."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def can_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """True, or the reason to leave the call to NetworkX, which itself keeps quiet about it."""
    try:
        given = with_defaults(globals()[name], args, kwargs)
        # NetworkX would warn that its cached conversion may be stale, although that is the graph itself.
        (getattr(given["G"], "__networkx_cache__", None) or {}).get("backends", {}).pop("mpigraph", None)
        # Otherwise reading the edges would cost more than NetworkX's whole answer; the call still checks.
        if len(given["G"]) <= _FEW_NODES or should_run(name, args, kwargs) is True:
            checked_edges(given["G"], given.get("weight", given.get("distance")), "betweenness" not in name)
    except NotImplementedError as reason:
        log_once(str(reason))
        return str(reason)
    return True


def should_run(name: str, args: Any, kwargs: Any) -> bool | str:
    """Under NETWORKX_BACKEND_PRIORITY: True, or why NetworkX is faster. It must not read the edges."""
    if {"threads", "comm"} & set(kwargs):
        return True
    if name in ("single_source_dijkstra_path_length", "all_shortest_paths"):
        return "one search costs no more than converting the graph"
    try:
        given = with_defaults(globals()[name], args, kwargs)
    except NotImplementedError as reason:
        return str(reason)
    nodes = len(given["G"])
    if name == "shortest_simple_paths":  # by hops, NetworkX's searches from both ends touch little
        return (given["weight"] is not None and nodes > _FEW_NODES) or "the searches are short"
    if name == "is_chordal":
        return nodes >= _LEAST_NODES_FOR_CHORDS or "the graph is small"
    if given.get("usebounds") or any(given.get(key) is not None for key in ("u", "e", "sp")):
        return "a few searches will do"
    some = given.get("v", given.get("nbunch"))
    if some is not None and given.get("sources") is None:  # we would still search from every node
        is_many = (
            isinstance(some, Sized)
            and some not in given["G"]
            and len(some) >= max(nodes // 20, _LEAST_SOURCES)
        )
        return is_many or "a few searches will do"
    sources = len(given["sources"]) if isinstance(given.get("sources"), Sized) else given.get("k") or nodes
    return (sources >= _LEAST_SOURCES and sources * nodes >= _LEAST_PAIRS) or "the job is small"


@dispatched
def is_chordal(G: Any) -> bool:
    if nx.number_of_selfloops(G):
        raise declined("it has its own rules for loops")
    return bool(ordering.is_chordal(Snapshot(G).graph))


@dispatched
def single_source_dijkstra_path_length(
    G: Any, source: Hashable, cutoff: float | None = None, weight: Hashable = "weight", *, comm: Any = None
) -> dict[Hashable, float]:
    """Nearest first, as NetworkX returns them."""
    G = Snapshot(G, weight)
    (start,), graph = G.numbers([source]), G.graph
    tree = sssp.shortest_paths(graph, start, comm=comm)
    distances = tree.distances
    near = np.flatnonzero(np.isfinite(distances))
    near = near[np.argsort(distances[near], kind="stable")]
    lengths = distances[near].tolist()
    if not G.has_floats:
        lengths = [
            int(x) if x < 2**53 else tree.distance_to(v) for v, x in zip(near.tolist(), lengths, strict=True)
        ]
    limit = math.inf if cutoff is None else cutoff
    found = zip(near.tolist(), lengths, strict=True)
    return {G.nodes[v]: length for v, length in found if length <= limit} | {source: 0}
