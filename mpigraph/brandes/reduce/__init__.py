"""Shrinks the graph that the kernels search, with no change to the answer."""

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.blocks import has_a_way_back, split_into_blocks
from mpigraph.brandes.reduce.pendants import fold_pendants
from mpigraph.brandes.reduce.reduction import Reduction, unreduced
from mpigraph.core.csr import Csr

ARCS_BEYOND_THE_CACHE = 1 << 22


def reduce(pairs: Pairs, by_block: bool | None = None) -> Reduction:
    """A smaller, exact form. A resumed job passes the kind of unit that its checkpoint has."""
    is_needless = _has_little_to_shed(pairs.csr)
    if by_block is None:
        by_block = not is_needless and pairs.cutoff is None and (pairs.symmetric or has_a_way_back(pairs.csr))
    if by_block:
        return split_into_blocks(pairs)
    if pairs.cutoff is None and not (is_needless or pairs.endpoints or pairs.edges or pairs.symmetric):
        return fold_pendants(pairs)
    return unreduced(pairs)


def _has_little_to_shed(csr: Csr) -> bool:
    """Cut vertices and twins come with vertices of low degree. Looking for them holds up all ranks."""
    return len(csr.heads) > ARCS_BEYOND_THE_CACHE and 100 * int(np.sum(csr.degrees() <= 2)) < csr.vertices
