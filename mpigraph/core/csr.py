"""The arrays behind a graph, which are all that a kernel sees."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
MAX_VERTICES = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Csr:
    """Arcs by tail: those of v are `offsets[v]` to `offsets[v + 1]`.

    In a `Graph` each row is sorted by head and has no loop or repeat, and an undirected edge is two arcs.
    Exact weights are int64 in units of 10^-decimals; weights that do not fit that are float64.
    """

    offsets: Array  # int64
    heads: Array  # int32
    weights: Array | None = None
    decimals: int = 0

    @property
    def num_vertices(self) -> int:
        return len(self.offsets) - 1

    @property
    def has_whole_weights(self) -> bool:
        return self.weights is not None and self.weights.dtype.kind == "i" and self.decimals == 0

    def with_weights_or_ones(self) -> "Csr":
        return (
            Csr(self.offsets, self.heads, np.ones(len(self.heads), np.int64))
            if self.weights is None
            else self
        )

    def weighted_like(self, other: "Csr", arcs: Array) -> "Csr":
        """These rows with any weights of `other`, in which they are the arcs `arcs`."""
        if other.weights is None:
            return self
        return Csr(self.offsets, self.heads, other.weights[arcs], other.decimals)

    def with_arcs(self, is_kept: Array) -> "Csr":
        kept = np.flatnonzero(is_kept)
        return Csr(np.searchsorted(kept, self.offsets), self.heads[kept]).weighted_like(self, kept)

    def rows(self, vertices: Array) -> "Csr":
        """Just these rows, in this order. Their heads keep their numbers."""
        counts = self.degrees()[vertices]
        picked = ranges(self.offsets[vertices], counts)
        return Csr(offsets_of(counts), self.heads[picked]).weighted_like(self, picked)

    def degrees(self) -> Array:
        return np.diff(self.offsets)

    def tails(self) -> Array:
        return np.repeat(np.arange(self.num_vertices, dtype=np.int32), self.degrees())


def offsets_of(counts: Array) -> Array:
    """Where each row starts, for rows of the given lengths."""
    offsets = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def ranges(starts: Array, counts: Array) -> Array:
    """So many consecutive numbers from each start, all in one array."""
    numbers: Array = np.repeat(starts + counts - np.cumsum(counts), counts) + np.arange(counts.sum())
    return numbers
