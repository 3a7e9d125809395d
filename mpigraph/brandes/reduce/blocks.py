"""A shortest path crosses each biconnected block by a shortest path, so blocks are solved apart."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.kernels.inputs import SearchGraph
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.block_weights import crossing_pairs, weights_behind
from mpigraph.brandes.reduce.reduction import Reduction, Units
from mpigraph.core.biconnected import split_blocks
from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import breadth_first, group_arcs, in_degrees, transpose


def has_a_way_back(csr: Csr) -> bool:
    """Whether every arc lies on a cycle, as on a road map. Then all behind a cut vertex reach it."""
    if not np.array_equal(csr.degrees() > 0, in_degrees(csr) > 0):
        return False
    starts = np.arange(csr.vertices, dtype=np.int32)
    forward, backward = (breadth_first(arcs, starts)[2] for arcs in (csr, transpose(csr, False)[0]))
    return np.array_equal(forward, backward) and np.array_equal(forward[csr.tails()], forward[csr.heads])


def split_into_blocks(pairs: Pairs) -> Reduction:
    both_ways = pairs.csr
    if not pairs.symmetric:
        ends = [both_ways.tails(), both_ways.heads]
        both_ways, _ = group_arcs(both_ways.vertices, np.concatenate(ends), np.concatenate(ends[::-1]))
    blocks = split_blocks(pairs.csr, both_ways)
    csr, arcs = group_arcs(len(blocks.vertex), blocks.arc_tail, blocks.arc_head)
    sources, sources_ahead = weights_behind(blocks, pairs.supply)
    targets, targets_ahead = weights_behind(blocks, pairs.demand)
    ways_in = np.flatnonzero((sources > 0) & (csr.degrees() > 0))
    none = np.zeros(csr.vertices)
    names, weight = (
        arcs.take(csr.offsets[:-1], mode="clip") if len(arcs) else csr.offsets[:-1],
        sources[ways_in],
    )
    units = Units(kind="blocks", name=names[ways_in], vertex=ways_in, weight=weight, credit=none[ways_in])
    graph = SearchGraph(
        csr=csr.weighted_like(pairs.csr, arcs),
        copies=none + 1,
        demand=targets,
        arrival=none,
        cutoff=None,
        edges=pairs.edges,
    )
    place = arcs if pairs.edges else blocks.vertex
    split = Reduction(graph=graph, units=units, names=names, place=place, slot=np.arange(len(place)))
    if pairs.edges:
        return split

    crossing, other_sources, other_targets = crossing_pairs(
        blocks.vertex, sources_ahead, targets_ahead, pairs.csr.vertices
    )
    if pairs.endpoints:
        crossing += pairs.supply * other_targets + pairs.demand * other_sources
    return replace(split, between_blocks=crossing)
