"""Shrinks the graph that the kernels search, with no change to the answer."""

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.blocks import has_a_way_back, split_into_blocks
from mpigraph.brandes.reduce.pendants import fold_pendants
from mpigraph.brandes.reduce.reduction import Reduction, unreduced


def reduce(pairs: Pairs, by_block: bool | None = None) -> Reduction:
    """A smaller, exact form. A resumed job passes the kind of unit that its checkpoint has."""
    if by_block is None:
        by_block = pairs.cutoff is None and (pairs.symmetric or has_a_way_back(pairs.csr))
    if by_block:
        return split_into_blocks(pairs)
    if pairs.cutoff is None and not pairs.endpoints and not pairs.edges:
        return fold_pendants(pairs)
    return unreduced(pairs)
