"""The way of a small job: one kernel call on the calling thread, with no queue and nothing prepared.

Whether a job is small depends on its input alone, so its plain doubles add up the same on any team.
"""

from typing import Any

import cython
import numpy as np

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.options import Options
from mpigraph.core.csr import Array
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import inverse, reordered
from mpigraph.engine.direct import direct_plan
from mpigraph.engine.plan import Method, Plan
from mpigraph.engine.units import Metric

_WORTH_SORTING = 600  # nanoseconds of searching for each arc


def all_pairs_if_small(metric: Metric, directed: bool, options: Options) -> Any:
    """The sums by vertex or arc if every pair counts once, or None if that is no small job."""
    plan = direct_plan(metric.csr, directed, None, metric.limit(options.exact_cutoff), True, options.edges)
    return small_totals(plan, None, None, options.endpoints) if plan and plan.is_small else None


def small_totals(
    plan: Plan, supply: Array | None, demand: Array | None, endpoints: cython.bint, worth: Any = None
) -> Any:
    """None stands for weights of 1."""
    is_brief = plan.cost < _WORTH_SORTING * len(plan.csr.heads)
    if is_brief or plan.method is not Method.LEVELS or plan.scores_arcs:
        return _totals(plan, supply, demand, endpoints, worth)
    # With the vertices by degree, successive loops are alike, and so predictable.
    order = np.lexsort((-plan.csr.degrees(), weak_components(plan.csr))).astype(np.int32)
    place = inverse(order)
    plan = plan._replace(csr=reordered(plan.csr, order), sources=np.sort(place[plan.sources]))
    supply, demand = (None if it is None else it[order] for it in (supply, demand))
    return _totals(plan, supply, demand, endpoints, worth)[place]


def _totals(plan: Plan, supply: Any, demand: Any, endpoints: cython.bint, worth: Any) -> Any:
    if endpoints and demand is None:
        supply = demand = np.ones(plan.csr.vertices)
    weight = None if supply is None else supply[plan.sources]
    arrival, credit = (demand, weight) if endpoints else (None, None)
    return Scorer(Scoring(plan, None, demand, arrival, weight, credit, None, worth)).all_scores()
