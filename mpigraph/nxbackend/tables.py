"""NetworkX's functions that return the distances of all pairs."""

import math
from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.lengths import longest_path
from mpigraph.core.options import LengthOptions
from mpigraph.distances import distance_matrix
from mpigraph.distances.listing import connected_pairs
from mpigraph.engine.calls import driver_alone
from mpigraph.engine.distances.ends import Ends
from mpigraph.graph import arrays_of
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, as_lengths, declined

Lengths = Iterator[tuple[Hashable, dict[Hashable, Any]]]


@dispatched
def all_pairs_shortest_path_length(
    G: Any, cutoff: float | None = None, *, threads: int | None = None
) -> Lengths:
    hops = None if cutoff is None or cutoff >= len(G) else math.ceil(max(cutoff, 0))  # as NetworkX rounds it
    return _from_each_node(Snapshot(G), hops, threads)


@dispatched
def all_pairs_dijkstra_path_length(
    G: Any, cutoff: float | None = None, weight: Hashable = "weight", *, threads: int | None = None
) -> Lengths:
    snapshot = Snapshot(G, weight)
    # A generator could no longer decline.
    as_lengths(snapshot, np.array([longest_path(arrays_of(snapshot.graph).csr)]))
    if cutoff is not None and not cutoff >= 0:
        raise declined("the cutoff is not a length")
    return _from_each_node(snapshot, cutoff, threads)


@dispatched
def floyd_warshall_numpy(G: Any, nodelist: Any = None, weight: Hashable = "weight", **team: Any) -> Array:
    if nodelist is not None and not (len(nodelist) == len(G) and set(nodelist) == set(G)):
        raise nx.NetworkXError("nodelist must contain every node in G with no repeats")
    snapshot = Snapshot(G, weight)
    order = None if nodelist is None else snapshot.numbers(nodelist)
    return snapshot_matrix(snapshot, order, order, team)


def snapshot_matrix(snapshot: Snapshot, sources: Any, targets: Any, team: dict[str, Any]) -> Array:
    graph = snapshot.graph
    return distance_matrix(graph, sources=sources, targets=targets, allow_zero=graph.weighted, **team)


def _from_each_node(snapshot: Snapshot, cutoff: float | None, threads: int | None) -> Lengths:
    """Each node with its distances, nearest first. They are found a band of sources at a time."""
    graph, nodes = arrays_of(snapshot.graph), np.fromiter(snapshot.nodes, object, len(snapshot.nodes))
    options = LengthOptions(allow_zero=graph.weighted, cutoff=cutoff)
    driver = driver_alone(threads)
    for rows, columns, distances in connected_pairs(Ends.of(graph, None, None), options, driver):
        for first, last in pairwise([*np.flatnonzero(np.diff(rows, prepend=-1)).tolist(), len(rows)]):
            order = first + distances[first:last].argsort(kind="stable")
            source, lengths = nodes[rows[first]], as_lengths(snapshot, distances[order])
            found = {source: 0}
            found.update(zip(nodes[columns[order]].tolist(), lengths, strict=True))
            yield source, found
