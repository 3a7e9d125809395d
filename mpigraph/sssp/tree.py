"""The result of a search, by label."""

import math
from collections.abc import Hashable
from functools import cached_property

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.weights import real_weights
from mpigraph.errors import InputError
from mpigraph.sssp.solve import Solution


def without_arcs(labels: Array, root: int | None = None) -> GraphArrays:
    """A graph that serves only to look up labels."""
    no_arcs = Csr(np.broadcast_to(np.int64(0), len(labels) + 1), np.empty(0, np.int32))
    return GraphArrays(labels, no_arcs, directed=True, root=root)


def end_points(graph: GraphArrays, source: Hashable | None, target: Hashable | None) -> tuple[int, int]:
    """The places of the source, by default the root or the first label, and of the target, or -1."""
    if source is None and not graph.num_vertices:
        raise InputError("the graph has no vertices, so there is no source")
    start = (graph.root or 0) if source is None else graph.index(source)
    return start, -1 if target is None else graph.index(target)


class ShortestPathTree:
    """The shortest paths from one source, as `shortest_paths` returns them.

    Examples:
        >>> tree = mpigraph.shortest_paths(mpigraph.Graph.from_edges([(5, 6), (6, 7), (8, 7)]), 5)
        >>> tree.parents.tolist(), tree.distance_to(7), tree.path_to(8)
        ([-1, 0, 1, -1], 2, [])
    """

    def __init__(self, labels: Array, solution: Solution) -> None:
        self._names = without_arcs(labels)
        self._solution = solution
        solution.parents.flags.writeable = False  # `path_to` trusts them

    @property
    def labels(self) -> Array:
        """The graph's labels, whose order `distances` and `parents` follow."""
        return self._names.labels

    @property
    def source(self) -> Hashable:
        """The label that the paths start at."""
        label: Hashable = self.labels.item(self._solution.source)
        return label

    @cached_property
    def distances(self) -> Array:
        """Doubles: `inf` where there is no path, and `nan` beyond the target of a search that had one."""
        found = self._solution
        rest = math.inf if found.horizon is None else math.nan
        return np.where(found.reached, real_weights(found.distances, found.decimals), rest)

    @property
    def parents(self) -> Array:
        """The place in `labels` of each vertex's predecessor; -1 for the source and the unreached."""
        return self._solution.parents

    def distance_to(self, label: Hashable) -> float:
        """One distance, or `inf`. With whole weights it is an `int`, and exact even past 2^53.

        Args:
            label: The vertex to measure to.

        Examples:
            >>> graph = mpigraph.Graph.from_edges([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)])
            >>> mpigraph.shortest_paths(graph, "a").distance_to("c")
            5
        """
        found, vertex = self._solution, self._searched(label)
        if not found.reached[vertex]:
            return math.inf
        distance: float = found.distances.item(vertex)
        return distance / 10**found.decimals if found.decimals else distance

    def path_to(self, label: Hashable) -> list[Hashable]:
        """The labels along a shortest path, with both ends. The list is empty if there is no path.

        Args:
            label: The vertex at which the path ends.

        Examples:
            >>> graph = mpigraph.Graph.from_edges([("a", "b", 2), ("b", "c", 3), ("a", "c", 9)])
            >>> mpigraph.shortest_paths(graph, "a").path_to("c")
            ['a', 'b', 'c']
        """
        return list(self.labels[self._solution.path_to(self._searched(label))].tolist())

    def __repr__(self) -> str:
        reached = np.count_nonzero(self._solution.reached)
        return (
            f"<ShortestPathTree from {self.source!r}: {reached:,} of {len(self.labels):,} vertices reached>"
        )

    def _searched(self, label: Hashable) -> int:
        vertex = self._names.index(label)
        if self._solution.horizon is not None and not self._solution.reached[vertex]:
            raise InputError(f"the search stopped at its target before it met {label!r}: leave out `target`")
        return vertex
