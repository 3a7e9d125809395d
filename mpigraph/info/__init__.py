"""What a graph looks like: the `info` command, its components and its diameter."""

from typing import Any

from mpigraph.core.arguments import yes_or_no
from mpigraph.core.csr import Array
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.pieces import components_of
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.graph import Graph, arrays_of
from mpigraph.info.bounds import diameter_of
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["components", "diameter"]


def components(graph: Graph, *, strong: bool = False) -> Array:
    """Each vertex's connected component.

    Args:
        graph: The graph.
        strong: Join two vertices only if each has a path to the other. By default direction is ignored.

    Returns:
        A number for each of `graph.labels`. Components are numbered from 0, the largest first.

    Examples:
        >>> mpigraph.components(mpigraph.Graph.from_edges([(1, 2), (7, 8), (8, 9)])).tolist()
        [1, 1, 0, 0, 0]
    """
    return components_of(arrays_of(graph), yes_or_no("strong", strong))


def diameter(
    graph: Graph | None,
    *,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    progress: ProgressChoice = False,
    threads: int | None = None,
    comm: Any = None,
) -> float:
    """The largest distance between two connected vertices.

    It is exact, and most graphs need only a few searches. The other arguments are those of `betweenness`.

    Returns:
        That distance, or 0 if no two vertices are connected.

    Examples:
        >>> mpigraph.diameter(mpigraph.Graph.from_edges([(0, 1), (1, 2), (7, 8)]))
        2.0
    """

    def job(driver: Driver) -> float:
        arrays, options = options_of_call(
            LengthOptions, graph, weighted=weighted, invert=invert, allow_zero=allow_zero, cutoff=cutoff
        )
        return diameter_of(arrays, options, driver)

    return library_call(job, "diameter", graph, comm, threads, progress)
