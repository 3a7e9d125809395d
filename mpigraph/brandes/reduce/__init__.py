"""Shrinks the graph that the kernels search, with no change to the answer."""

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.blocks import has_a_way_back, split_into_blocks
from mpigraph.brandes.reduce.pendants import fold_pendants
from mpigraph.brandes.reduce.reduction import Reduction, unreduced
from mpigraph.brandes.reduce.rules import Rules
from mpigraph.core.csr import Csr
from mpigraph.engine import costs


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
