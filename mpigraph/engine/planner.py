"""The one planner: it picks a method for a question, and puts the vertices and sources in its order."""

from dataclasses import dataclass

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.pulse import Pulse
from mpigraph.core.rearrange import inverse
from mpigraph.engine import chunks, costs
from mpigraph.engine.keeping import kept
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.network import AroundHubs, Network, Part
from mpigraph.engine.plan import MASK_LANES, RELAX_LANES, Method, Origin, Plan, Question
from mpigraph.engine.relaxing import narrowed, relaxing_on, without_long_arcs
from mpigraph.engine.search.fringe import Thinned, thinned
from mpigraph.engine.search.hub_tree import HubTree, hub_tree
from mpigraph.engine.search.landmarks import group_sources
from mpigraph.engine.search.single import SingleSearch
from mpigraph.hierarchy.shortcuts import LANES, SHORT, fits_in_lanes
from mpigraph.hierarchy.tree import Tree, tree_of

_MOST_VERTICES = {32: 1 << 21, 16: 1 << 22}  # by lanes; keeps a worker's rows within a few GB
_BATCHES_WORTH_GROUPING = 8
_BATCHES_WORTH_RELAXING, _BATCHES_WORTH_THINNING = 2, 16
_LANES_WORTH_RELAXING = 1  # that meet at a vertex by chance
_PROBED_BATCHES = (0.375, 0.875, 0.125, 0.625)  # as shares of the work
_MOST_PROBES = 12  # single searches
_SHALLOW = 8  # the median depth up to which a batch pays even if its sources lie far apart
_SMALL_WORLD = 6  # hops from a hub
_LANES_WORTH_A_VISIT = 4.5  # a visit costs as much as this many in a single search
_SOURCES_WORTH_HALVING = 0.6  # of the vertices
_SWEEP_MARGIN = 0.8  # of the searches' cost; a sweep must promise less


@dataclass(frozen=True)
class _Layout:
    """A question's graph with its vertices in another order, and the plainest plan for that."""

    lengths: Lengths
    origin: Origin
    plan: Plan

    @classmethod
    def of(cls, question: Question, part: Part, earlier: "_Layout | None" = None) -> "_Layout":
        """`part` comes from the question's network, or else from that of an `earlier` layout."""
        vertices, arcs = part.vertices, part.arcs if question.scores_arcs else None
        if earlier:
            vertices = earlier.origin.vertices[vertices]
            arcs = None if earlier.origin.arcs is None else earlier.origin.arcs[arcs]
        lengths = (earlier or question).lengths.on(part)
        is_source = True if question.is_source is None else question.is_source[vertices]
        sources = np.flatnonzero(is_source & (lengths.csr.degrees() > 0)).astype(np.int32)
        plan = Plan(
            csr=lengths.csr, sources=sources, cutoff=question.cutoff, scores_arcs=question.scores_arcs
        )
        return cls(lengths, Origin(question, vertices, arcs), plan)


def make_plan(question: Question, pulse: Pulse, merged: Question | None = None) -> tuple[Plan, Origin]:
    """`merged` asks the same of a smaller graph that only searches can use. The origin says which it was."""
    by_hops = question.lengths.csr.weights is None
    if by_hops and not question.counts_paths:
        return _in_masks(question)
    for_searches = merged or question
    # By hops a small world keeps its lanes in step, and its fill is dense.
    if question.order is not None or not (by_hops and _is_small_world(for_searches.lengths.network)):
        layout, hubs = _around_hubs(question)
        effort = _single_effort(layout, hubs)
        if faster := _by_sweeps(layout, _without_a_sweep(effort, layout, hubs), pulse):
            return faster
        if not by_hops and (faster := _by_relaxing(layout, effort)):
            return faster
        if not merged:
            return _by_searches(layout, hubs)
    return _by_searches(*_around_hubs(for_searches))


@kept
def _is_small_world(network: Network) -> bool:
    """Whether most of the work lies near a hub."""
    order, depth, component = network.around_hubs()
    work = np.bincount(component[order])[component[order]]
    return bool(2 * work[depth[order] <= _SMALL_WORLD].sum() > work.sum())


def _around_hubs(question: Question) -> tuple[_Layout, AroundHubs]:
    network, csr = question.lengths.network, question.lengths.csr
    # No order makes a small world's neighbours near. By degree, successive loops are at least alike.
    by_degree = csr.weights is None and _fits_the_cache(csr) and _is_small_world(network)
    part, hubs = network.in_hub_order(by_degree)
    return _Layout.of(question, part), hubs


