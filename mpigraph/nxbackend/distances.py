"""NetworkX's measures of distance, with its signatures and its errors."""

import math
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from mpigraph import closeness, info
from mpigraph.closeness import DistanceStats, distance_stats
from mpigraph.core.csr import Array
from mpigraph.core.parts.components import strong_components
from mpigraph.graph import arrays_of
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, as_lengths, declined
from mpigraph.nxbackend.tables import snapshot_matrix

_METHODS = (None, "unweighted", "dijkstra", "bellman-ford", "floyd-warshall", "floyd-warshall-numpy")
_CELLS_AT_ONCE = 1 << 25
_ROUNDING = 1e-12
_TOTALS_FOR_A_ROW = 8


@dispatched
def closeness_centrality(
    G: Any, u: Hashable = None, distance: Hashable = None, wf_improved: bool = True, **team: Any
) -> Any:
    G = Snapshot(G, distance)
    if u is not None:
        distances = snapshot_matrix(G, np.arange(len(G.nodes)), np.array(G.numbers([u])), team)
        finite = distances[np.isfinite(distances)]
        reach, farness = len(finite) - 1, float(finite.sum())
        return reach / farness * (reach / (len(G.nodes) - 1) if wf_improved else 1) if farness else 0.0
    stats = _stats(G, False, team)
    values = (
        stats.closeness if wf_improved else stats.reach / np.where(stats.farness > 0, stats.farness, np.inf)
    )
    return dict(zip(G.nodes, values.tolist(), strict=True))


@dispatched
def harmonic_centrality(
    G: Any, nbunch: Any = None, distance: Hashable = None, sources: Any = None, **team: Any
) -> dict[Hashable, float]:
    snapshot, nodes = Snapshot(G, distance), list(dict.fromkeys(G.nbunch_iter(nbunch)))
    targets = snapshot.numbers(nodes)
    if sources is None and not _are_few(nodes, G):
        return dict(zip(nodes, _stats(snapshot, False, team).harmonic[targets].tolist(), strict=True))
    starts, sums = np.unique(snapshot.numbers(G.nbunch_iter(sources))).astype(np.int64), np.zeros(len(nodes))
    for distances in _in_bands(snapshot, starts, targets, team):
        sums += np.divide(1, distances, out=distances, where=distances > 0).sum(axis=0)
    return dict(zip(nodes, sums.tolist(), strict=True))


@dispatched
def eccentricity(G: Any, v: Any = None, sp: Any = None, weight: Hashable = None, **team: Any) -> Any:
    if sp is not None:
        raise declined("the distances are given")
    if not len(G):  # NetworkX 3.6 answers, and 3.7 raises
        return nx.eccentricity(G, v, backend="networkx")
    snapshot, nodes = Snapshot(G, weight), list(G.nbunch_iter(v))
    places = np.array(snapshot.numbers(nodes), np.int64)
    if not _reach_all(snapshot, places):
        kind = "digraph is not strongly" if G.is_directed() else "graph is not"
        raise nx.NetworkXError(f"Found infinite path length because the {kind} connected")
    if _are_few(nodes, G):
        bands = _in_bands(snapshot, places, np.arange(len(G)), team)
        farthest = np.concatenate([np.empty(0), *(distances.max(axis=1) for distances in bands)])
    else:
        farthest = _stats(snapshot, True, team).eccentricity[places]
    found = dict(zip(nodes, as_lengths(snapshot, farthest), strict=True))
    return found[v] if v in G else found


