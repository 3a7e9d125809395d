"""Decides whether a sweep cuts its tree, and merges its sources into classes.

No count can tell how well sources merge: roads funnel them, and on a grid of equal lengths each has its own
counts of paths. So a few batches are sorted into classes as a trial, along one way down the tree.
"""

from collections.abc import Callable

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.engine import chunks, costs
from mpigraph.engine.plans import FORCED, Plan
from mpigraph.hierarchy.cuts import Cuts, Spacing, cuts_of
from mpigraph.hierarchy.shortcuts import LANES

_TRIAL_BATCHES = 4
_FEWEST_BATCHES = 8  # of a job
_CHEAPEST_JOB = 150e6  # nanoseconds; below that, even a trial would be felt
_FEWEST_LANES_A_SOURCE = 1 / 16  # a strip costs as much with one class as with 64
_HOPEFUL_BY = 1.25  # the count, since the lanes of classes part more often than those of neighbours


def with_cuts(plan: Plan, try_cuts: Callable[[Plan, int, int], Array], cost_without: float) -> Plan | None:
    """None if cuts would not pay."""
    assert plan.shortcuts
    batch_costs = chunks.sweep_batch_costs(plan)
    is_worth_a_trial = len(batch_costs) >= _FEWEST_BATCHES and batch_costs.sum() >= _CHEAPEST_JOB
    if not (is_worth_a_trial or FORCED.spacing):
        return None
    plan = plan._replace(cuts=cuts_of(plan.shortcuts.hierarchy, FORCED.spacing or Spacing()))
    middle = int(np.searchsorted(np.cumsum(batch_costs), batch_costs.sum() / 2))
    first = LANES * max(middle - _TRIAL_BATCHES // 2, 0)
    last = min(first + _TRIAL_BATCHES * LANES, len(plan.sources))
    lanes = try_cuts(plan._replace(is_halved=False), first, last)
    share = _share_of_cost(plan, lanes / (last - first))
    cost = _HOPEFUL_BY * share * float(batch_costs.sum())
    return chunks.for_classes(plan, cost) if cost < costs.MARGIN * cost_without or FORCED.spacing else None


def _share_of_cost(plan: Plan, lanes_a_source: Array) -> float:
    """What a sweep with cuts costs, if one without costs 1."""
    assert plan.shortcuts and plan.cuts
    cuts, shortcuts = plan.cuts, np.diff(plan.shortcuts.hierarchy.falling)
    visiting = costs.visits_cost(plan.csr, np.bincount(cuts.part_of), np.bincount(cuts.part_of, shortcuts))
    passing = costs.PASSING_A_PART + costs.A_BOUNDARY_VERTEX * cuts.boundaries.degrees()
    sorting = np.bincount(cuts.above + 1, passing, cuts.parts + 1)[1:]
    lanes_a_source = _extrapolated(cuts, lanes_a_source)
    is_swept = lanes_a_source > 0
    cost = np.maximum(lanes_a_source, _FEWEST_LANES_A_SOURCE) * (visiting + sorting)
    return float(cost[is_swept].sum() / visiting[is_swept].sum())


def _extrapolated(cuts: Cuts, lanes: Array) -> Array:
    """Where the trial did not go, lanes are taken to merge from part to part as they did where it went."""
    lanes_above = np.append(lanes, 0)[cuts.above]
    is_measured = (lanes > 0) & (lanes_above > 0) & (lanes_above < 1)
    merging = min(lanes[is_measured].sum() / lanes_above[is_measured].sum(), 1) if is_measured.any() else 1
    while (is_next := (lanes == 0) & (lanes_above > 0)).any():
        lanes = np.where(is_next, merging * lanes_above, lanes)
        lanes_above = np.append(lanes, 0)[cuts.above]
    return lanes
