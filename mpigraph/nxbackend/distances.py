"""NetworkX's measures of distance, with its signatures and its errors."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from mpigraph.closeness import DistanceStats, distance_stats
from mpigraph.core.csr import Array
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, declined

_METHODS = (None, "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy")


@dispatched
def closeness_centrality(
    G: Any, u: Hashable = None, distance: Hashable = None, wf_improved: bool = True, **team: Any
) -> Any:
    G = Snapshot(G, distance)
    G.numbers([] if u is None else [u])
    stats = _stats(G, False, team)
    values = (
        stats.closeness if wf_improved else stats.reach / np.where(stats.farness > 0, stats.farness, np.inf)
    )
    found = dict(zip(G.nodes, values.tolist(), strict=True))
    return found if u is None else found[u]


@dispatched
def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Hashable = None, sources: Any = None, **team: Any
) -> dict[Hashable, float]:
    if sources is not None:
        raise declined("it sums over all sources")
    snapshot = Snapshot(G, distance)
    values = _stats(snapshot, False, team).harmonic.tolist()
    return {node: values[snapshot.number[node]] for node in G.nbunch_iter(nbunch)}


@dispatched
def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Hashable = None, **team: Any) -> Any:
    if sp is not None:
        raise declined("the distances are given")
    if not len(G):  # NetworkX 3.6 answers, and 3.7 raises
        return nx.eccentricity(G, v, backend="networkx")
    snapshot = Snapshot(G, weight)
    stats, nodes = _stats(snapshot, True, team), list(G.nbunch_iter(v))
    places = snapshot.numbers(nodes)
    if (stats.reach[places] < len(G) - 1).any():
        kind = "digraph is not strongly" if G.is_directed() else "graph is not"
        raise nx.NetworkXError(f"Found infinite path length because the {kind} connected")
    found = dict(zip(nodes, _as_lengths(snapshot, stats.eccentricity[places]), strict=True))
    return found[v] if v in G else found


@dispatched
def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> Any:
    if (
        usebounds is True
        and e is None
        and not G.is_directed()
        and not (len(G) and nx.is_connected(G, backend="networkx"))
    ):
        raise declined("with usebounds it has its own errors for a graph that is not connected")
    return max((eccentricity(G, weight=weight, **team) if e is None else e).values())


@dispatched
def average_shortest_path_length(
    G: Any, weight: Hashable = None, method: str | None = None, **team: Any
) -> float:
    if method not in _METHODS:
        raise ValueError(f"method not supported: {method}")
    if not len(G):
        raise nx.NetworkXPointlessConcept("the null graph has no paths, so they have no average length")
    stats = _stats(Snapshot(G, None if method == "unweighted" else weight), True, team)
    if stats.reach.min() < len(G) - 1:
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.is_directed()}connected.")
    return stats.mean_distance if len(G) > 1 else 0


def _stats(snapshot: Snapshot, outgoing: bool, team: dict[str, Any]) -> DistanceStats:
    return distance_stats(snapshot.graph, allow_zero=snapshot.graph.weighted, outgoing=outgoing, **team)


def _as_lengths(snapshot: Snapshot, values: Array) -> list[Any]:
    if not snapshot.has_floats and values.max(initial=0) >= 2**53:
        raise declined("the distances are too large for a double to hold exactly")
    return list((values if snapshot.has_floats else values.astype(np.int64)).tolist())
