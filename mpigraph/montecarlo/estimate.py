"""From the values of single runs to exact sums, and from those to estimates."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.montecarlo.experiment import Case
from mpigraph.parallel.sums import ExactSums

# Places in a row's sums: three values of a run, then their squares, then the runs with a connected pair.
_DISTANCE, _HOPS, _SHARE = 0, 1, 2
_SQUARE = 3
_CONNECTED_RUNS = 6
SUMS = 7
_PLACES = np.array([0, 1, 2, *[3, 4, 5] * 3, 6])


@dataclass(frozen=True)
class PathEstimate:
    """What `simulate_paths` found for one size and density.

    Intervals are at 95%. A figure that the runs cannot give, such as the variance of a single run, is `nan`.

    Attributes:
        size: The number of vertices.
        density: The share of pairs with an edge.
        edges: The number of edges.
        runs: The number of graphs that were drawn.
        empty_runs: How many of them had no connected pair. Those count only in `connected_share`.
        mean_distance: The mean length of a shortest path.
        variance: The variance of one run's mean distance.
        standard_error: The standard error of `mean_distance`.
        distance_low: The lower end of its interval.
        distance_high: The upper end of its interval.
        mean_vertices: The mean number of vertices on a shortest path, with both ends.
        mean_hops: The mean number of edges on a shortest path.
        vertices_standard_error: The standard error of `mean_vertices`, and of `mean_hops`.
        vertices_low: The lower end of the interval of `mean_vertices`.
        vertices_high: The upper end of that interval.
        connected_share: The share of pairs that have a path.
        connected_standard_error: The standard error of that share.
        connected_low: The lower end of its interval.
        connected_high: The upper end of its interval.
        seed: The seed that repeats these runs.

    Examples:
        >>> (complete,) = mpigraph.simulate_paths(size=6, density=1, weights=(2, 2), seed=1)
        >>> complete.edges, complete.mean_distance, complete.mean_vertices, complete.variance
        (15, 2.0, 2.0, 0.0)
    """

    size: int
    density: float
    edges: int
    runs: int
    empty_runs: int
    mean_distance: float
    variance: float
    standard_error: float
    distance_low: float
    distance_high: float
    mean_vertices: float
    mean_hops: float
    vertices_standard_error: float
    vertices_low: float
    vertices_high: float
    connected_share: float
    connected_standard_error: float
    connected_low: float
    connected_high: float
    seed: int


class _Mean(NamedTuple):
    value: float
    variance: float
    error: float
    low: float
    high: float


def terms(values: Array) -> tuple[Array, Array]:
    """The places and terms for the rows of `Runs.values`.

    A value is cut to 52 bits and split in halves, whose products are exact. So the sum of squares is exact,
    and a variance that is tiny beside the mean does not drown in rounding.
    """
    bits = values.view(np.int64)
    whole, high = (bits & ~1).view(np.float64), (bits & -(2**27)).view(np.float64)
    low = whole - high
    columns = np.hstack([whole, high * high, 2 * high * low, low * low, values[:, _SHARE:] > 0])
    return np.tile(_PLACES, len(values)), columns.reshape(-1)


def estimate(case: Case, seed: int, runs: int, sums: ExactSums) -> PathEstimate:
    connected = int(sums.fraction(_CONNECTED_RUNS))
    distance = _mean(sums, _DISTANCE, connected, Fraction(case.weights[1]))
    hops, share = _mean(sums, _HOPS, connected), _mean(sums, _SHARE, runs)
    return PathEstimate(
        size=case.size,
        density=case.density,
        edges=case.edges,
        runs=runs,
        empty_runs=runs - connected,
        mean_distance=distance.value,
        variance=distance.variance,
        standard_error=distance.error,
        distance_low=distance.low,
        distance_high=distance.high,
        mean_vertices=hops.value + 1,
        mean_hops=hops.value,
        vertices_standard_error=hops.error,
        vertices_low=hops.low + 1,
        vertices_high=hops.high + 1,
        connected_share=share.value,
        connected_standard_error=share.error,
        connected_low=float(np.clip(share.low, 0, 1)),
        connected_high=float(np.clip(share.high, 0, 1)),
        seed=seed,
    )


def _mean(sums: ExactSums, place: int, count: int, unit: Fraction = Fraction(1)) -> _Mean:
    from scipy.special import stdtrit

    total, squares = sums.fraction(place) * unit, sums.fraction(place + _SQUARE) * unit**2
    mean = float(total / count) if count else math.nan
    variance = float(max(squares - total**2 / count, Fraction(0)) / (count - 1)) if count > 1 else math.nan
    error = math.sqrt(variance / max(count, 1))
    margin = float(stdtrit(max(count - 1, 1), 0.975)) * error
    return _Mean(mean, variance, error, mean - margin, mean + margin)
