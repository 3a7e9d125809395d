"""Monte-Carlo estimates of shortest paths in random graphs, and comparisons of a graph with random ones."""

from collections.abc import Iterable
from typing import Any

from mpigraph.core.host.files import FilePath
from mpigraph.core.options import LengthOptions
from mpigraph.engine.calls import library_call, options_of_call
from mpigraph.errors import warn_caller
from mpigraph.graph import Graph
from mpigraph.montecarlo.comparison import RandomComparison, compare, doubt_of_connection, doubt_of_direction
from mpigraph.montecarlo.estimate import PathEstimate
from mpigraph.montecarlo.experiment import DEFAULT_DENSITY
from mpigraph.montecarlo.rounds import opened, simulate
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["PathEstimate", "RandomComparison", "compare_with_random", "simulate_paths"]


def simulate_paths(
    size: int | Iterable[int] = 50,
    density: float | Iterable[float] = DEFAULT_DENSITY,
    *,
    edges: int | Iterable[int] | None = None,
    runs: int = 100,
    weights: tuple[float, float] = (1, 10),
    precision: float | None = None,
    samples: int | None = None,
    seed: int | None = None,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> list[PathEstimate]:
    """Estimate the mean shortest path in random undirected graphs.

    The other arguments are those of `betweenness`.

    Args:
        size: The number of vertices, or several such numbers.
        density: The share of all pairs that get an edge, or several such shares.
        edges: The number of edges in place of a density, or several such numbers.
        runs: How many graphs to draw for each size and density.
        weights: The range from which each edge's weight is drawn, as a real number.
        precision: Go on past `runs` until the 95% interval is within this share of the mean distance.
        samples: Search from this many random sources in each graph. The default is all of them.

    Returns:
        An estimate for each size and, within it, for each density.

    Examples:
        >>> estimates = mpigraph.simulate_paths(50, [0.2, 0.4], runs=1000, seed=1)
        >>> [round(estimate.mean_distance, 1) for estimate in estimates]
        [7.0, 4.7]
    """
    options = {"size": size, "density": density, "edges": edges, "runs": runs, "weights": weights}
    options |= {"precision": precision, "samples": samples, "seed": seed}

    def job(driver: Driver) -> list[PathEstimate]:
        return simulate(opened(options, driver), driver)

    return library_call(job, "runs", None, comm, threads, progress, checkpoint, checkpoint_every)


def compare_with_random(
    graph: Graph | None,
    *,
    runs: int = 100,
    keep: str = "degrees",
    seed: int | None = None,
    weighted: bool = False,
    invert: bool = False,
    allow_zero: bool = False,
    cutoff: float | None = None,
    progress: ProgressChoice = False,
    checkpoint: FilePath | None = None,
    checkpoint_every: float = 60,
    threads: int | None = None,
    comm: Any = None,
) -> RandomComparison:
    """Compare a graph's mean distance, global efficiency and mean clustering with those of random graphs.

    Weights stay on their edges, and the clustering ignores them. The other arguments are those of
    `betweenness`.

    Args:
        runs: How many random graphs to draw.
        keep: `"degrees"` draws graphs in which each vertex has its degrees, and `"edges"` graphs with just
            as many edges.

    Returns:
        The graph's own values, and those of the runs.

    Examples:
        >>> triangles = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5)]
        >>> graph = mpigraph.Graph.from_edges(triangles, directed=False)
        >>> found = mpigraph.compare_with_random(graph, runs=50)
        >>> found.observed["mean_distance"], found.samples["clustering"].shape
        (1.8, (50,))
    """

    def job(driver: Driver) -> RandomComparison:
        lengths = {"weighted": weighted, "invert": invert, "allow_zero": allow_zero, "cutoff": cutoff}
        arrays, options = options_of_call(LengthOptions, graph, **lengths)
        found = compare(arrays, options, runs, keep, seed, driver)
        if doubt := doubt_of_direction(arrays):
            warn_caller(f"{doubt}; make the graph with directed=False if its edges have no direction")
        if doubt := doubt_of_connection(found, options):
            warn_caller(doubt)
        return found

    return library_call(job, "runs", graph, comm, threads, progress, checkpoint, checkpoint_every)
