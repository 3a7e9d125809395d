"""Shrinks the graph that the kernels search, with no change to the answer: which reductions hold, and pay."""

from typing import NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.blocks import has_a_way_back, split_into_blocks
from mpigraph.brandes.reduce.pendants import fold_pendants
from mpigraph.brandes.reduce.reduction import Reduction, unreduced
from mpigraph.core.csr import Csr
from mpigraph.engine import costs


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


def reduce(pairs: Pairs, rules: Rules, units: str | None = None) -> Reduction:
    """A smaller, exact form. A resumed job passes the kind of unit that its checkpoint has."""
    pays = not _has_little_to_shed(pairs.csr)
    if units == "blocks" or (not units and pays and rules.blocks and has_a_way_back(pairs.lengths.network)):
        return split_into_blocks(pairs)
    return fold_pendants(pairs) if pays and rules.pendants else unreduced(pairs)


def _has_little_to_shed(csr: Csr) -> bool:
    """Cut vertices and twins come with vertices of low degree. Looking for them holds up all ranks."""
    return (
        len(csr.heads) > costs.ARCS_BEYOND_THE_CACHE
        and 100 * int(np.sum(csr.degrees() <= 2)) < csr.num_vertices
    )
