"""Which reductions hold for which question. Whether one that holds also pays is decided where it is used."""

from typing import NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs


class Rules(NamedTuple):
    blocks: bool  # solve each biconnected block apart, if every arc lies on a cycle
    pendants: bool  # fold a vertex of a directed graph that has one arc into its neighbour
    twins: bool  # search from one of several vertices of a block with the same neighbours
    halving: bool  # count a pair and its way back in one search


def rules_for(pairs: Pairs) -> Rules:
    """Searching back from the targets, as `Pairs.reversed` does, holds for every question."""
    # The first three forget how far a source or target lies behind the vertex that stands for it.
    ignores_distance = pairs.cutoff is None and pairs.pair_weights is None
    # The two arcs of an edge share one flow, so each must deserve half of it.
    arcs_are_alike = not (pairs.edges and pairs.directed) or np.array_equal(
        pairs.source_weights, pairs.target_weights
    )
    return Rules(
        blocks=ignores_distance,
        pendants=ignores_distance and not (pairs.endpoints or pairs.edges or pairs.symmetric),
        twins=ignores_distance and pairs.symmetric and pairs.csr.weights is None and not pairs.edges,
        halving=pairs.symmetric
        and arcs_are_alike
        and (not pairs.pair_weights or pairs.pair_weights.is_symmetric),
    )
