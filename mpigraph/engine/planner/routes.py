"""Plans routes: searches from both ends of each pair, or queries over shortcuts if those pay."""

import numpy as np

from mpigraph.core.csr import Csr
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.engine import chunks, costs
from mpigraph.engine.memory import bytes_to_route
from mpigraph.engine.planner.ordered import Ordered, around_hubs
from mpigraph.engine.planner.sweeps import tree_if_it_pays
from mpigraph.engine.plans import FORCED, Method, Plan, Question
from mpigraph.engine.routes import router_for
from mpigraph.hierarchy.tree import Tree

_PROBES = 6
_FEWEST_STARTS = 64  # ordering a graph costs about as much as so many searches


def plan_routes(question: Question, interrupts: InterruptCheck) -> Plan:
    """For the pairs in the question's `goals`."""
    assert question.goals
    lengths = question.lengths()
    turned = lengths if lengths.is_symmetric else lengths.turned_round()
    forward, backward = (turned, lengths) if question.is_backwards else (lengths, turned)
    starts = np.flatnonzero((question.goals.degrees() > 0) & (forward.csr.degrees() > 0)).astype(np.int32)
    searching = Plan(
        forward.csr,
        starts,
        question.cutoff,
        unit=question.metric.unit,
        method=Method.BOTH_ENDS,
        turned=backward.csr,
    )
    effort = costs.Effort(len(starts), 0, _cost_of_searches(searching, question.goals))
    plan = searching._replace(cost=effort.cost)
    if len(starts) >= (1 if FORCED.method is Method.SWEEP else _FEWEST_STARTS):
        plan = _by_shortcuts(question.on(forward), effort, interrupts) or plan
    plan = chunks.for_routes(plan, question.goals.degrees()[plan.searched])
    return plan._replace(bytes_a_thread=bytes_to_route(plan))


def _cost_of_searches(plan: Plan, goals: Csr) -> float:
    """By a trial; for a few starts, by the most that they could cost."""
    starts = len(plan.sources)
    if starts < _FEWEST_STARTS:
        return starts * costs.single_cost(plan.csr, plan.csr.num_vertices, len(plan.csr.heads))
    probes = plan.sources[(2 * np.arange(_PROBES) + 1) * starts // (2 * _PROBES)]
    router = router_for(plan._replace(sources=probes), goals.rows(probes))
    router(0, _PROBES)
    return float(router.cost) * starts / _PROBES + costs.A_ROUTE * len(goals.heads)


def _by_shortcuts(question: Question, effort: costs.Effort, interrupts: InterruptCheck) -> Plan | None:
    assert question.goals
    if not (FORCED.method is Method.SWEEP or costs.ordering_budget(question.metric.csr, effort)):
        return None
    ordered, pairs = around_hubs(question)[0], len(question.goals.heads)
    lengths = ordered.lengths

    def cost_with(tree: Tree) -> float:
        to_build = costs.building_cost(lengths.csr, tree, lengths.is_symmetric)
        return to_build + pairs * costs.query_cost(lengths.csr, tree)

    if not (tree := tree_if_it_pays(lengths, effort, cost_with, interrupts)):
        return None
    ordered = Ordered.of(question, lengths.network.in_postorder(tree), ordered)
    shortcuts = ordered.lengths.shortcuts(
        tree, lengths.is_symmetric, question.cutoff, True, interrupts=interrupts
    )
    return shortcuts and ordered.plan._replace(
        method=Method.SHORTCUTS,
        shortcuts=shortcuts,
        is_prepared=True,
        cost=pairs * costs.query_cost(lengths.csr, tree),
    )
