"""NetworkX's measures of distance, with its signatures and its errors."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx
import numpy as np

from mpigraph import closeness, info
from mpigraph.closeness import DistanceStats, distance_stats
from mpigraph.core.parts.components import strong_components
from mpigraph.graph import arrays_of
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, as_lengths, declined
from mpigraph.nxbackend.tables import snapshot_matrix

_METHODS = (None, "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy")
_CELLS_AT_ONCE = 1 << 25
_ROUNDING = 1e-12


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
    snapshot, nodes = Snapshot(G, distance), list(dict.fromkeys(G.nbunch_iter(nbunch)))
    targets = snapshot.numbers(nodes)
    if sources is None:
        return dict(zip(nodes, _stats(snapshot, False, team).harmonic[targets].tolist(), strict=True))
    starts, sums = np.unique(snapshot.numbers(G.nbunch_iter(sources))).astype(np.int64), np.zeros(len(nodes))
    step = max(_CELLS_AT_ONCE // max(len(nodes), 1), 1)
    for first in range(0, len(starts), step):
        distances = snapshot_matrix(snapshot, starts[first : first + step], targets, team)
        sums += np.divide(1, distances, out=distances, where=distances > 0).sum(axis=0)
    return dict(zip(nodes, sums.tolist(), strict=True))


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
    found = dict(zip(nodes, as_lengths(snapshot, stats.eccentricity[places]), strict=True))
    return found[v] if v in G else found


@dispatched
def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> Any:
    if e is None and len(G):
        snapshot = Snapshot(G, weight)
        if not strong_components(arrays_of(snapshot.graph).csr).any():
            found = info.diameter(snapshot.graph, allow_zero=snapshot.graph.weighted, **team)
            return as_lengths(snapshot, np.array([found]))[0]
    return max(_eccentricities(G, e, usebounds, weight, team).values())


@dispatched
def radius(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> Any:
    return min(_eccentricities(G, e, usebounds, weight, team).values())


@dispatched
def center(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> list[Any]:
    if not len(G):
        return list(nx.center(G, e, usebounds, weight, backend="networkx"))
    return _extreme_nodes(
        min, _eccentricities(G, e, usebounds, weight, team), e is None and _total_of(max, G, weight)
    )


@dispatched
def periphery(
    G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any
) -> list[Any]:
    return _extreme_nodes(
        max, _eccentricities(G, e, usebounds, weight, team), e is None and _total_of(max, G, weight)
    )


@dispatched
def barycenter(G: Any, weight: Hashable = None, attr: Any = None, sp: Any = None, **team: Any) -> list[Any]:
    if sp is not None:
        raise declined("the distances are given")
    if not len(G):
        return list(nx.barycenter(G, weight, attr, backend="networkx"))
    snapshot = Snapshot(G, weight)
    stats = _stats(snapshot, True, team)
    if stats.reach.min() < len(G) - 1:
        raise nx.NetworkXNoPath(f"Input graph {G} is disconnected, so no node has a finite total distance.")
    totals = dict(zip(snapshot.nodes, as_lengths(snapshot, stats.farness), strict=True))
    if attr is not None:
        nx.set_node_attributes(G, totals, attr, backend="networkx")
    return _extreme_nodes(min, totals, _total_of(sum, G, weight))


@dispatched
def wiener_index(G: Any, weight: Hashable = None, **team: Any) -> float:
    if not len(G):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    snapshot = Snapshot(G, weight)
    if strong_components(arrays_of(snapshot.graph).csr).any():
        return math.inf
    (total,) = as_lengths(snapshot, _stats(snapshot, True, team).farness.sum(keepdims=True))
    return total if G.is_directed() else total / 2


@dispatched
def global_efficiency(G: Any, **team: Any) -> float:
    return _stats(Snapshot(G), True, team).efficiency


@dispatched
def local_efficiency(G: Any, **team: Any) -> float:
    if not len(G):
        return float(nx.local_efficiency(G, backend="networkx"))
    if nx.number_of_selfloops(G):
        raise declined("a loop makes a node its own neighbour there")
    return float(closeness.local_efficiency(Snapshot(G).graph, **team).sum()) / len(G)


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


def _eccentricities(G: Any, given: Any, usebounds: bool, weight: Hashable, team: dict[str, Any]) -> Any:
    if given is not None:
        return given
    if usebounds is True and not G.is_directed() and not (len(G) and nx.is_connected(G, backend="networkx")):
        raise declined("with usebounds it has its own errors for a graph that is not connected")
    return eccentricity(G, weight=weight, **team)


def _extreme_nodes(pick: Callable[..., Any], values: dict[Hashable, Any], recount: Any) -> list[Any]:
    """Among floats that all but tie, NetworkX's rounding decides, so it is asked to `recount` those nodes."""
    best = pick(values.values())
    if recount and isinstance(best, float):
        close = [node for node, value in values.items() if abs(value - best) <= _ROUNDING * best]
        if len(close) > 1:
            return _extreme_nodes(pick, {node: recount(node) for node in close}, None)
    return [node for node, value in values.items() if value == best]


def _total_of(total: Callable[..., Any], G: Any, weight: Hashable) -> Callable[[Hashable], Any]:
    def recount(node: Hashable) -> Any:
        # This one passes the search on to no backend.
        return total(
            nx.multi_source_dijkstra_path_length(G, {node}, weight=weight, backend="networkx").values()
        )

    return recount
