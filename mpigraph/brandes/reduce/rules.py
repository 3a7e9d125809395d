"""Which reductions hold for which question. Whether one that holds also pays is decided where it is used."""

from typing import NamedTuple

from mpigraph.brandes.pairs import Pairs


class Rules(NamedTuple):
    blocks: bool  # solve each biconnected block apart, if every arc lies on a cycle
    pendants: bool  # fold a vertex of a directed graph that has one arc into its neighbour
    twins: bool  # search from one of several vertices of a block with the same neighbours
    halving: bool  # count a pair and its way back in one search
    classes: bool  # let one lane of a sweep serve the sources that have the same paths in a district


def rules_for(pairs: Pairs) -> Rules:
    """Searching back from the targets, as `Pairs.reversed` does, holds for every question."""
    # All but halving forget how far a source or target lies behind the one that stands for it.
    ignores_distance = pairs.cutoff is None and pairs.pair_weights is None
    # The two arcs of an edge share one flow, so each must deserve half of it.
    arcs_are_alike = not (pairs.edges and pairs.directed) or pairs.ends_weigh_alike
    return Rules(
        blocks=ignores_distance,
        pendants=ignores_distance and not (pairs.endpoints or pairs.edges or pairs.symmetric),
        twins=ignores_distance and pairs.symmetric and pairs.csr.weights is None and not pairs.edges,
        halving=pairs.symmetric
        and arcs_are_alike
        and (not pairs.pair_weights or pairs.pair_weights.is_symmetric),
        classes=ignores_distance,
    )
