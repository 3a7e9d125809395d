"""A NetworkX graph as it is at the time of one call. No copy is kept, since many edits leave no trace."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from mpigraph.core.csr import Array
from mpigraph.graph import Graph


class Snapshot:
    """The nodes become 0, 1, ... in NetworkX's order, so any hashable node works.

    `graph` has the lengths of the attribute `weight`: 1 where it is missing, and of parallel edges the least.
    """

    def __init__(self, original: Any, weight: Any = None, allows_zero: bool = True) -> None:
        self.original, self.nodes = original, list(original)
        number = self.number = {node: number for number, node in enumerate(self.nodes)}
        edges = list(checked_edges(original, weight, allows_zero))
        ends = np.array([[number[edge[end]] for edge in edges] for end in (0, 1)], np.int64)
        lengths = None if weight is None else [edge[2] for edge in edges]
        self.has_floats = any(isinstance(length, float | np.floating) for length in lengths or ())
        self.graph = Graph.from_edges(
            ends.T, lengths, directed=original.is_directed(), vertices=np.arange(len(number))
        )

    def numbers(self, nodes: Iterable[Hashable]) -> list[int]:
        try:
            return [self.number[node] for node in nodes]
        except KeyError as error:
            raise nx.NodeNotFound(f"Node {error.args[0]} not found in graph") from None


def declined(reason: str) -> NotImplementedError:
    """NetworkX then falls back, or raises with this as the cause."""
    return NotImplementedError(f"mpigraph leaves this call to NetworkX: {reason}")


def checked_edges(original: Any, weight: Any, allows_zero: bool) -> Any:
    """Pairs, or triples with a length."""
    if callable(weight):
        raise declined("weights must be an edge attribute, not a function")
    if weight is None:
        return original.edges()
    edges = list(original.edges(data=weight, default=1))
    for u, v, length in edges:
        if not isinstance(length, int | float | np.integer | np.floating) or not 0 <= length < 2**62:
            raise declined(f"edge {u!r}, {v!r} has weight {length!r}, which is not a plain length")
        if length == 0 and u != v and not allows_zero:
            raise declined(f"edge {u!r}, {v!r} has length zero, so shortest paths cannot be counted")
    if sum(float(edge[2]) for edge in edges) >= 2**61:
        raise declined("the weights are too large to add exactly in 64 bits")
    return edges


def as_lengths(snapshot: Snapshot, values: Array) -> list[Any]:
    """Python's integers, as in NetworkX, unless some weight is a float."""
    if not snapshot.has_floats and values.max(initial=0) >= 2**53:
        raise declined("the distances are too large for a double to hold exactly")
    return list((values if snapshot.has_floats else values.astype(np.int64)).tolist())
