"""Plans a sweep over shortcuts, if the graph eliminates well."""

import numpy as np

from mpigraph.core.pulse import Pulse
from mpigraph.core.rearrange import inverse
from mpigraph.engine import chunks, costs
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.plan import Method, Origin, Plan
from mpigraph.engine.planner.layout import Layout
from mpigraph.hierarchy.shortcuts import LANES, fits_in_lanes
from mpigraph.hierarchy.tree import Tree, tree_of

_SOURCES_WORTH_HALVING = 0.6  # of the vertices


def by_sweeps(layout: Layout, effort: costs.Effort, pulse: Pulse) -> tuple[Plan, Origin] | None:
    question, lengths, plan = layout.origin.question, layout.lengths, layout.plan
    if not len(plan.sources):
        return None
    has_most_sources = len(plan.sources) >= _SOURCES_WORTH_HALVING * plan.csr.vertices
    is_halved = question.order is not None or (question.may_halve and has_most_sources)
    tree: Tree | None
    if question.order is not None:
        order = inverse(layout.origin.vertices, question.lengths.csr.vertices)[question.order]
        tree = tree_of(lengths.network.csr, True, pulse, 0, order)
    elif not (tree := _tree_if_it_pays(lengths, effort, is_halved, plan.cutoff is not None, pulse)):
        return None
    layout = Layout.of(question, lengths.network.in_postorder(tree), layout)
    plan = layout.plan
    if is_halved:  # a vertex is then the source of its pairs' way back too
        plan = plan._replace(is_halved=True, sources=np.arange(plan.csr.vertices, dtype=np.int32))
    mirrored = lengths.is_symmetric and (is_halved or not question.parts_directions)
    shortcuts = layout.lengths.shortcuts(tree, mirrored, plan.cutoff, question.counts_paths, pulse=pulse)
    if not shortcuts:
        # Saved work that was halved needs this order, even without shortcuts.
        return None if question.order is None else (chunks.evenly(plan, LANES), layout.origin)
    plan = plan._replace(method=Method.SWEEP, lanes=LANES, shortcuts=shortcuts)
    if not question.counts_paths:
        return chunks.for_distances(plan), layout.origin
    most_swept = np.inf if plan.cutoff is None else costs.SWEPT_FOR_EACH_REACHED * effort.reach
    return chunks.for_counting_sweeps(plan, most_swept, question.columns), layout.origin


def _tree_if_it_pays(
    lengths: Lengths, effort: costs.Effort, is_halved: bool, has_cutoff: bool, pulse: Pulse
) -> Tree | None:
    csr, symmetric = lengths.csr, lengths.is_symmetric
    if not (budget := costs.ordering_budget(csr, effort)) or not fits_in_lanes(csr):
        return None
    if not (tree := lengths.network.elimination_tree(*budget, pulse)):
        return None
    is_cheaper = (
        costs.sweep_steps(csr, tree, effort, symmetric, is_halved, has_cutoff) < costs.MARGIN * effort.steps
    )
    return tree if is_cheaper and tree.bytes_to_build(symmetric) <= costs.spare_bytes(csr) else None
