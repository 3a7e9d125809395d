"""Simple paths between two vertices: all of them, the shortest ones and the longest."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from mpigraph.core.arguments import yes_or_no
from mpigraph.engine.calls import path_options
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.progress import ProgressChoice, library_progress
from mpigraph.paths.longest import TIME_LIMIT, deadline_after
from mpigraph.paths.queries import LongestPath, Query, WeightedPath

__all__ = [
    "LongestPath",
    "WeightedPath",
    "all_paths",
    "all_shortest_paths",
    "count_paths",
    "k_shortest_paths",
    "longest_path",
    "shortest_path",
]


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
        A lazy iterator of the paths.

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
    invert: bool = False,
    no_through: Iterable[Hashable] | str | None = None,
) -> WeightedPath | None:
    """One shortest path between two vertices. For negative weights, use `shortest_paths`.

    The other arguments are those of `all_paths`.

    Args:
        invert: The weights are strengths, and a length is 1 / weight.
        no_through: Labels at which a path may start or end, but which it may not pass through.

    Returns:
        The path, or None if there is no path.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 5)])
        >>> mpigraph.shortest_path(graph, "a", "c")
        WeightedPath(vertices=('a', 'b', 'c'), total=0.3)
    """
    return _query(graph, source, target, weighted, unweighted, invert, no_through).shortest()


def k_shortest_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    k: int | None,
    *,
    weighted: bool | None = None,
    unweighted: bool = False,
    invert: bool = False,
    no_through: Iterable[Hashable] | str | None = None,
) -> Iterator[WeightedPath]:
    """The simple paths between two vertices in the order of their totals, the shortest first.

    The other arguments are those of `shortest_path`.

    Args:
        k: Stop after this many paths. None means no limit.

    Returns:
        A lazy iterator of the paths, which finds each when it is asked for.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([(1, 2, 1), (2, 4, 1), (1, 4, 9), (1, 3, 2), (3, 4, 2)])
        >>> [tuple(path) for path in mpigraph.k_shortest_paths(graph, 1, 4, 2)]
        [((1, 2, 4), 2), ((1, 3, 4), 4)]
    """
    return _query(graph, source, target, weighted, unweighted, invert, no_through).k_shortest(k)


def all_shortest_paths(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    weighted: bool | None = None,
    unweighted: bool = False,
    invert: bool = False,
    no_through: Iterable[Hashable] | str | None = None,
) -> Iterator[WeightedPath]:
    """Every simple path of the least total between two vertices.

    The other arguments are those of `shortest_path`.

    Returns:
        A lazy iterator of the paths, whose memory does not grow with their number.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", 0.3)])
        >>> [path.vertices for path in mpigraph.all_shortest_paths(graph, "a", "c")]
        [('a', 'c'), ('a', 'b', 'c')]
    """
    return _query(graph, source, target, weighted, unweighted, invert, no_through).all_shortest()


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
        The path and what is known of it, or None if there is no path.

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


def _query(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    weighted: Any,
    unweighted: Any,
    invert: Any = False,
    no_through: Any = None,
) -> Query:
    return Query(
        arrays_of(graph), source, target, *path_options(graph, weighted, unweighted, invert, no_through)
    )
