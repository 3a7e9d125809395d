"""What to simulate, checked."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from mpigraph.core.arguments import seed_or_random, whole_number
from mpigraph.core.random.sampler import edge_count
from mpigraph.errors import InputError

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
    size: Any, density: Any, runs: Any, weights: Any, precision: Any, samples: Any, seed: Any
) -> Experiment:
    sizes = [whole_number("size", each, 2) for each in _several("size", size)]
    densities, span = _several("density", density), _weight_range(weights)
    most_sources = math.inf if samples is None else whole_number("samples", samples)
    if whole_number("runs", runs) > _MOST_RUNS:
        raise InputError(f"runs must be at most 2^48, not {runs}")
    if precision is not None and not (_is_number(precision) and 0 < precision < 1):
        raise InputError(f"precision must lie between 0 and 1, such as 0.01 for 1%, not {precision!r}")
    cases = []
    for vertices in sizes:
        for share in densities:
            edges = edge_count(vertices, share)
            if precision and not edges:
                raise InputError(
                    f"size {vertices} at density {share} has no edge, so no precision can be met"
                )
            written = float(str(share)) if "/" not in str(share) else float(share)  # a float32's 0.2 is 0.2
            cases.append(Case(vertices, written, edges, span, int(min(vertices, most_sources))))
    return Experiment(tuple(cases), int(runs), precision and float(precision), seed_or_random(seed))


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
