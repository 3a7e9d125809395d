"""Cuts the elimination tree into parts, at whose borders a sweep merges its sources into classes.

A *part* is a subtree without the parts that are cut off below it. Its *boundary* is the vertices above it
from which a shortcut falls into that subtree. A path from a source outside has no other way in.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.hierarchy.shortcuts import Hierarchy


class Spacing(NamedTuple):
    """Where to cut. Closer cuts merge more sources, but each costs a comparison of rows."""

    shrinking: float = 2  # a subtree is cut off once the one above is so many times as large
    smallest_divided: int = 200  # vertices of a subtree that has cuts within it
    fewest_shortcuts: int = 100  # of a subtree that is cut off


class Cuts(NamedTuple):
    """Parts are numbered in the postorder of their roots. Each tree of the forest has a part at its top."""

    part_of: Any  # by vertex
    root: Any  # by part
    above: Any  # the part that it is cut from, or -1
    first_below: Any  # the parts of its subtree are those from this one up to itself
    boundaries: Csr  # the depths of their vertices

    @property
    def parts(self) -> int:
        return len(self.root)


def cuts_of(hierarchy: Hierarchy, spacing: Spacing) -> Cuts:
    is_root, root_of = _roots(hierarchy.parent, hierarchy.size, hierarchy.falling, spacing)
    root = np.flatnonzero(is_root).astype(np.int32)
    part_of = (np.cumsum(is_root, dtype=np.int32) - 1)[root_of]
    above = np.append(part_of, np.int32(-1))[hierarchy.parent[root]]
    first_below = np.searchsorted(root, root - hierarchy.size[root] + 1).astype(np.int32)
    return Cuts(part_of, root, above, first_below, _boundaries(hierarchy, root))


def _roots(parent: Ints, size: Ints, falling: Longs, spacing: Spacing) -> tuple[Any, Any]:
    """By vertex: whether it is the root of a part, and the root of its part."""
    shrinking: cython.double = spacing.shrinking
    smallest_divided: i64 = spacing.smallest_divided
    fewest_shortcuts: i64 = spacing.fewest_shortcuts
    root_of: OutInts = np.arange(parent.shape[0], dtype=np.int32)
    v: i32
    for v in range(parent.shape[0] - 1, -1, -1):
        if parent[v] >= 0:
            above: i32 = root_of[parent[v]]
            shortcuts: i64 = falling[v + 1] - falling[v + 1 - size[v]]
            has_shrunk: cython.bint = size[above] >= smallest_divided and shrinking * size[v] < size[above]
            if not has_shrunk or shortcuts < fewest_shortcuts:
                root_of[v] = above
    return np.asarray(root_of) == np.arange(parent.shape[0]), np.asarray(root_of)


def _boundaries(hierarchy: Hierarchy, root: Ints) -> Csr:
    depth: Ints = hierarchy.depth
    size: Ints = hierarchy.size
    falling: Longs = hierarchy.falling
    upper_depth: Ints = hierarchy.upper_depth
    seen_by: OutInts = np.full(hierarchy.height, -1, np.int32)
    offsets: OutLongs = np.zeros(root.shape[0] + 1, np.int64)
    depths: OutInts = np.empty(hierarchy.depth[root].sum(), np.int32)  # untouched pages cost nothing
    count: i64 = 0
    part: i32
    row: i32
    i: i64
    with cython.nogil:
        for part in range(root.shape[0]):
            v: i32 = root[part]
            for i in range(falling[v + 1 - size[v]], falling[v + 1]):
                seen_by[upper_depth[i]] = part
            for row in range(depth[v]):
                depths[count] = row
                count += seen_by[row] == part
            offsets[part + 1] = count
    return Csr(np.asarray(offsets), np.array(depths[:count]))
