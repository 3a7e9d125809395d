"""A shortest path crosses each biconnected block by a shortest path, so blocks are solved apart."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.block_weights import crossing_pairs, weights_behind
from mpigraph.brandes.reduce.reduction import Reduction, Units
from mpigraph.core.csr import Array
from mpigraph.core.parts.biconnected import Blocks, split_blocks
from mpigraph.core.rearrange import breadth_first, group_arcs, in_degrees, transpose
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import Network


@kept
def has_a_way_back(network: Network) -> bool:
    """Whether every arc lies on a cycle, as on a road map. Then all behind a cut vertex reach it."""
    csr = network.csr
    if network.has_ways_back or not np.array_equal(csr.degrees() > 0, in_degrees(csr) > 0):
        return network.has_ways_back
    starts = np.arange(csr.num_vertices, dtype=np.int32)
    forward, backward = (breadth_first(arcs, starts)[2] for arcs in (csr, transpose(csr, False)[0]))
    return np.array_equal(forward, backward) and np.array_equal(forward[csr.tails()], forward[csr.heads])


@kept
def _blocks_apart(network: Network) -> tuple[Blocks, Network, Array]:
    """The blocks side by side, with a copy of a cut vertex in each; and each copy's first arc."""
    both_ways = network.csr
    if not network.is_two_way:
        ends = [both_ways.tails(), both_ways.heads]
        both_ways, _ = group_arcs(both_ways.num_vertices, np.concatenate(ends), np.concatenate(ends[::-1]))
    blocks = split_blocks(network.csr, both_ways)
    csr, arcs = group_arcs(len(blocks.vertex), blocks.arc_tail, blocks.arc_head)
    first_arc = arcs.take(csr.offsets[:-1], mode="clip") if len(arcs) else csr.offsets[:-1]
    return blocks, network.derived(csr, blocks.vertex, arcs, has_ways_back=True), first_arc


def split_into_blocks(pairs: Pairs) -> Reduction:
    blocks, apart, names = _blocks_apart(pairs.lengths.network)
    sources, sources_ahead = weights_behind(blocks, pairs.source_weights)
    targets, targets_ahead = weights_behind(blocks, pairs.target_weights)
    ways_in = np.flatnonzero((sources > 0) & (apart.csr.degrees() > 0))
    none = np.zeros(len(blocks.vertex))
    split = Reduction(
        lengths=pairs.lengths.on(apart),
        copies=None,
        target_weights=targets,
        arrival_weights=None,
        units=Units(
            "blocks", names[ways_in], ways_in, weight=sources[ways_in], endpoint_weights=none[ways_in]
        ),
        names=names,
        origin=apart.origin,
    )
    if pairs.edges:
        return split
    n = pairs.csr.num_vertices
    crossing, other_sources, other_targets = crossing_pairs(blocks.vertex, sources_ahead, targets_ahead, n)
    if pairs.endpoints:
        crossing += pairs.source_weights * other_targets + pairs.target_weights * other_sources
    return replace(split, between_blocks=crossing)
