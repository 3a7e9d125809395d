"""Closeness and the other measures that need distances alone."""

from typing import Any

from mpigraph.closeness.stats import DistanceStats, Options, measure
from mpigraph.core.arguments import checked_flags
from mpigraph.core.files import FilePath
from mpigraph.engine.calls import library_call
from mpigraph.engine.run import Driver
from mpigraph.graph import Graph, arrays_of
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["DistanceStats", "distance_stats"]


def distance_stats(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    outgoing: bool = False,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> DistanceStats:
    """Each vertex's closeness, harmonic centrality, reach, farness and eccentricity; and the graph's mean
    distance and diameter. Distances lead *to* a vertex, as in NetworkX's closeness, unless `outgoing`.

    The keywords are the flags of `mpigraph closeness`. With `comm` the call is collective: only rank 0 needs
    the graph, and every rank gets the result.

    >>> stats = mpigraph.distance_stats(mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False))
    >>> stats.closeness.tolist(), stats.diameter
    ([0.5, 0.75, 0.75, 0.5], 3.0)
    """

    def job(driver: Driver) -> DistanceStats:
        flags = {"weighted": weighted, "invert": invert, "allow_zero": allow_zero, "outgoing": outgoing}
        return measure(arrays_of(graph), Options(cutoff=cutoff, **checked_flags(flags, graph)), driver)

    return library_call(job, "closeness", comm, threads, progress, checkpoint, checkpoint_every)
