"""NetworkX's listings of paths, with its signatures and its errors."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx as nx

from mpigraph import paths
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot


@dispatched
def shortest_simple_paths(
    G: Any, source: Hashable, target: Hashable, weight: Hashable = None
) -> Iterator[list[Hashable]]:
    snapshot = Snapshot(G, weight)

    def listing() -> Iterator[list[Hashable]]:
        start, end = snapshot.numbers([source, target])
        found = paths.k_shortest_paths(snapshot.graph, start, end, None)
        yield from _as_nodes(snapshot, found, f"No path between {source} and {target}.")

    return listing()  # like NetworkX's, it raises only once it is asked for a path


@dispatched
def all_shortest_paths(
    G: Any, source: Hashable, target: Hashable, weight: Hashable = None, method: str = "dijkstra"
) -> Iterator[list[Hashable]]:
    if weight is not None and method not in ("unweighted", "dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    snapshot = Snapshot(G, None if method == "unweighted" else weight)
    (start,), end = snapshot.numbers([source]), snapshot.number.get(target)
    found = iter([]) if end is None else paths.all_shortest_paths(snapshot.graph, start, end)
    return _as_nodes(snapshot, found, f"Target {target} cannot be reached from given sources")


def _as_nodes(
    snapshot: Snapshot, found: Iterator[paths.WeightedPath], if_none: str
) -> Iterator[list[Hashable]]:
    path = None
    for path in found:
        yield [snapshot.nodes[number] for number in path.vertices]
    if path is None:
        raise nx.NetworkXNoPath(if_none)
