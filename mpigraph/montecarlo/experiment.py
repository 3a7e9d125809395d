"""What to simulate, checked."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import Any

from mpigraph.core.arguments import seed_or_random, whole_number
from mpigraph.core.random.sampler import edge_count, pair_count
from mpigraph.errors import InputError

DEFAULT_DENSITY = 0.2
_WEIGHT_LIMIT = 1e100  # the variance must still be a double
_MOST_RUNS = 2**48


@dataclass(frozen=True)
class Case:
    """One row of the result."""

    size: int
    density: float
    edges: int
    weights: tuple[float, float]
    sources: int  # searched in each run


@dataclass(frozen=True)
class Experiment:
    cases: tuple[Case, ...]
    runs: int
    precision: float | None
    seed: int


def checked_experiment(
    size: Any,
    density: Any,
    runs: Any,
    weights: Any,
    precision: Any,
    samples: Any,
    seed: Any,
    edges: Any = None,
) -> Experiment:
    sizes, span = [whole_number("size", each, 2) for each in _several("size", size)], _weight_range(weights)
    if edges is not None and density is not DEFAULT_DENSITY:
        raise InputError("edges and density both say how many edges there are: pass one of them")
    most_sources = math.inf if samples is None else whole_number("samples", samples)
    if whole_number("runs", runs) > _MOST_RUNS:
        raise InputError(f"runs must be at most 2^48, not {runs}")
    if precision is not None and not (_is_number(precision) and 0 < precision < 1):
        raise InputError(f"precision must lie between 0 and 1, such as 0.01 for 1%, not {precision!r}")
    cases = []
    for vertices in sizes:
        for share, count in _densities_and_edges(vertices, density, edges):
            if precision and not count:
                raise InputError(
                    f"size {vertices} at density {share} has no edge, so no precision can be met"
                )
            cases.append(Case(vertices, share, count, span, int(min(vertices, most_sources))))
    return Experiment(tuple(cases), int(runs), precision and float(precision), seed_or_random(seed))


def _densities_and_edges(vertices: int, density: Any, edges: Any) -> Iterator[tuple[float, int]]:
    if edges is None:
        for share in _several("density", density):
            count = edge_count(vertices, share)
            yield float(Fraction(str(share))), count  # a float32's 0.2 is 0.2
    else:
        for count in _several("edges", edges):
            if whole_number("edges", count, 0) > (pairs := pair_count(vertices)):
                raise InputError(f"{vertices:,} vertices have room for {pairs:,} edges, not {count:,}")
            yield count / pairs, int(count)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _several(name: str, values: Any) -> list[Any]:
    several = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    if not several:
        raise InputError(f"{name} needs at least one value")
    return several


def _weight_range(weights: Any) -> tuple[float, float]:
    ends = _several("weights", weights)
    if len(ends) != 2 or not all(map(_is_number, ends)):
        raise InputError(f"weights must be two numbers, LO and HI, not {weights!r}")
    low, high = ends
    if not 0 <= low <= high:
        raise InputError(f"weights must have 0 <= LO <= HI, not {low} and {high}")
    if not 1 / _WEIGHT_LIMIT <= high <= _WEIGHT_LIMIT:
        raise InputError(f"weights: HI must lie between 1e-100 and 1e100, not {high}")
    return float(low), float(high)
