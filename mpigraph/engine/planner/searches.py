"""Plans plain searches: breadth first in lanes where those keep in step, or else one source at a time."""

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.engine import chunks, costs
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import AroundHubs, Network
from mpigraph.engine.planner.ordered import PROBED_BATCHES, Ordered, is_shallow
from mpigraph.engine.plans import FORCED, MASK_LANES, Method, Plan, Question
from mpigraph.engine.search.fringe import PrunedArcs, pruned
from mpigraph.engine.search.landmarks import group_sources
from mpigraph.engine.search.levels import Levels

_MOST_VERTICES = {32: 1 << 21, 16: 1 << 22}  # by lanes; keeps a worker's rows within a few GB
_BATCHES_WORTH_GROUPING = 8
_LANES_WORTH_A_VISIT = 4.5  # a visit costs as much as this many in a single search


def in_masks(question: Question) -> Plan:
    ordered = Ordered.of(question, question.lengths().network.in_balls(MASK_LANES))
    plan = ordered.plan._replace(
        method=Method.MASKS, lanes=MASK_LANES, turned=ordered.lengths.network.by_head()
    )
    return chunks.for_distances(plan)


def by_searches(ordered: Ordered, hubs: AroundHubs) -> Plan:
    plan, network, csr = ordered.plan, ordered.lengths.network, ordered.plan.csr
    if not ordered.question.counts_paths:
        return chunks.for_distances(plan)
    if network.has_ways_back:
        cost = np.bincount(hubs.component, csr.degrees() + chunks.VERTEX_COST)[hubs.component]
    else:
        cost = np.full(csr.num_vertices, len(csr.heads) + chunks.VERTEX_COST * csr.num_vertices)
    if csr.weights is None and len(plan.sources) > 2 and FORCED.method is not Method.SINGLE:
        plan = _in_lanes_if_it_pays(plan, network.is_two_way, cost, hubs)
    if plan.lanes > 1 and _fits_the_cache(csr):
        has_fringe = plan.cutoff is None and not ordered.question.reads_distances
        plan = plan._replace(pruned=_pruned(network, has_fringe))
    return chunks.for_searches(plan, cost)


def _fits_the_cache(csr: Csr) -> bool:
    return len(csr.heads) <= costs.ARCS_BEYOND_THE_CACHE


@kept
def _pruned(network: Network, with_fringe: bool) -> PrunedArcs | None:
    return pruned(network.csr, with_fringe)


def _in_lanes_if_it_pays(alone: Plan, symmetric: bool, cost: Array, hubs: AroundHubs) -> Plan:
    csr = alone.csr
    if FORCED.method is Method.LEVELS:
        return alone._replace(method=Method.LEVELS, lanes=FORCED.lanes)
    if (lanes := next((lanes for lanes, most in _MOST_VERTICES.items() if csr.num_vertices <= most), 1)) == 1:
        return alone
    batched, batches = alone._replace(method=Method.LEVELS, lanes=lanes), len(alone.sources) // lanes
    surely_pays = is_shallow(hubs) and symmetric and alone.cutoff is None
    # In a large small world, the order of a search from the hub groups the sources as well as landmarks do.
    if batches < _BATCHES_WORTH_GROUPING or (surely_pays and not _fits_the_cache(csr)):
        return batched if is_shallow(hubs) else alone
    sources = alone.sources[group_sources(csr, symmetric, hubs.depth, alone.sources, lanes)]
    batched = batched._replace(sources=sources)
    if surely_pays:
        return batched

    # Search a few batches, spread evenly over the work, and count how well their lanes keep in step.
    levels = Levels(batched)
    work = np.cumsum(cost[sources[: batches * lanes : lanes]])
    visits = single_visits = 0
    for share in PROBED_BATCHES[: batches // _BATCHES_WORTH_GROUPING]:
        first = np.searchsorted(work, work[-1] * share) * lanes
        together, apart = levels.probe(sources[first : first + lanes])
        visits, single_visits = visits + together, single_visits + apart
        if single_visits > 2 * _LANES_WORTH_A_VISIT * visits:
            break
    return alone if single_visits < _LANES_WORTH_A_VISIT * visits else batched
