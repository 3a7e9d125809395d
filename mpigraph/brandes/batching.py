"""Lays a reduction out for the kernels: vertex order, batches, the choice of kernel, and chunks.

All of it depends on the graph and the options alone, never on the team, the CPU or a timing. That is why the
result is the same bytes for any number of workers, and after a resume.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpigraph.brandes.grouping import group_sources
from mpigraph.brandes.kernels.inputs import Batches
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce import ARCS_BEYOND_THE_CACHE
from mpigraph.brandes.reduce.reduction import Reduction, Units
from mpigraph.brandes.reduce.twins import merge_twins
from mpigraph.brandes.sweeping import Halving, sweep_batches
from mpigraph.brandes.thinning import thinned
from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.pulse import Pulse
from mpigraph.core.rearrange import around_hubs

_MOST_VERTICES = {32: 1 << 21, 16: 1 << 22}  # by lanes; keeps a worker's rows within a few GB
_BATCHES_WORTH_GROUPING = 8
_SHALLOW = 8  # the median depth up to which a batch pays even if its sources lie far apart
_SMALL_WORLD = 6
_LANES_WORTH_A_VISIT = 4.5  # a visit costs as much as this many in the one-source kernel
_VERTEX_COST = 8.0  # in arcs
_CHUNK_COST = 1 << 18  # in arcs searched; a few milliseconds
_CHUNKS_WANTED = 64
_MOST_CHUNKS = 1 << 20


class _Layout(NamedTuple):
    reduction: Reduction
    depth: Array  # by vertex: hops from its hub
    component: Array
    is_small_world: bool  # by hops, most of the work is near a hub: lanes keep in step, and fill is dense


def make_batches(
    reduction: Reduction, pairs: Pairs, halving: Halving, pulse: Pulse
) -> tuple[Reduction, Batches]:
    """The reduction in the vertex order of its batches, and those."""
    by_hops = pairs.csr.weights is None
    has_twins = by_hops and pairs.symmetric and reduction.units.kind == "blocks" and not pairs.edges
    layout = _around_hubs(merge_twins(reduction) if has_twins else reduction)
    if halving.order is not None or not layout.is_small_world:
        apart = _around_hubs(reduction) if has_twins else layout
        if swept := sweep_batches(apart.reduction, pairs, apart.component, halving, pulse):
            return swept
    return layout.reduction, _search_batches(layout, pairs.symmetric)


def _around_hubs(reduction: Reduction) -> _Layout:
    csr = reduction.graph.csr
    needed = (degrees := csr.degrees()) > 0
    needed[reduction.terms.slot] = True
    order, depth, component = around_hubs(csr, np.flatnonzero(needed))
    work = np.bincount(component[order])[component[order]]
    is_small_world = csr.weights is None and bool(2 * work[depth[order] <= _SMALL_WORLD].sum() > work.sum())
    if is_small_world and len(csr.heads) <= ARCS_BEYOND_THE_CACHE:
        # No order makes neighbours near here. This one makes successive loops alike, and so predictable.
        order = order[np.lexsort((-degrees[order], component[order]))]
    return _Layout(reduction.renumbered(order), depth[order], component[order], is_small_world)


def _search_batches(layout: _Layout, symmetric: bool) -> Batches:
    reduction, depth, component, _ = layout
    graph, sources = reduction.graph, reduction.sources()
    degrees = graph.csr.degrees()
    # What a search may have to read: its block, or all of a directed graph.
    if symmetric or reduction.units.kind == "blocks":
        cost = np.bincount(component, degrees + _VERTEX_COST)[component]
    else:
        cost = np.full(graph.csr.vertices, len(graph.csr.heads) + _VERTEX_COST * graph.csr.vertices)
    ones = np.ones(len(sources))
    batches = Batches(
        graph=graph, sources=sources, weight=ones, credit=ones, lanes=1, bounds=np.zeros(1, int)
    )
    if graph.csr.weights is None and len(sources) > 2:
        batches = _in_lanes_if_it_pays(batches, symmetric, cost, depth)
    if batches.lanes > 1 and not graph.edges and len(graph.csr.heads) <= ARCS_BEYOND_THE_CACHE:
        batches = replace(batches, thinned=thinned(graph))
    if graph.cutoff is not None and batches.lanes == 1:  # a search may read far less
        cost = np.minimum(cost, _CHUNK_COST // 2)
    return replace(batches, bounds=_chunks(cost[batches.sources], batches.lanes))


def serving(batches: Batches, units: Units) -> Batches:
    """The batches with the weights of these units. Chunks that lose no unit stay exactly as they are."""
    weight, credit = (
        np.bincount(units.vertex + 1, values, batches.graph.csr.vertices + 1)[batches.sources + 1].astype(
            float
        )
        for values in (units.weight, units.credit)
    )
    is_left = weight > 0
    bounds = np.concatenate([[0], np.cumsum(is_left)])[batches.bounds]
    return replace(
        batches,
        sources=batches.sources[is_left],
        weight=weight[is_left],
        credit=credit[is_left],
        bounds=bounds[np.diff(bounds, prepend=-1) > 0],
    )


def _in_lanes_if_it_pays(alone: Batches, symmetric: bool, cost: Array, depth: Array) -> Batches:
    csr = alone.graph.csr
    lanes = next((lanes for lanes, most in _MOST_VERTICES.items() if csr.vertices <= most), 1)
    if lanes == 1:
        return alone
    batched, is_large = replace(alone, lanes=lanes), len(csr.heads) > ARCS_BEYOND_THE_CACHE
    batches = len(alone.sources) // lanes
    is_shallow = 2 * np.count_nonzero(depth <= _SHALLOW) > len(depth)
    # In a large small world, the order of a search from the hub groups the sources as well as landmarks do.
    if batches < _BATCHES_WORTH_GROUPING or (
        is_large and is_shallow and symmetric and alone.graph.cutoff is None
    ):
        return batched if is_shallow else alone
    is_bipartite = symmetric and _is_bipartite(csr, depth)
    sources = alone.sources[group_sources(csr, symmetric, is_bipartite, alone.sources, lanes)]
    batched = replace(batched, sources=sources)
    if is_shallow and symmetric and alone.graph.cutoff is None:
        return batched

    # Search a few batches, spread evenly over the work, and count how well their lanes keep in step.
    levels = vector_kernel("mpigraph.brandes.kernels.hop_levels").Levels(batched)
    work = np.cumsum(cost[sources[: batches * lanes : lanes]])
    visits = single_visits = 0
    for share in (0.375, 0.875, 0.125, 0.625)[: batches // _BATCHES_WORTH_GROUPING]:
        first = np.searchsorted(work, work[-1] * share) * lanes
        together, apart = levels.probe(sources[first : first + lanes])
        visits, single_visits = visits + together, single_visits + apart
        if single_visits > 2 * _LANES_WORTH_A_VISIT * visits:
            break
    return alone if single_visits < _LANES_WORTH_A_VISIT * visits else batched


def _is_bipartite(csr: Csr, depth: Array) -> bool:
    """Whether no edge stays within a level. In most graphs the first few show one."""
    return all(
        (depth[csr.heads[: csr.offsets[rows]]] != np.repeat(depth[:rows], csr.degrees()[:rows])).all()
        for rows in (min(8, csr.vertices), csr.vertices)
    )


def _chunks(cost: Array, lanes: int) -> Array:
    """Whole batches, as few to a chunk as make its Python call and its sums cheap."""
    firsts = np.arange(0, len(cost), lanes)
    work = np.cumsum(cost[firsts]) - cost[firsts]
    size = (
        np.clip(cost[firsts].sum() / _CHUNKS_WANTED, _CHUNK_COST, 4 * _CHUNK_COST)
        if lanes > 1
        else 8 * _CHUNK_COST
    )
    labels = work // max(size, cost[firsts].sum() / _MOST_CHUNKS)
    return np.append(firsts[np.diff(labels, prepend=-1) > 0], len(cost))
