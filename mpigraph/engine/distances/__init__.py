"""Kernels that find distances alone. What becomes of those is up to a measure's `Collector`."""

from collections.abc import Callable
from typing import Any

from mpigraph.engine.distances.masks import MaskDistances
from mpigraph.engine.distances.relax import RelaxDistances
from mpigraph.engine.distances.single import SingleDistances
from mpigraph.engine.distances.sweep import SweepDistances
from mpigraph.engine.plans import Method, Plan

REACH, FARNESS, HARMONIC, ECCENTRICITY, GRAVITY = range(5)  # the columns of totals.py
_KERNELS: dict[Method, Callable[[Plan], Any]] = {
    Method.SINGLE: SingleDistances,
    Method.MASKS: MaskDistances,
    Method.SWEEP: SweepDistances,
    Method.RELAX: RelaxDistances,
}


def distance_kernel(plan: Plan) -> Any:
    """A kernel whose `search(collector, last)` does the collector's batches, up to that source."""
    return _KERNELS[plan.method](plan)
