"""Plans a relaxation, if a trial batch beats single searches: chooses its rows, and drops long arcs."""

from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.extremes import extremes_of
from mpigraph.core.rearrange import reversed_graph, transpose
from mpigraph.engine import chunks, costs
from mpigraph.engine.keeping import kept
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.network import Network
from mpigraph.engine.planner.ordered import PROBED_BATCHES, Ordered
from mpigraph.engine.plans import FORCED, RELAX_LANES, Method, Plan, Relaxing
from mpigraph.engine.search.hub_tree import HubTree, hub_tree
from mpigraph.engine.search.relaxation import Relaxation, mark_long_arcs
from mpigraph.hierarchy.shortcuts import FINEST_SHARE, REAL, fits_in_lanes, kind_of_row

_MOST_VERTICES = 1 << 22  # keeps a worker's rows within a few GB
_BATCHES_WORTH_RELAXING, _BATCHES_WORTH_DROPPING = 2, 16
_LANES_WORTH_RELAXING = 1  # that meet at a vertex by chance
_PATIENCE = 2  # a trial may cost this many times its single searches
_HUBS = 2 * RELAX_LANES
_FEW_DROPPED = 0.05  # of the arcs by the first hubs; more hubs will not pay then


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

    trial = Relaxation(inputs)
    trial.budget = most_cost / costs.relaxed_arc(inputs.kind)
    reach = trial.trial(_typical_batch(ordered.plan.sources, inputs.stretches))
    a_batch = costs.relaxing_cost(inputs.kind, trial.cost, trial.reach, ordered.question.counts_paths)
    if a_batch > costs.MARGIN * reach * a_vertex:
        return None
    plan = ordered.plan._replace(method=Method.RELAX, lanes=RELAX_LANES, relaxing=inputs)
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
    plan = ordered.plan
    symmetric = ordered.lengths.is_symmetric
    counts_paths = ordered.question.counts_paths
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


def relaxing_on(
    csr: Csr, symmetric: bool, cutoff: Any, counts_paths: bool, scores_arcs: bool, farthest: float = np.inf
) -> Relaxing | None:
    """None if lanes cannot hold these lengths. `farthest` is any known bound on the distances."""
    assert csr.weights is not None
    extremes, is_real = extremes_of(csr.offsets, csr.weights), csr.weights.dtype.kind == "f"
    farthest = min(farthest, extremes.longest_path) * (1 + 1e-9)
    limit = farthest if cutoff is None else min(cutoff, farthest)
    kind = kind_of_row(is_real, max(limit, extremes.most))
    if kind is None or (counts_paths and extremes.zeros) or len(csr.heads) + csr.num_vertices >= 2**31 - 64:
        return None
    too_far = extremes.least / FINEST_SHARE if is_real and counts_paths else np.inf
    inputs = Relaxing(csr, csr, kind, limit if is_real else int(limit), too_far if too_far <= limit else 0)
    return _on_arcs(
        inputs, csr, symmetric, np.arange(len(csr.heads), dtype=np.int32) if scores_arcs else None
    )


def without_long_arcs(inputs: Relaxing, symmetric: bool, budget: float) -> Relaxing | None:
    """An arc that is longer than the way round by some hub lies on no shortest path. None over the budget."""
    hubs = np.argsort(-(inputs.forward.degrees() + inputs.backward.degrees()), kind="stable").astype(np.int32)
    # A tie is within 2^-40 of a whole path, so an arc that is longer by this much cannot tie.
    margin = FINEST_SHARE * inputs.limit if inputs.kind == REAL else 0
    numbers = None if inputs.arcs is None else np.arange(len(inputs.arcs), dtype=np.int32)
    for first in range(0, min(_HUBS, len(hubs)), RELAX_LANES):
        turned = inputs._replace(forward=inputs.backward, backward=inputs.forward)
        searches = [Relaxation(it) for it in ([inputs] if symmetric else [inputs, turned])]
        for search in searches:
            search.budget = budget
            if not search.trial(hubs[first : first + RELAX_LANES]):
                return None
        is_long = np.zeros(len(inputs.forward.heads), np.uint8)
        mark_long_arcs(searches[-1], searches[0], margin, is_long)
        if is_long.mean() < _FEW_DROPPED and not FORCED.method:
            break
        numbers = None if numbers is None else numbers[is_long == 0]
        inputs = _on_arcs(inputs, inputs.forward.with_arcs(is_long == 0), symmetric, numbers)
    return inputs


def _on_arcs(inputs: Relaxing, forward: Csr, symmetric: bool, numbers: Array | None) -> Relaxing:
    """`numbers` are those that the arcs have in the plan, if they are scored."""
    if numbers is None:
        return inputs._replace(forward=forward, backward=forward if symmetric else reversed_graph(forward))
    turned, origin = transpose(forward)
    return inputs._replace(
        forward=forward, backward=turned.weighted_like(forward, origin), arcs=numbers[origin]
    )