def _fits_the_cache(csr: Csr) -> bool:
    return len(csr.heads) <= costs.ARCS_BEYOND_THE_CACHE


def _in_masks(question: Question) -> tuple[Plan, Origin]:
    layout = _Layout.of(question, question.lengths.network.in_balls(MASK_LANES))
    plan = layout.plan._replace(
        method=Method.MASKS, lanes=MASK_LANES, turned=layout.lengths.network.by_head()
    )
    return chunks.for_distances(plan), layout.origin


def _without_a_sweep(effort: costs.Effort, layout: _Layout, hubs: AroundHubs) -> costs.Effort:
    """What a sweep has to beat. In a weighted small world, that is a relaxation."""
    is_shallow = 2 * np.count_nonzero(hubs.depth <= _SHALLOW) > len(hubs.depth)
    would_relax = layout.plan.csr.weights is not None and is_shallow and layout.plan.cutoff is None
    return effort._replace(steps=effort.steps / costs.RELAXING_GAIN) if would_relax else effort


def _by_relaxing(layout: _Layout, effort: costs.Effort) -> tuple[Plan, Origin] | None:
    question, symmetric, fills = (
        layout.origin.question,
        layout.lengths.is_symmetric,
        layout.lengths.network.has_ways_back,
    )
    if effort.sources <= _BATCHES_WORTH_RELAXING * RELAX_LANES or not fits_in_lanes(layout.plan.csr):
        return None
    if effort.reach * RELAX_LANES < _LANES_WORTH_RELAXING * layout.plan.csr.vertices and not fills:
        return None
    outwards, tree = _outwards(layout.lengths)
    layout = _Layout.of(question, outwards, layout)
    plan, farthest = layout.plan, 2 * tree.radius if symmetric else np.inf
    inputs = relaxing_on(plan.csr, symmetric, plan.cutoff, question.counts_paths, plan.scores_arcs, farthest)
    if not inputs or 0 < inputs.too_far < tree.radius:
        return None
    inputs = inputs._replace(stretches=tree.stretches if fills else None)
    most_reach = np.diff(tree.stretches).max() if fills and plan.cutoff is None else 2 * effort.reach
    budget = (
        RELAX_LANES
        * effort.steps
        / effort.sources
        * most_reach
        / effort.reach
        / costs.relaxed_arc(inputs.kind)
    )
    if effort.sources >= _BATCHES_WORTH_THINNING * RELAX_LANES:
        inputs = without_long_arcs(inputs, symmetric, 2 * budget) or inputs
    if (
        question.counts_paths
        and inputs.kind != SHORT
        and symmetric
        and plan.cutoff is None
        and not inputs.too_far
    ):
        inputs = narrowed(inputs, tree.height)

    # Sources whose ways to the hub soon join have much the same paths.
    preorder = tree.preorder[tree.outwards] if symmetric else hub_tree(inputs.backward).preorder
    sources = plan.sources[np.argsort(preorder[plan.sources])]
    work = np.cumsum(
        np.repeat(sizes := np.diff(tree.stretches), sizes)[sources] if fills else np.ones(len(sources))
    )
    first = np.searchsorted(work, work[-1] * _PROBED_BATCHES[0]) // RELAX_LANES * RELAX_LANES
    trial = vector_kernel("mpigraph.engine.search.relaxation").Relaxation(inputs)
    trial.budget = 2 * budget
    reach = trial.trial(sources[first : first + RELAX_LANES])
    a_batch = costs.relaxing_steps(inputs.kind, trial.cost, trial.reach, question.counts_paths)
    if not reach or a_batch > _SWEEP_MARGIN * reach * effort.steps / effort.sources / effort.reach:
        return None
    plan = plan._replace(method=Method.RELAX, lanes=RELAX_LANES, sources=sources, relaxing=inputs)
    return chunks.for_relaxing(plan, a_batch), layout.origin


@kept
def _outwards(lengths: Lengths) -> tuple[Part, HubTree]:
    tree = hub_tree(lengths.csr)
    return lengths.network.in_order(tree.outwards), tree


def _by_sweeps(layout: _Layout, effort: costs.Effort, pulse: Pulse) -> tuple[Plan, Origin] | None:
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
    layout = _Layout.of(question, lengths.network.in_postorder(tree), layout)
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
    return chunks.for_counting_sweeps(plan, most_swept), layout.origin


