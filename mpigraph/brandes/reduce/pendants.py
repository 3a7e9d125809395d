"""Directed graphs: a vertex whose only arc leads out, or in, needs no place in the searches."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction, Terms, unreduced
from mpigraph.core.rearrange import in_degrees


def fold_pendants(pairs: Pairs) -> Reduction:
    csr, whole = pairs.csr, unreduced(pairs)
    n, outgoing = csr.vertices, csr.degrees()
    is_pendant = outgoing + in_degrees(csr) == 1
    # A pendant target is reached by whoever reaches its neighbour, and always through that neighbour.
    drains = np.flatnonzero(is_pendant.take(csr.heads))
    tails = np.searchsorted(csr.offsets, drains, side="right") - 1
    arrival = np.bincount(tails, whole.graph.demand[csr.heads[drains]], n).astype(np.float64)
    # A pendant source sees what its neighbour sees, and all of it through that neighbour.
    searched_from, feeds = np.arange(n), np.flatnonzero(is_pendant & (outgoing == 1))
    searched_from[feeds] = csr.heads[csr.offsets[feeds]]
    vertex = searched_from[whole.units.name]
    is_folded = vertex != whole.units.name
    folded = np.flatnonzero(is_folded & ~is_pendant[vertex])
    return replace(
        whole,
        graph=replace(whole.graph, demand=whole.graph.demand + arrival, arrival=arrival),
        units=replace(whole.units, vertex=vertex, credit=whole.units.weight * is_folded),
        terms=Terms(
            unit=folded, slot=vertex[folded], value=whole.units.weight[folded] * arrival[vertex[folded]]
        ),
    ).renumbered(np.flatnonzero(~is_pendant).astype(np.int32))
