"""Plans a relaxation for a weighted graph, if a trial batch beats single searches."""

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.engine import chunks, costs
from mpigraph.engine.keeping import kept
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.network import Network
from mpigraph.engine.planner.ordered import PROBED_BATCHES, Ordered
from mpigraph.engine.plans import FORCED, RELAX_LANES, Method, Plan, Relaxing
from mpigraph.engine.relaxing import relaxing_on, without_long_arcs
from mpigraph.engine.search.hub_tree import HubTree, hub_tree
from mpigraph.engine.search.relaxation import Relaxation
from mpigraph.hierarchy.shortcuts import fits_in_lanes

_MOST_VERTICES = 1 << 22  # keeps a worker's rows within a few GB
_BATCHES_WORTH_RELAXING, _BATCHES_WORTH_DROPPING = 2, 16
_LANES_WORTH_RELAXING = 1  # that meet at a vertex by chance
_PATIENCE = 2  # a trial may cost this many times its single searches


def by_relaxing(ordered: Ordered, effort: costs.Effort) -> Plan | None:
    if not _is_worth_a_trial(ordered, effort):
        return None
    outwards, tree = _outwards(ordered.lengths)
    ordered = Ordered.of(ordered.question, outwards, ordered)
    a_vertex = np.inf if FORCED.method else effort.cost / effort.sources / effort.reach  # of a single search
    fills = ordered.lengths.network.has_ways_back and ordered.plan.cutoff is None
    most_reach = np.diff(tree.stretches).max() if fills else 2 * effort.reach
    most_cost = _PATIENCE * RELAX_LANES * most_reach * a_vertex
    if not (inputs := _inputs(ordered, tree, most_cost)):
        return None

    # Sources whose ways to the hub soon join have much the same paths.
    preorder = (
        tree.preorder[tree.outwards] if ordered.lengths.is_symmetric else hub_tree(inputs.backward).preorder
    )
    sources = ordered.plan.sources[np.argsort(preorder[ordered.plan.sources])]
    trial = Relaxation(inputs)
    trial.budget = most_cost / costs.relaxed_arc(inputs.kind)
    reach = trial.trial(_typical_batch(sources, inputs.stretches))
    a_batch = costs.relaxing_cost(inputs.kind, trial.cost, trial.reach, ordered.question.counts_paths)
    if a_batch > costs.MARGIN * reach * a_vertex:
        return None
    plan = ordered.plan._replace(method=Method.RELAX, lanes=RELAX_LANES, sources=sources, relaxing=inputs)
    return chunks.for_relaxing(plan, a_batch)


def _is_worth_a_trial(ordered: Ordered, effort: costs.Effort) -> bool:
    csr = ordered.plan.csr
    if not (FORCED.allows(Method.RELAX) and effort.sources and fits_in_lanes(csr)):
        return False
    lanes_meet = effort.reach * RELAX_LANES >= _LANES_WORTH_RELAXING * csr.num_vertices
    return bool(FORCED.method) or (
        effort.sources > _BATCHES_WORTH_RELAXING * RELAX_LANES
        and (lanes_meet or ordered.lengths.network.has_ways_back)
        and csr.num_vertices <= _MOST_VERTICES
    )


@kept
def _outwards(lengths: Lengths) -> tuple[Network, HubTree]:
    tree = hub_tree(lengths.csr)
    return lengths.network.in_order(tree.outwards), tree


def _inputs(ordered: Ordered, tree: HubTree, most_cost: float) -> Relaxing | None:
    plan, symmetric, counts_paths = (
        ordered.plan,
        ordered.lengths.is_symmetric,
        ordered.question.counts_paths,
    )
    farthest = 2 * tree.radius if symmetric else np.inf
    inputs = relaxing_on(plan.csr, symmetric, plan.cutoff, counts_paths, plan.scores_arcs, farthest)
    if not inputs or 0 < inputs.too_far < tree.radius:
        return None
    if ordered.lengths.network.has_ways_back:
        inputs = inputs._replace(stretches=tree.stretches)
    if FORCED.method or len(plan.sources) >= _BATCHES_WORTH_DROPPING * RELAX_LANES:
        inputs = without_long_arcs(inputs, symmetric, most_cost / costs.relaxed_arc(inputs.kind)) or inputs
    return inputs


def _typical_batch(sources: Array, stretches: Array | None) -> Array:
    """One from where most of the work is."""
    work = np.ones(len(sources))
    if stretches is not None:
        work = np.repeat(np.diff(stretches), np.diff(stretches))[sources]
    first = np.searchsorted(np.cumsum(work), work.sum() * PROBED_BATCHES[0]) // RELAX_LANES * RELAX_LANES
    return sources[first : first + RELAX_LANES]
