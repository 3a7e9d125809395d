"""Monte-Carlo estimates of shortest paths in random graphs."""

from collections.abc import Iterable
from typing import Any

from mpigraph.core.host.files import FilePath
from mpigraph.engine.calls import library_call
from mpigraph.montecarlo.estimate import PathEstimate
from mpigraph.montecarlo.rounds import opened, simulate
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.progress import ProgressChoice

__all__ = ["PathEstimate", "simulate_paths"]


def simulate_paths(
    size: int | Iterable[int] = 50,
    density: float | Iterable[float] = 0.2,
    *,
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
    options = size, density, runs, weights, precision, samples, seed

    def job(driver: Driver) -> list[PathEstimate]:
        return simulate(opened(options, driver), driver)

    return library_call(job, "runs", None, comm, threads, progress, checkpoint, checkpoint_every)
