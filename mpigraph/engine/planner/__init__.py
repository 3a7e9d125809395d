"""The one planner: it picks a method for a question, and puts the vertices and sources in its order."""

from mpigraph.core.pulse import Pulse
from mpigraph.engine import costs
from mpigraph.engine.network import AroundHubs
from mpigraph.engine.plan import Origin, Plan, Question
from mpigraph.engine.planner.layout import Layout, around_hubs, is_shallow, is_small_world, single_effort
from mpigraph.engine.planner.relaxations import by_relaxing
from mpigraph.engine.planner.searches import by_searches, in_masks
from mpigraph.engine.planner.sweeps import by_sweeps


def make_plan(question: Question, pulse: Pulse, merged: Question | None = None) -> tuple[Plan, Origin]:
    """`merged` asks the same of a smaller graph that only searches can use. The origin says which it was."""
    by_hops = question.lengths.csr.weights is None
    if by_hops and not question.counts_paths:
        return in_masks(question)
    for_searches = merged or question
    # By hops a small world keeps its lanes in step, and its fill is dense.
    if question.order is not None or not (by_hops and is_small_world(for_searches.lengths.network)):
        layout, hubs = around_hubs(question)
        effort = single_effort(layout, hubs)
        if faster := by_sweeps(layout, _without_a_sweep(effort, layout, hubs), pulse):
            return faster
        if not by_hops and (faster := by_relaxing(layout, effort)):
            return faster
        if not merged:
            return by_searches(layout, hubs)
    return by_searches(*around_hubs(for_searches))


def _without_a_sweep(effort: costs.Effort, layout: Layout, hubs: AroundHubs) -> costs.Effort:
    """What a sweep has to beat. In a weighted small world, that is a relaxation."""
    would_relax = layout.plan.csr.weights is not None and is_shallow(hubs) and layout.plan.cutoff is None
    return effort._replace(steps=effort.steps / costs.RELAXING_GAIN) if would_relax else effort
