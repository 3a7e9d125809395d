"""The library's path functions: they check arguments, and turn indices and units into labels and weights."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.arguments import counts_hops, whole_number, yes_or_no
from mpigraph.core.csr import Csr
from mpigraph.core.dijkstra import DistanceOverflowError, dijkstra
from mpigraph.core.rearrange import reversed_graph
from mpigraph.errors import InputError
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.progress import Progress, ProgressChoice, library_progress
from mpigraph.paths.corridor import Corridor, corridor
from mpigraph.paths.fewest_hops import fewest_hops
from mpigraph.paths.longest import TIME_LIMIT, deadline_after, heaviest
from mpigraph.paths.walker import Walker, count_acyclic

_NO_LIMIT = 2**62


class WeightedPath(NamedTuple):
    vertices: tuple[Any, ...]  # labels, from the source to the target
    total: Any


@dataclass(frozen=True)
class LongestPath:
    vertices: tuple[Any, ...]
    total: Any
    proven: bool
    upper_bound: Any  # the total, if proven
    ties: tuple[tuple[Any, ...], ...]  # other paths of this total
    all_ties: bool  # whether those are known to be all


def all_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    limit: int | None = None,
    max_edges: int | None = None,
    cutoff: float | None = None,
    weighted: bool | None = None,
    unweighted: bool = False,
) -> Iterator[WeightedPath]:
    """The simple paths between two vertices, which are those that repeat no vertex.

    Args:
        graph: The graph.
        source: The label at which the paths start.
        target: The label at which they end.
        limit: Stop after this many paths.
        max_edges: Take only the paths of at most this many edges.
        cutoff: Take only the paths whose total weight is at most this.
        weighted: False makes every edge weigh 1. By default, any weights are used.
        unweighted: True means the same as `weighted=False`.

    Returns:
        A lazy iterator of named tuples `(vertices, total)`: the labels along a path, and its total weight.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
        >>> [tuple(path) for path in mpigraph.all_paths(graph, "a", "c")]
        [(('a', 'c'), 5), (('a', 'b', 'c'), 3)]
    """
    return _query(graph, source, target, weighted, unweighted).paths(limit, max_edges, cutoff)


def count_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    limit: int | None = None,
    max_edges: int | None = None,
    cutoff: float | None = None,
    weighted: bool | None = None,
    unweighted: bool = False,
    progress: ProgressChoice = False,
) -> int:
    """The number of simple paths between two vertices.

    The other arguments are those of `all_paths`.

    Args:
        progress: True shows a bar. A function is called with `(done, total)` instead.

    Returns:
        How many paths `all_paths` would give.

    Examples:
        >>> mpigraph.count_paths(mpigraph.Graph.from_edges([(1, 2), (2, 3), (1, 3)]), 1, 3)
        2
    """
    with library_progress(progress, "paths") as show:
        return _query(graph, source, target, weighted, unweighted).count(limit, max_edges, cutoff, show)


def shortest_path(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    weighted: bool | None = None,
    unweighted: bool = False,
) -> WeightedPath | None:
    """One shortest path between two vertices. For negative weights, use `shortest_paths`.

    The other arguments are those of `all_paths`.

    Returns:
        A named tuple `(vertices, total)`, or None if there is no path.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 5)])
        >>> mpigraph.shortest_path(graph, "a", "c")
        WeightedPath(vertices=('a', 'b', 'c'), total=0.3)
    """
    return _query(graph, source, target, weighted, unweighted).shortest()


def longest_path(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    time_limit: float | None = TIME_LIMIT,
    ties: bool = False,
    limit: int | None = None,
    weighted: bool | None = None,
    unweighted: bool = False,
    progress: ProgressChoice = False,
) -> LongestPath | None:
    """A simple path of the highest total weight between two vertices.

    The other arguments are those of `all_paths`.

    Args:
        time_limit: After this many seconds, give the best path so far. None means no limit.
        ties: Also list the other paths of that total.
        limit: With `ties`, stop after this many paths in all.
        progress: True shows a bar. A function is called with `(done, total)` instead.

    Returns:
        None if there is no path, and else an object with its `vertices` and its `total`. `proven` says
        whether it is known to be the longest, and no path is longer than `upper_bound`. `ties` has the other
        paths of that total, and `all_ties` says whether those are known to be all.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([(1, 2, 4), (2, 3, 4), (1, 3, 5)], directed=False)
        >>> found = mpigraph.longest_path(graph, 1, 3)
        >>> found.vertices, found.total, found.proven
        ((1, 2, 3), 8, True)
    """
    deadline = deadline_after(time_limit)
    with library_progress(progress, "longest path") as show:
        return _query(graph, source, target, weighted, unweighted).longest(
            deadline, yes_or_no("ties", ties), limit, show
        )


def _query(graph: Graph, source: Hashable, target: Hashable, weighted: Any, unweighted: Any) -> "Query":
    arrays_of(graph)  # refuses what is no graph
    return Query(graph, source, target, counts_hops(graph, weighted, unweighted))


class Query:
    """Two vertices of a graph. With `in_units`, totals stay in the stored weights' units, and so exact."""

    def __init__(
        self, graph: Graph, source: Hashable, target: Hashable, unweighted: bool, in_units: bool = False
    ) -> None:
        self._arcs = arrays_of(graph).csr
        self.source, self.target, self.labels = graph.index(source), graph.index(target), graph.labels
        if unweighted:
            self._arcs = Csr(self._arcs.offsets, self._arcs.heads)
        self._scale = None if in_units or not self._arcs.decimals else 10**self._arcs.decimals

    @cached_property
    def csr(self) -> Csr:
        return self._arcs.with_weights_or_ones()

    def paths(self, limit: int | None, max_edges: int | None, cutoff: Any) -> Iterator[WeightedPath]:
        most, (part, walker) = _checked_limit(limit), self._walker(max_edges, cutoff)
        if part is None or walker is None:
            return iter([] if part is None else [self._path([self.source], 0)][:most])
        paths = walker.paths(self.labels[part.vertices].tolist(), WeightedPath, self._scale)
        return paths if limit is None else islice(paths, most)

    def count(self, limit: int | None, max_edges: int | None, cutoff: Any, progress: Progress | None) -> int:
        most, (part, walker) = _checked_limit(limit), self._walker(max_edges, cutoff)
        if part is None or walker is None:
            return min(int(part is not None), most)
        if part.acyclic and max_edges is None and cutoff is None:
            return count_acyclic(part) if limit is None else min(count_acyclic(part), limit)
        return walker.count(most, progress)

    def shortest(self) -> WeightedPath | None:
        if self._arcs.weights is None:
            steps = fewest_hops(self._arcs, self.source, self.target)
            return self._path(steps, len(steps) - 1) if steps else None
        csr, source, target, vertices = self.csr, self.source, self.target, None
        if np.min(_weights(csr), initial=0) < 0:  # those off the way do no harm
            if (part := corridor(csr, source, target)) is None:
                return None
            self._refuse_negative(part, "the shortest path needs `mpigraph sssp` or shortest_paths")
            csr, vertices, source, target, _ = part
        found, steps = dijkstra(csr, source, target), [target]
        if found.distances[target] < 0:
            return None
        while steps[-1] != source:
            steps.append(found.parents.item(steps[-1]))
        return self._path(
            steps[::-1] if vertices is None else vertices[steps[::-1]], found.distances.item(target)
        )

    def longest(
        self, deadline: float, ties: bool, limit: int | None, progress: Progress | None
    ) -> LongestPath | None:
        if limit is not None and not ties:
            raise InputError("a limit on longest paths goes with ties")
        most = _checked_limit(limit, 1) if ties else 1
        found = heaviest(self.csr, self.source, self.target, deadline, most, progress)
        if found is None:
            return None
        best, *others = (self._path(steps, found.total) for steps in found.paths)
        tied = tuple(path.vertices for path in others)
        return LongestPath(*best, found.proven, self._weight(found.upper_bound), tied, found.all_ties)

    def _walker(self, max_edges: int | None, cutoff: Any) -> tuple[Corridor | None, Walker | None]:
        """No corridor means no path; no walker, that the source is the target."""
        most_edges = -1 if max_edges is None else min(whole_number("max_edges", max_edges, 0), _NO_LIMIT)
        cutoff, part = self._in_units(cutoff), corridor(self.csr, self.source, self.target)
        if part is None or self.source == self.target:
            return part, None
        remaining = None
        if cutoff is not None:
            self._refuse_negative(part, "a cutoff cannot be used")
            try:
                remaining = dijkstra(reversed_graph(part.csr), part.target).distances
            except DistanceOverflowError:
                remaining = np.zeros(part.csr.num_vertices, np.int64)
        return part, Walker(part, most_edges, cutoff, remaining)

    def _in_units(self, cutoff: Any) -> Any:
        if cutoff is None or str(cutoff).lower() in ("inf", "infinity"):
            return None
        try:
            exact = Fraction(str(cutoff))
            if exact < 0:
                raise ValueError
            if _weights(self.csr).dtype.kind == "f":
                return float(exact)
            return min(math.floor(exact * 10**self.csr.decimals), 2**100)
        except (ValueError, ArithmeticError):
            raise InputError(f"cutoff must be a number from 0 on, not {cutoff!r}") from None

    def _refuse_negative(self, part: Corridor, consequence: str) -> None:
        if (negative := _weights(part.csr) < 0).any():
            arc = negative.argmax()
            tail, head = self.labels[part.vertices[[part.csr.tails()[arc], part.csr.heads[arc]]]]
            raise InputError(f"edge {tail} {head} has a negative weight, so {consequence}")

    def _path(self, steps: Any, total: Any) -> WeightedPath:
        return WeightedPath(tuple(self.labels[steps].tolist()), self._weight(total))

    def _weight(self, units: Any) -> Any:
        return units if self._scale is None else units / self._scale


def _weights(csr: Csr) -> Any:
    return csr.weights


def _checked_limit(limit: int | None, least: int = 0) -> int:
    return _NO_LIMIT if limit is None else min(whole_number("limit", limit, least), _NO_LIMIT)
