"""Lays a reduction out for the sweep, if that pays."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpigraph.brandes.kernels.inputs import Batches, Sweep
from mpigraph.brandes.kernels.links import Search
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction
from mpigraph.core.csr import Array
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.hierarchy.choice import Searches, spare_bytes, tree_if_it_pays, visit_steps
from mpigraph.hierarchy.shortcuts import LANES, hierarchy_of
from mpigraph.hierarchy.tree import Tree, tree_of
from mpigraph.hierarchy.unpacking import contents_of

_SOURCES_A_PROBE = 64
_MOST_PROBES = 12
_CHUNKS_WANTED = 64


class Halving(NamedTuple):
    """What a checkpoint leaves open."""

    is_allowed: bool = True
    order: Array | None = None  # the names of the units, if some are done that way


def sweep_batches(
    reduction: Reduction, pairs: Pairs, component: Array, halving: Halving, pulse: Pulse
) -> tuple[Reduction, Batches] | None:
    graph, units = reduction.graph, reduction.units
    if not len(reduction.sources()):
        return None
    has_cutoff = graph.cutoff is not None
    is_halved = halving.is_allowed and pairs.symmetric and _is_balanced(reduction)
    searches = _searches(reduction, pairs, component)._replace(is_halved=is_halved)
    tree: Tree | None
    if halving.order is not None:
        order = units.vertex[np.argsort(units.name)][np.searchsorted(np.sort(units.name), halving.order)]
        tree = tree_of(graph.csr, True, pulse, 0, order.astype(np.int32))
    elif not (tree := tree_if_it_pays(graph.csr, pairs.symmetric, has_cutoff, searches, pulse)):
        return None
    is_mirrored = pairs.symmetric and (is_halved or not (pairs.edges and pairs.directed))
    reduction = reduction.renumbered(tree.elimination.order)
    graph, sources = reduction.graph, reduction.sources()
    ones, bounds = np.ones(len(sources)), np.r_[0 : len(sources) : LANES, len(sources)]
    alone = Batches(
        graph=graph, sources=sources, weight=ones, credit=ones, lanes=1, bounds=bounds, is_halved=is_halved
    )
    try:
        hierarchy = hierarchy_of(graph.csr, tree, is_mirrored, graph.cutoff, pulse)
        contents = contents_of(hierarchy, graph.csr, pulse, spare_bytes(graph.csr) // 12)
    except OverBudget:
        return None if halving.order is None else (reduction, alone)  # the saved work needs that order
    batches = replace(alone, lanes=LANES, sweep=Sweep(hierarchy, contents))
    return reduction, replace(batches, bounds=_chunks(batches, 3 * searches.reach if has_cutoff else np.inf))


def _searches(reduction: Reduction, pairs: Pairs, component: Array) -> Searches:
    graph, sources = reduction.graph, reduction.sources()
    if len(sources) < _SOURCES_A_PROBE:  # too few to repay any preparation
        return Searches(len(sources), graph.csr.vertices, 0)
    if graph.cutoff is None and (pairs.symmetric or reduction.units.kind == "blocks"):
        reach, arcs = (
            np.bincount(component, by)[component[sources]].mean() for by in (None, graph.csr.degrees())
        )
    else:
        search, probes = Search(graph), min(len(sources) // _SOURCES_A_PROBE, _MOST_PROBES)
        spread = sources[(2 * np.arange(probes) + 1) * len(sources) // (2 * probes)]
        reach, arcs = np.mean([search.reach_of(source) for source in spread], axis=0)
    steps = 5 * reach + 0.5 * arcs if graph.csr.weights is None else 30 * reach + 1.2 * arcs
    return Searches(len(sources), float(reach), float(steps) * len(sources))


def _is_balanced(reduction: Reduction) -> bool:
    """Whether every vertex is a source, and the pair (s, t) weighs as much as (t, s)."""
    graph, units = reduction.graph, reduction.units
    is_used = units.vertex >= 0
    is_all = np.array_equal(np.sort(units.vertex[is_used]), np.arange(graph.csr.vertices))
    return is_all and np.array_equal(units.weight[is_used], graph.demand[units.vertex[is_used]])


def _chunks(batches: Batches, most_swept: float) -> Array:
    """Each chunk unpacks all the shortcuts once, so it takes several batches to make that cheap."""
    assert batches.sweep
    (hierarchy, contents), sources, csr = batches.sweep, batches.sources, batches.graph.csr
    n, has_lengths = csr.vertices, csr.weights is not None
    firsts = np.arange(0, len(sources), LANES)
    roots = np.flatnonzero(hierarchy.depth == 0)
    root = roots[np.searchsorted(roots, sources[firsts])]
    swept = np.minimum(root - sources[firsts] if batches.is_halved else hierarchy.size[root], most_swept)
    falling = hierarchy.falling[-1] - hierarchy.falling[0]
    cost = (swept + 2 * hierarchy.depth[sources[firsts]] + LANES) * visit_steps(falling / n, has_lengths)
    to_unpack = 2 * len(contents.triangles) + 6 * n + 30_000
    size = np.clip(cost.sum() / _CHUNKS_WANTED, 12 * to_unpack, 30 * to_unpack)
    size = cost.sum() / (2 * np.ceil(cost.sum() / size / 2))  # an even number of equal chunks
    labels = (np.cumsum(cost) - cost) // size
    return np.append(firsts[np.diff(labels, prepend=-1) > 0], len(sources))
