"""Plans a sweep over shortcuts if the graph eliminates well, and cuts its tree if sources merge.

No count can tell how well sources merge: roads funnel them, and on a grid of equal lengths each has its own
counts of paths. So a few batches are sorted into classes as a trial, along one way down the tree.
"""

from collections.abc import Callable

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.engine import chunks, costs
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.planner.ordered import Ordered
from mpigraph.engine.plans import FORCED, Method, Plan
from mpigraph.hierarchy.cuts import Cuts, Spacing, cuts_of
from mpigraph.hierarchy.shortcuts import LANES, fits_in_lanes
from mpigraph.hierarchy.tree import Tree, tree_of

_SOURCES_WORTH_HALVING = 0.6  # of the vertices
_ANY_FILL = 1 << 60
_TRIAL_BATCHES = 4
_FEWEST_BATCHES = 8  # of a job
_CHEAPEST_JOB = 150e6  # nanoseconds; below that, even a trial would be felt
_FEWEST_LANES_A_SOURCE = 1 / 16  # a strip costs as much with one class as with 64
_HOPEFUL_BY = 1.25  # the count, since the lanes of classes part more often than those of neighbours


def by_sweeps(ordered: Ordered, effort: costs.Effort, interrupts: InterruptCheck) -> Plan | None:
    question, lengths, plan = ordered.question, ordered.lengths, ordered.plan
    if not len(plan.sources):
        return None
    has_most_sources = len(plan.sources) >= _SOURCES_WORTH_HALVING * plan.csr.num_vertices
    is_halved = question.order is not None or (question.may_halve and has_most_sources)

    def cost_with(tree: Tree) -> float:
        has_cutoff = question.cutoff is not None
        return costs.sweep_cost(lengths.csr, tree, effort, lengths.is_symmetric, is_halved, has_cutoff)

    tree: Tree | None
    if question.order is not None:
        order = plan.origin.numbers(question.metric.csr.num_vertices)[question.order]
        tree = tree_of(lengths.network.csr, True, interrupts, 0, order)
    elif not (tree := tree_if_it_pays(lengths, effort, cost_with, interrupts)):
        return None
    ordered = Ordered.of(question, lengths.network.in_postorder(tree), ordered)
    plan = _halved(ordered.plan) if is_halved else ordered.plan
    parts_directions = question.scores_arcs and question.directed  # an arc and its reverse get own scores
    mirrored = lengths.is_symmetric and (is_halved or not parts_directions)
    shortcuts = ordered.lengths.shortcuts(
        tree, mirrored, plan.cutoff, question.counts_paths, interrupts=interrupts
    )
    if not shortcuts:
        # Saved work that was halved needs this order, even without shortcuts.
        return None if question.order is None else chunks.evenly(plan, LANES)
    plan = plan._replace(method=Method.SWEEP, lanes=LANES, shortcuts=shortcuts)
    if not question.counts_paths:
        return chunks.for_distances(plan)
    most_swept = np.inf if plan.cutoff is None else costs.SWEPT_FOR_EACH_REACHED * effort.reach
    uncut = chunks.for_counting_sweeps(plan, most_swept)
    # A class has one weight, which in halved work must do for both ways.
    if is_halved and not question.ends_weigh_alike:
        if question.order is not None:
            return uncut
        plan = plan._replace(is_halved=False, sources=ordered.plan.sources)
    return (question.try_cuts and with_cuts(plan, question.try_cuts, uncut.cost)) or uncut


def _halved(plan: Plan) -> Plan:
    """Each vertex is then the source of its pairs' way back too."""
    return plan._replace(is_halved=True, sources=np.arange(plan.csr.num_vertices, dtype=np.int32))


def tree_if_it_pays(
    lengths: Lengths, effort: costs.Effort, cost_with: Callable[[Tree], float], interrupts: InterruptCheck
) -> Tree | None:
    csr = lengths.csr
    if not (FORCED.allows(Method.SWEEP) and fits_in_lanes(csr)):
        return None
    if FORCED.method:
        return tree_of(lengths.network.csr, lengths.network.is_two_way, interrupts, _ANY_FILL)
    if not (budget := costs.ordering_budget(csr, effort)):
        return None
    if not (tree := lengths.network.elimination_tree(*budget, interrupts)):
        return None
    is_cheaper = cost_with(tree) < costs.MARGIN * effort.cost
    return (
        tree if is_cheaper and tree.bytes_to_build(lengths.is_symmetric) <= costs.spare_bytes(csr) else None
    )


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
