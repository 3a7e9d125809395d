"""The distances themselves: as a matrix, for listed pairs with their routes, or to the nearest targets."""

from collections.abc import Hashable, Iterable
from typing import Any

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.distances.matrix import matrix_in_memory
from mpigraph.distances.nearest_targets import Nearest, find_nearest
from mpigraph.distances.routing import Routes, find_routes
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.jobs import distances_of_pairs
from mpigraph.graph import Graph
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["Nearest", "Routes", "distance_matrix", "nearest", "pair_distances", "routes"]


def distance_matrix(
    graph: Graph | None,
    *,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    no_through: Iterable[Hashable] | str | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """The distance from each source to each target.

    The other arguments are those of `betweenness`.

    Args:
        sources: The labels of the rows, in any order and with any repeats. The default is `graph.labels`.
        targets: The labels of the columns, likewise.

    Returns:
        A matrix of doubles, with `inf` where there is no path.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 0.1), ("b", "c", 0.2)])
        >>> mpigraph.distance_matrix(graph, sources=["b", "a"], weighted=True).tolist()
        [[inf, 0.0, 0.2], [0.0, 0.1, 0.3]]
    """

    def job(driver: Driver) -> Array:
        arrays, options = _task(graph, weighted, invert, allow_zero, cutoff, no_through)
        ends = Ends.of(arrays, *(None if it is None else arrays.indices(it) for it in (sources, targets)))
        return matrix_in_memory(ends, options, driver)

    return library_call(job, "distances", graph, comm, threads, progress)


def pair_distances(
    graph: Graph | None,
    sources: Iterable[Hashable],
    targets: Iterable[Hashable],
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    no_through: Iterable[Hashable] | str | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """The distance from each source to the target at the same position.

    The other arguments are those of `betweenness`.

    Args:
        sources: The label at which each trip starts.
        targets: The label at which each trip ends.

    Returns:
        A distance for each trip, or `inf` if it has no path.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b"), ("b", "c")])
        >>> mpigraph.pair_distances(graph, ["a", "c"], ["c", "a"]).tolist()
        [2.0, inf]
    """

    def job(driver: Driver) -> Array:
        arrays, options = _task(graph, weighted, invert, allow_zero, cutoff, no_through)
        ends = Ends(arrays, arrays.indices(sources), arrays.indices(targets))
        return distances_of_pairs(ends, options, driver)

    return library_call(job, "distances", graph, comm, threads, progress)


def routes(
    graph: Graph | None,
    sources: Iterable[Hashable],
    targets: Iterable[Hashable],
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    no_through: Iterable[Hashable] | str | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> Routes:
    """One shortest path from each source to the target at the same position.

    Of tied paths, the same call gives the same one on any number of threads and ranks. The other arguments
    are those of `betweenness`.

    Args:
        sources: The label at which each route starts.
        targets: The label at which each route ends.

    Returns:
        The routes, with their lengths.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
        >>> found = mpigraph.routes(graph, ["a", "c"], ["c", "a"], weighted=True)
        >>> list(found), found.distances.tolist()
        ([['a', 'b', 'c'], []], [3.0, inf])
    """

    def job(driver: Driver) -> Routes:
        arrays, options = _task(graph, weighted, invert, allow_zero, cutoff, no_through)
        ends = Ends(arrays, arrays.indices(sources), arrays.indices(targets))
        return Routes(arrays, *find_routes(ends, options, driver))

    return library_call(job, "routes", graph, comm, threads, progress)


def nearest(
    graph: Graph | None,
    targets: Iterable[Hashable],
    *,
    k: int = 1,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    no_through: Iterable[Hashable] | str | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> Nearest:
    """For each vertex, the targets that it has the shortest way to.

    A target is at distance 0 from itself, and ties go by the order of the labels. The other arguments are
    those of `betweenness`.

    Args:
        targets: The labels to choose from. One that is listed twice counts twice.
        k: How many of them to find for each vertex.

    Returns:
        The targets and their distances.

    Examples:
        >>> street = mpigraph.Graph.from_edges([("a", "b"), ("b", "c"), ("c", "d")], directed=False)
        >>> found = mpigraph.nearest(street, ["a", "d"])
        >>> street.labels[found.places[:, 0]].tolist(), found.distances[:, 0].tolist()
        (['a', 'a', 'd', 'd'], [0.0, 1.0, 1.0, 0.0])
    """

    def job(driver: Driver) -> Nearest:
        arrays, options = _task(graph, weighted, invert, allow_zero, cutoff, no_through)
        return find_nearest(arrays, arrays.indices(targets), k, options, driver)

    return library_call(job, "nearest", graph, comm, threads, progress)


def _task(
    graph: Any, weighted: Any, invert: Any, allow_zero: Any, cutoff: Any, no_through: Any
) -> tuple[GraphArrays, LengthOptions]:
    return options_of_call(
        LengthOptions,
        graph,
        weighted=weighted,
        invert=invert,
        allow_zero=allow_zero,
        cutoff=cutoff,
        no_through=no_through,
    )
