"""Directed graphs: a vertex whose only arc leads out, or in, needs no place in the searches."""

from dataclasses import replace

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction, Terms, unreduced
from mpigraph.core.rearrange import group_arcs


def fold_pendants(pairs: Pairs) -> Reduction:
    csr, whole = pairs.csr, unreduced(pairs)
    n, tails = csr.vertices, csr.tails()
    outgoing, incoming = csr.degrees(), np.bincount(csr.heads, minlength=n)
    is_pendant = outgoing + incoming == 1
    feeds = is_pendant[tails] & ~is_pendant[csr.heads]
    drains = is_pendant[csr.heads] & ~is_pendant[tails]
    # A pendant target is reached by whoever reaches its neighbour, and always through that neighbour.
    arrival = np.bincount(tails[drains], whole.graph.demand[csr.heads[drains]], n).astype(np.float64)
    # A pendant source sees what its neighbour sees, and all of it through that neighbour.
    searched_from = np.arange(n)
    searched_from[tails[feeds]] = csr.heads[feeds]
    vertex = searched_from[whole.units.name]
    is_folded = vertex != whole.units.name
    folded = np.flatnonzero(is_folded)
    kept = ~(is_pendant[tails] | is_pendant[csr.heads])
    core, arcs = group_arcs(n, tails[kept], csr.heads[kept])
    core = core.weighted_like(csr, np.flatnonzero(kept)[arcs])
    return replace(
        whole,
        graph=replace(whole.graph, csr=core, demand=whole.graph.demand + arrival, arrival=arrival),
        units=replace(whole.units, vertex=vertex, credit=whole.units.weight * is_folded),
        terms=Terms(
            unit=folded, slot=vertex[folded], value=whole.units.weight[folded] * arrival[vertex[folded]]
        ),
    )
