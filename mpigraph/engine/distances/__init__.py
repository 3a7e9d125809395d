"""Kernels that find distances alone. What becomes of those is up to a measure's `Collector`."""

from typing import Any

from mpigraph.core.host.vectors import vector_kernel
from mpigraph.engine.distances.single import SingleKernel
from mpigraph.engine.plan import Method, Plan

_KERNELS = {
    Method.MASKS: ("masks", "MaskKernel"),
    Method.SWEEP: ("sweep", "SweepKernel"),
    Method.RELAX: ("relax", "RelaxKernel"),
}


def distance_kernel(plan: Plan) -> Any:
    """Its method `search(collector, last)` does the collector's batches, up to that source of the plan."""
    if plan.method is Method.SINGLE:
        return SingleKernel(plan)
    module, name = _KERNELS[plan.method]
    return getattr(vector_kernel(f"{__name__}.{module}"), name)(plan)
