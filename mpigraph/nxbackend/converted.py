"""A NetworkX graph as the backend holds it. NetworkX caches these on the original."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from mpigraph.graph import Graph


class Converted:
    """The nodes become 0, 1, ... in NetworkX's order, so any hashable node works."""

    __networkx_backend__ = "mpigraph"

    def __init__(self, original: Any) -> None:
        self.original = original
        self.nodes = list(original)
        self.number = {node: number for number, node in enumerate(self.nodes)}
        self._graphs: dict[Hashable, Graph] = {}

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())

    def numbers(self, nodes: Iterable[Hashable]) -> list[int]:
        try:
            return [self.number[node] for node in nodes]
        except KeyError as error:
            raise nx.NodeNotFound(f"Node {error.args[0]} not found in graph") from None

    def graph(self, weight: Hashable) -> Graph:
        """With the lengths of that attribute, 1 where it is missing; of parallel edges, the lightest."""
        if weight not in self._graphs:
            number = self.number
            ends = np.array([(number[u], number[v]) for u, v in self.original.edges()], np.int64).reshape(
                -1, 2
            )
            lengths = (
                None if weight is None else [w for _, _, w in self.original.edges(data=weight, default=1)]
            )
            self._graphs[weight] = Graph.from_edges(
                ends, lengths, directed=self.is_directed(), vertices=np.arange(len(number))
            )
        return self._graphs[weight]