def _single_effort(layout: _Layout, hubs: AroundHubs) -> costs.Effort:
    csr, sources = layout.plan.csr, layout.plan.sources
    if not (probes := min(len(sources) // LANES, _MOST_PROBES)):  # too small a job to prepare for
        return costs.Effort(len(sources), csr.vertices, 0)
    if layout.plan.cutoff is None and layout.lengths.network.has_ways_back:
        sizes = (np.bincount(hubs.component, by) for by in (None, csr.degrees()))
        reach, arcs = (size[hubs.component[sources]].mean() for size in sizes)
    else:
        evenly_spread = sources[(2 * np.arange(probes) + 1) * len(sources) // (2 * probes)]
        reach, arcs = np.mean(list(map(SingleSearch(layout.plan).reach_of, evenly_spread)), axis=0)
    return costs.Effort(len(sources), float(reach), costs.single_steps(csr, reach, arcs) * len(sources))


def _tree_if_it_pays(
    lengths: Lengths, effort: costs.Effort, is_halved: bool, has_cutoff: bool, pulse: Pulse
) -> Tree | None:
    csr, symmetric = lengths.csr, lengths.is_symmetric
    if not (budget := costs.ordering_budget(csr, effort)) or not fits_in_lanes(csr):
        return None
    if not (tree := lengths.network.elimination_tree(*budget, pulse)):
        return None
    is_cheaper = (
        costs.sweep_steps(csr, tree, effort, symmetric, is_halved, has_cutoff) < _SWEEP_MARGIN * effort.steps
    )
    return tree if is_cheaper and tree.bytes_to_build(symmetric) <= costs.spare_bytes(csr) else None


def _by_searches(layout: _Layout, hubs: AroundHubs) -> tuple[Plan, Origin]:
    plan, network, csr = layout.plan, layout.lengths.network, layout.plan.csr
    if not layout.origin.question.counts_paths:
        return chunks.for_distances(plan), layout.origin
    if network.has_ways_back:
        cost = np.bincount(hubs.component, csr.degrees() + chunks.VERTEX_COST)[hubs.component]
    else:
        cost = np.full(csr.vertices, len(csr.heads) + chunks.VERTEX_COST * csr.vertices)
    if csr.weights is None and len(plan.sources) > 2:
        plan = _in_lanes_if_it_pays(plan, network.is_two_way, cost, hubs.depth)
    if plan.lanes > 1 and _fits_the_cache(csr):
        plan = plan._replace(thinned=_thinned(network, plan.cutoff is None))
    return chunks.for_searches(plan, cost), layout.origin


@kept
def _thinned(network: Network, with_fringe: bool) -> Thinned | None:
    return thinned(network.csr, with_fringe)


def _in_lanes_if_it_pays(alone: Plan, symmetric: bool, cost: Array, depth: Array) -> Plan:
    csr = alone.csr
    if (lanes := next((lanes for lanes, most in _MOST_VERTICES.items() if csr.vertices <= most), 1)) == 1:
        return alone
    batched, batches = alone._replace(method=Method.LEVELS, lanes=lanes), len(alone.sources) // lanes
    is_shallow = 2 * np.count_nonzero(depth <= _SHALLOW) > len(depth)
    surely_pays = is_shallow and symmetric and alone.cutoff is None
    # In a large small world, the order of a search from the hub groups the sources as well as landmarks do.
    if batches < _BATCHES_WORTH_GROUPING or (surely_pays and not _fits_the_cache(csr)):
        return batched if is_shallow else alone
    sources = alone.sources[group_sources(csr, symmetric, depth, alone.sources, lanes)]
    batched = batched._replace(sources=sources)
    if surely_pays:
        return batched

    # Search a few batches, spread evenly over the work, and count how well their lanes keep in step.
    levels = vector_kernel("mpigraph.engine.search.levels").Levels(batched)
    work = np.cumsum(cost[sources[: batches * lanes : lanes]])
    visits = single_visits = 0
    for share in _PROBED_BATCHES[: batches // _BATCHES_WORTH_GROUPING]:
        first = np.searchsorted(work, work[-1] * share) * lanes
        together, apart = levels.probe(sources[first : first + lanes])
        visits, single_visits = visits + together, single_visits + apart
        if single_visits > 2 * _LANES_WORTH_A_VISIT * visits:
            break
    return alone if single_visits < _LANES_WORTH_A_VISIT * visits else batched
