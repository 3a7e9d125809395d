"""Lays a reduction out for the sweep, if that pays."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mpigraph.brandes.kernels.inputs import Batches, Sweep
from mpigraph.brandes.kernels.links import Search
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction, Units
from mpigraph.core.csr import Array
from mpigraph.core.pulse import OverBudget, Pulse
from mpigraph.hierarchy.choice import (
    Searches,
    probed_sources,
    search_steps,
    spare_bytes,
    tree_if_it_pays,
    visit_steps,
)
from mpigraph.hierarchy.shortcuts import LANES, hierarchy_of
from mpigraph.hierarchy.tree import Tree, tree_of
from mpigraph.hierarchy.unpacking import contents_of

_SOURCES_WORTH_HALVING = 0.6  # of the vertices
_CHUNKS_WANTED = 64


class Halving(NamedTuple):
    """What a checkpoint leaves open."""

    is_allowed: bool = True
    order: Array | None = None  # the names of the units, if some are done that way


def sweep_batches(
    reduction: Reduction, pairs: Pairs, component: Array, halving: Halving, pulse: Pulse
) -> tuple[Reduction, Batches] | None:
    graph, sources = reduction.graph, reduction.sources()
    if not len(sources):
        return None
    has_cutoff = graph.cutoff is not None
    is_halved = halving.order is not None or (halving.is_allowed and _can_halve(reduction, pairs))
    searches = _searches(reduction, pairs, component)._replace(is_halved=is_halved)
    tree: Tree | None
    if halving.order is not None:
        by_name = np.argsort(reduction.names).astype(np.int32)
        order = by_name[np.searchsorted(reduction.names[by_name], halving.order)]
        tree = tree_of(graph.csr, True, pulse, 0, order)
    elif not (tree := tree_if_it_pays(graph.csr, pairs.symmetric, has_cutoff, searches, pulse)):
        return None
    is_mirrored = pairs.symmetric and (is_halved or not (pairs.edges and pairs.directed))
    reduction, supply = reduction.renumbered(tree.elimination.order), None
    if is_halved:
        reduction, supply = _halved(reduction, pairs), _supply(reduction)
    graph, sources = reduction.graph, reduction.sources()
    ones, bounds = np.ones(len(sources)), np.r_[0 : len(sources) : LANES, len(sources)]
    alone = Batches(
        graph=graph, sources=sources, weight=ones, credit=ones, lanes=1, bounds=bounds, supply=supply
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
    if not len(probes := probed_sources(sources)):
        return Searches(len(sources), graph.csr.vertices, 0)
    if graph.cutoff is None and (pairs.symmetric or reduction.units.kind == "blocks"):
        reach, arcs = (
            np.bincount(component, by)[component[sources]].mean() for by in (None, graph.csr.degrees())
        )
    else:
        reach, arcs = np.mean(list(map(Search(graph).reach_of, probes)), axis=0)
    steps = search_steps(float(reach), float(arcs), graph.csr.weights is not None)
    return Searches(len(sources), float(reach), steps * len(sources))


def _can_halve(reduction: Reduction, pairs: Pairs) -> bool:
    """Every vertex must then be swept from. The two arcs of a directed graph's edge get the same flow."""
    if (
        not pairs.symmetric
        or len(reduction.sources()) < _SOURCES_WORTH_HALVING * reduction.graph.csr.vertices
    ):
        return False
    return not (pairs.edges and pairs.directed) or np.array_equal(_supply(reduction), reduction.graph.demand)


def _supply(reduction: Reduction) -> Array:
    units = reduction.units
    return np.bincount(units.vertex + 1, units.weight, reduction.graph.csr.vertices + 1)[1:]


def _halved(reduction: Reduction, pairs: Pairs) -> Reduction:
    """With a unit for each vertex."""
    kind, ones = reduction.units.kind, np.ones(reduction.graph.csr.vertices)
    credit = ones * (pairs.endpoints and kind == "sources")
    units = Units(kind=kind, name=reduction.names, vertex=np.arange(len(ones)), weight=ones, credit=credit)
    return replace(reduction, units=units)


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
