"""Closeness and the other measures that need distances alone."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from mpigraph.closeness.efficiency import local_efficiencies
from mpigraph.closeness.stats import ClosenessOptions, DistanceStats, measure, open_checkpoint
from mpigraph.core.csr import Array
from mpigraph.core.host.files import FilePath
from mpigraph.core.options import LengthOptions
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.graph import Graph
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["DistanceStats", "distance_stats", "local_efficiency"]


def distance_stats(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    outgoing: bool = False,
    vertex_weights: Any = None,
    include_self: bool = False,
    no_through: Iterable[Hashable] | str | None = None,
    decay: float | None = None,
    radii: Sequence[float] | float | None = None,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> DistanceStats:
    """Closeness, and other measures of how far each vertex is from the rest.

    The other arguments are those of `betweenness`.

    Args:
        outgoing: Measure the distances from each vertex. By default they lead to it, as in NetworkX.
        vertex_weights: What each of the other vertices counts for in the sums. Give a mapping or a pandas
            Series by label, or an array in the order of `graph.labels`.
        include_self: Count each vertex's own weight too, at distance 0.
        decay: In `gravity`, a vertex at distance d counts for exp(-decay × d).

    Returns:
        All the measures, from one pass.

    Examples:
        >>> path = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False)
        >>> stats = mpigraph.distance_stats(path)
        >>> stats.closeness.tolist(), stats.diameter
        ([0.5, 0.75, 0.75, 0.5], 3.0)
    """

    def job(driver: Driver) -> DistanceStats:
        arrays, options = options_of_call(
            ClosenessOptions,
            graph,
            weighted=weighted,
            invert=invert,
            allow_zero=allow_zero,
            cutoff=cutoff,
            outgoing=outgoing,
            vertex_weights=vertex_weights,
            include_self=include_self,
            no_through=no_through,
            decay=decay,
            radii=radii,
        )
        open_checkpoint(arrays, options, driver)
        return measure(arrays, options, driver)

    return library_call(job, "closeness", graph, comm, threads, progress, checkpoint, checkpoint_every)


def local_efficiency(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> Array:
    """For each vertex, the mean of 1 / distance over the pairs of its neighbours.

    The paths may use only those neighbours. In a directed graph, an arc in either direction makes a
    neighbour. The other arguments are those of `betweenness`.

    Returns:
        An array in the order of `graph.labels`. Its mean is NetworkX's `local_efficiency`.

    Examples:
        >>> kite = mpigraph.Graph.from_edges([(0, 1), (0, 2), (1, 2), (2, 3)], directed=False)
        >>> mpigraph.local_efficiency(kite).round(3).tolist()
        [1.0, 1.0, 0.333, 0.0]
    """

    def job(driver: Driver) -> Array:
        arrays, options = options_of_call(
            LengthOptions, graph, weighted=weighted, invert=invert, allow_zero=allow_zero, cutoff=cutoff
        )
        return local_efficiencies(arrays, options, driver)

    return library_call(job, "local efficiency", graph, comm, threads, progress)
