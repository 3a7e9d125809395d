"""NetworkX's two functions that remove the busiest edges."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from mpigraph.communities.division import CommunityOptions, edges_of, removals
from mpigraph.core.rearrange import places_of
from mpigraph.engine.calls import driver_alone
from mpigraph.graph import arrays_of
from mpigraph.nxbackend.arguments import dispatched
from mpigraph.nxbackend.snapshot import Snapshot, declined

Partition = tuple[set[Hashable], ...]


@dispatched
def girvan_newman(
    G: Any, most_valuable_edge: Any = None, *, threads: int | None = None
) -> Iterator[Partition]:
    if most_valuable_edge is not None or G.is_multigraph():
        raise declined("it takes neither most_valuable_edge nor a multigraph")
    if G.is_directed() and not G.number_of_edges():
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    snapshot = Snapshot(G.copy().to_undirected() if G.is_directed() else G)
    return islice(_partitions(snapshot, threads), int(G.number_of_edges() > 0), None)


@dispatched
def edge_betweenness_partition(
    G: Any, number_of_sets: int, *, weight: Hashable = None, threads: int | None = None
) -> list[set[Hashable]]:
    if number_of_sets == 1:
        return [set(G)]
    if not 0 < number_of_sets <= len(G):
        raise nx.NetworkXError(f"number_of_sets must be {'<= len(G)' if number_of_sets > 0 else '>0'}")
    if number_of_sets == len(G):
        return [{node} for node in G]
    if G.is_directed() or G.is_multigraph():
        raise declined("it has its own rules for directed graphs and multigraphs")
    partitions = _partitions(Snapshot(G, weight, allows_zero=False), threads)
    return list(next(it for it in partitions if len(it) >= number_of_sets))


def _partitions(snapshot: Snapshot, threads: int | None) -> Iterator[Partition]:
    """The components at the start and after each split. Ties go by NetworkX's order of the edges."""
    graph, nodes = arrays_of(snapshot.graph), snapshot.nodes
    edges = edges_of(graph, CommunityOptions(weighted=graph.weighted))
    listed = [sorted(snapshot.numbers(edge)) for edge in snapshot.original.edges if edge[0] != edge[1]]
    order = np.argsort(np.lexsort(np.array(listed, np.int64).reshape(-1, 2).T[::-1]))
    lengths = None if edges.lengths is None else edges.lengths[order]
    edges = replace(edges, tails=edges.tails[order], heads=edges.heads[order], lengths=lengths)

    def partitions() -> Iterator[Partition]:
        is_left = np.ones(len(order), bool)
        yield partition(is_left)
        for _, edge, splits in removals(edges, driver_alone(threads)):
            is_left[edge] = False
            if splits:
                yield partition(is_left)

    def partition(is_left: Any) -> Partition:
        members = places_of(edges.components(is_left), len(nodes))
        groups = np.split(members.heads, np.unique(members.offsets)[1:-1]) if nodes else []
        return tuple({nodes[v] for v in group.tolist()} for group in groups)

    return partitions()
