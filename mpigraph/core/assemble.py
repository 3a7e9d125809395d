"""From lists of edges to sorted CSR arrays."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.errors import InputError

DUPLICATE_RULES = ("min", "first", "last", "sum")


class Assembled(NamedTuple):
    csr: Csr
    loops: int
    repeats: int


def assemble(
    vertices: int,
    tails: Array,
    heads: Array,
    weights: Array | None = None,
    decimals: int = 0,
    *,
    directed: bool,
    duplicates: str = "min",
) -> Assembled:
    """Drop loops, merge repeats and sort. Tails and heads are indices below `vertices`."""
    if duplicates not in DUPLICATE_RULES:
        raise InputError(f"duplicates must be one of {', '.join(DUPLICATE_RULES)}, not {duplicates!r}")
    proper = tails != heads
    ends = np.column_stack([tails[proper], heads[proper]]).astype(np.int64)
    keys = ends @ np.array([[vertices], [1]] if directed else [[vertices, 1], [1, vertices]])
    order = np.argsort(keys.ravel(), kind="stable")
    keys, starts = np.unique(keys.ravel()[order], return_index=True)
    if weights is not None:
        weights = np.repeat(weights[proper], 1 if directed else 2)[order]
        if len(starts) and duplicates in ("min", "sum"):
            weights = (np.minimum if duplicates == "min" else np.add).reduceat(weights, starts)
        elif len(starts):
            weights = weights[starts if duplicates == "first" else np.append(starts[1:], len(order)) - 1]
    offsets = offsets_of(np.bincount(keys // max(vertices, 1), minlength=vertices))
    csr = Csr(offsets, (keys % max(vertices, 1)).astype(np.int32), weights, decimals)
    return Assembled(csr, len(tails) - len(ends), len(ends) - len(keys) // (1 if directed else 2))
