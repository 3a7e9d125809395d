"""The elimination tree of a graph, in postorder. It tells what shortcuts would cost before any is built."""

from dataclasses import dataclass

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.core.rearrange import both_ways
from mpigraph.hierarchy.degree import shallow_order
from mpigraph.hierarchy.fill import Elimination, depths_and_sizes, eliminate, in_postorder


@dataclass(frozen=True, eq=False)
class Tree:
    """A forest, really. Arrays are by position in the order."""

    elimination: Elimination
    depth: Array  # 0 at a root
    size: Array  # the subtree of v is the positions v - size + 1 to v

    @property
    def height(self) -> int:
        return int(self.depth.max(initial=0)) + 1

    @property
    def edges(self) -> int:
        """Of the filled graph."""
        return int(self.elimination.later.sum())

    @property
    def triangles(self) -> float:
        return float(np.square(self.elimination.later, dtype=np.float64).sum()) / 2

    def bytes_to_build(self, symmetric: bool) -> int:
        return 8 * self.height**2 + (13 if symmetric else 21) * self.edges


def tree_of(
    csr: Csr, symmetric: bool, interrupts: InterruptCheck, most_edges: int, order: Array | None = None
) -> Tree:
    """Raises OverBudget as soon as the filled graph is known to have more than `most_edges`."""
    pattern = Csr(csr.offsets, csr.heads) if symmetric else both_ways(csr)
    if order is None:
        order = shallow_order(pattern, interrupts, most_edges)
    elimination = in_postorder(eliminate(pattern, order))
    return Tree(elimination, *depths_and_sizes(elimination.parent))