@dispatched
def diameter(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> Any:
    if e is None and len(G):
        snapshot = Snapshot(G, weight)
        if _is_connected(snapshot):
            found = info.diameter(snapshot.graph, allow_zero=snapshot.graph.weighted, **team)
            return as_lengths(snapshot, np.array([found]))[0]
    return max(_eccentricities(G, e, usebounds, weight, team).values())


@dispatched
def radius(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> Any:
    if e is None and _has_few_searches(G, usebounds):
        return nx.radius(G, e, usebounds, _for_networkx(G, weight), backend="networkx")
    return min(_eccentricities(G, e, usebounds, weight, team).values())


@dispatched
def center(G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any) -> list[Any]:
    if not len(G) or (e is None and (_has_few_searches(G, usebounds) or _is_plain_tree(G, weight))):
        return list(nx.center(G, e, usebounds, _for_networkx(G, weight), backend="networkx"))
    return _extreme_nodes(
        min, _eccentricities(G, e, usebounds, weight, team), e is None and _total_of(max, G, weight)
    )


@dispatched
def periphery(
    G: Any, e: Any = None, usebounds: bool = False, weight: Hashable = None, **team: Any
) -> list[Any]:
    if e is None and _has_few_searches(G, usebounds):
        return list(nx.periphery(G, e, usebounds, _for_networkx(G, weight), backend="networkx"))
    return _extreme_nodes(
        max, _eccentricities(G, e, usebounds, weight, team), e is None and _total_of(max, G, weight)
    )


@dispatched
def barycenter(G: Any, weight: Hashable = None, attr: Any = None, sp: Any = None, **team: Any) -> list[Any]:
    if sp is not None:
        raise declined("the distances are given")
    if not len(G) or (attr is None and _is_plain_tree(G, weight)):
        return list(nx.barycenter(G, weight, attr, backend="networkx"))
    snapshot = Snapshot(G, weight)
    if not _is_connected(snapshot):
        raise nx.NetworkXNoPath(f"Input graph {G} is disconnected, so no node has a finite total distance.")
    totals = dict(
        zip(snapshot.nodes, as_lengths(snapshot, _stats(snapshot, True, team).farness), strict=True)
    )
    if attr is not None:
        nx.set_node_attributes(G, totals, attr, backend="networkx")
    return _extreme_nodes(min, totals, _total_of(sum, G, weight))


@dispatched
def wiener_index(G: Any, weight: Hashable = None, **team: Any) -> float:
    if not len(G):
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    snapshot = Snapshot(G, weight)
    if not _is_connected(snapshot):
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
    snapshot = Snapshot(G, None if method == "unweighted" else weight)
    if not _is_connected(snapshot):
        raise nx.NetworkXError(f"Graph is not {'strongly ' * G.is_directed()}connected.")
    return _stats(snapshot, True, team).mean_distance if len(G) > 1 else 0


def _stats(snapshot: Snapshot, outgoing: bool, team: dict[str, Any]) -> DistanceStats:
    return distance_stats(snapshot.graph, allow_zero=snapshot.graph.weighted, outgoing=outgoing, **team)


def _is_connected(snapshot: Snapshot) -> bool:
    return not strong_components(arrays_of(snapshot.graph).csr).any()


def _reach_all(snapshot: Snapshot, places: Array) -> bool:
    """Whether each of these vertices reaches every other: one of them does, and all share its component."""
    components = strong_components(arrays_of(snapshot.graph).csr)
    if not len(places) or not components.any():
        return True
    if (components[places] != components[places[0]]).any() or not snapshot.graph.directed:
        return False
    return bool(np.isfinite(snapshot_matrix(snapshot, places[:1], np.arange(len(components)), {})).all())


def _are_few(nodes: list[Hashable], G: Any) -> bool:
    """Whether a row of distances for each costs less than the totals of all the nodes."""
    return len(nodes) < len(G) // _TOTALS_FOR_A_ROW


def _in_bands(snapshot: Snapshot, sources: Array, targets: Any, team: dict[str, Any]) -> Iterator[Array]:
    step = max(_CELLS_AT_ONCE // max(len(targets), 1), 1)
    for first in range(0, len(sources), step):
        yield snapshot_matrix(snapshot, sources[first : first + step], targets, team)


def _has_few_searches(G: Any, usebounds: bool) -> bool:
    """NetworkX then bounds the eccentricities, which mostly takes a handful of searches."""
    return usebounds is True and not G.is_directed()


def _for_networkx(G: Any, weight: Hashable) -> Any:
    """As a function, so that NetworkX cannot pass its searches back to us and mix two kinds of rounding."""
    if weight is None or callable(weight):
        return weight
    if G.is_multigraph():
        return lambda _u, _v, parallel: min(it.get(weight, 1) for it in parallel.values())
    return lambda _u, _v, attributes: attributes.get(weight, 1)


def _is_plain_tree(G: Any, weight: Hashable) -> bool:
    """From 3.6 on, NetworkX finds its middle in linear time."""
    if weight is not None or G.is_directed() or not hasattr(nx.tree, "center"):
        return False
    return bool(nx.is_tree(G, backend="networkx"))


def _eccentricities(G: Any, given: Any, usebounds: bool, weight: Hashable, team: dict[str, Any]) -> Any:
    if given is not None:
        return given
    if _has_few_searches(G, usebounds) and not (len(G) and nx.is_connected(G, backend="networkx")):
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
