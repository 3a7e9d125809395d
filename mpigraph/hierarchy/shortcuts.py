"""The hierarchy: a graph's shortcuts, laid out for a sweep.

Every shortest path is exactly one run of shortcuts that rises through the order and then falls.
"""

from dataclasses import dataclass

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.core.lengths import longest_path
from mpigraph.core.rearrange import reversed_graph
from mpigraph.hierarchy.fill import filled_graph
from mpigraph.hierarchy.lengths import longest_run, no_path, shortcut_lengths
from mpigraph.hierarchy.tree import Tree

LANES = 64  # sources in a sweep
SHORT, LONG, REAL = range(3)  # the kinds of distance in lanes.h
_LONGEST_SHORT = 1 << 29
_LONGEST_LONG = 1 << 61
_LONGEST_REAL = 1e300
FINEST_SHARE = 2.0**-39  # of the longest distance; a shorter double could tie with no arc at all


@dataclass(frozen=True, eq=False, kw_only=True)
class Hierarchy:
    """Vertices are numbered in postorder. A shortcut is listed at its earlier end."""

    parent: Array
    depth: Array
    size: Array
    rising: Array  # offsets, by vertex, into the arrays of shortcuts
    falling: Array  # the same offsets if one shortcut serves both ways
    upper: Array  # int32: a shortcut's later end
    upper_depth: Array
    length: Array  # int64: a whole number, or the bits of a double
    kind: int
    limit: int  # the longest distance that counts, in the same form
    farthest: float  # no distance that counts is longer
    borders: Csr | None  # under a cutoff: the depths of each subtree's neighbours

    @property
    def is_mirrored(self) -> bool:
        return bool(self.rising[0] == self.falling[0] and self.rising[-1] == self.falling[-1])

    @property
    def height(self) -> int:
        return int(self.depth.max(initial=0)) + 1


def kind_of_row(is_real: bool, farthest: float) -> int | None:
    """None if no lanes can tell such a distance from no path at all."""
    if is_real:
        return REAL if farthest < _LONGEST_REAL else None
    return SHORT if farthest < _LONGEST_SHORT else LONG if farthest < _LONGEST_LONG else None


def fits_in_lanes(csr: Csr) -> bool:
    return (
        kind_of_row(csr.weights is not None and csr.weights.dtype.kind == "f", longest_path(csr)) is not None
    )


def hierarchy_of(
    csr: Csr, tree: Tree, mirrored: bool, cutoff: float | None, interrupts: InterruptCheck
) -> Hierarchy:
    """`csr` is in the tree's order."""
    csr = csr.with_weights_or_ones()
    assert csr.weights is not None
    sides = [csr] if mirrored else [csr, reversed_graph(csr)]
    filled = filled_graph(tree.elimination)[0]
    lengths = shortcut_lengths(sides, filled, tree.depth, interrupts).reshape(-1)
    is_real, longest = csr.weights.dtype == np.float64, longest_path(csr) * (1 + 1e-9)
    farthest = longest if cutoff is None else min(cutoff, longest)
    limit = int(
        np.float64(1.01 * longest if cutoff is None else farthest).view(np.int64) if is_real else farthest
    )
    kept = np.flatnonzero(lengths < min(no_path(csr.weights), limit + 1))
    length, upper = lengths[kept], filled.heads[kept % max(len(filled.heads), 1)]
    offsets = [np.searchsorted(kept, filled.offsets + side * len(filled.heads)) for side in range(len(sides))]
    reals = length.view(csr.weights.dtype).astype(np.float64)
    farthest = min(farthest, (1 + 1e-9) * sum(longest_run(offsets[side], upper, reals) for side in (0, -1)))
    return Hierarchy(
        parent=tree.elimination.parent,
        depth=tree.depth,
        size=tree.size,
        rising=offsets[0],
        falling=offsets[-1],
        upper=upper,
        upper_depth=tree.depth[upper],
        length=length,
        kind=REAL if is_real else SHORT if farthest < _LONGEST_SHORT else LONG,
        limit=limit if is_real else int(farthest),
        farthest=farthest,
        borders=None if cutoff is None else Csr(filled.offsets, tree.depth[filled.heads]),
    )
