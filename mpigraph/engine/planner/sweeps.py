"""Plans a sweep over shortcuts, if the graph eliminates well."""

from collections.abc import Callable

import numpy as np

from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.engine import chunks, costs
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.planner.classes import with_cuts
from mpigraph.engine.planner.ordered import Ordered
from mpigraph.engine.plans import FORCED, Method, Plan
from mpigraph.hierarchy.shortcuts import LANES, fits_in_lanes
from mpigraph.hierarchy.tree import Tree, tree_of

_SOURCES_WORTH_HALVING = 0.6  # of the vertices
_ANY_FILL = 1 << 60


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
