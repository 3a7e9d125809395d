"""Directed graphs: a vertex whose only arc leads out, or in, needs no place in the searches."""

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction, Terms, unreduced
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import in_degrees, inverse
from mpigraph.engine.keeping import kept
from mpigraph.engine.network import Network


@kept
def _without_pendants(network: Network) -> tuple[Array, Network]:
    is_pendant = network.csr.degrees() + in_degrees(network.csr) == 1
    return is_pendant, network.in_order(np.flatnonzero(~is_pendant).astype(np.int32))


def fold_pendants(pairs: Pairs) -> Reduction:
    csr, units, n = pairs.csr, unreduced(pairs).units, pairs.csr.num_vertices
    is_pendant, rest = _without_pendants(pairs.lengths.network)
    kept_vertices = rest.origin.carried(np.arange(n))
    # A pendant target is reached by whoever reaches its neighbour, and always through that neighbour.
    drains = np.flatnonzero(is_pendant.take(csr.heads))
    tails = np.searchsorted(csr.offsets, drains, side="right") - 1
    drained = np.bincount(tails, pairs.target_weights[csr.heads[drains]], n)
    arrival_weights = drained[kept_vertices].astype(np.float64)

    # A pendant source sees what its neighbour sees, and all of it through that neighbour.
    searched_from, feeds = np.arange(n), np.flatnonzero(is_pendant & (csr.degrees() == 1))
    searched_from[feeds] = csr.heads[csr.offsets[feeds]]
    vertex = inverse(kept_vertices, n)[searched_from[units.name]]
    is_folded = searched_from[units.name] != units.name
    folded = np.flatnonzero(is_folded & (vertex >= 0))
    return Reduction(
        lengths=pairs.lengths.on(rest),
        copies=None,
        target_weights=pairs.target_weights[kept_vertices] + arrival_weights,
        arrival_weights=arrival_weights,
        units=units._replace(vertex=vertex, endpoint_weights=units.weight * is_folded),
        names=kept_vertices,
        origin=rest.origin,
        terms=Terms(folded, vertex[folded], units.weight[folded] * arrival_weights[vertex[folded]]),
    )
