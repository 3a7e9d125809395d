"""The fill of an elimination order: the edges added by joining each vertex's later neighbours pairwise.

In the filled graph, the first later neighbour of a vertex is its parent in the *elimination tree*, and the
rest are later neighbours of that parent too. The tree alone gives the size of the fill; passing neighbours up
it gives the edges. Arrays here are by position in the order.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutBytes, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Csr, offsets_of
from mpigraph.core.host.resources import usable_memory
from mpigraph.core.rearrange import inverse
from mpigraph.errors import InputError

_BYTES_AN_EDGE = 48  # of the filled graph, with what callers make of it


class Elimination(NamedTuple):
    csr: Csr
    order: Any
    position: Any  # the inverse of order
    parent: Any  # -1 for a root
    later: Any  # how many later neighbours in the filled graph

    def fill(self) -> int:
        return int(self.later.sum()) - len(self.csr.heads) // 2

    def largest_clique(self) -> int:
        return int(self.later.max(initial=-1)) + 1


def eliminate(csr: Csr, order: Any) -> Elimination:
    """Counts the fill without building it, in nearly O(n + e)."""
    position = inverse(order)
    parent = _tree(csr.offsets, csr.heads, order, position)
    return Elimination(csr, order, position, parent, _count(csr.offsets, csr.heads, order, position, parent))


def in_postorder(elimination: Elimination) -> Elimination:
    """The same tree and fill, with each subtree in one stretch of the order."""
    csr, order, _, parent, later = elimination
    steps = _postorder(parent)
    above = np.append(inverse(steps), np.int32(-1))[parent[steps]]
    return Elimination(csr, order[steps], inverse(order[steps]), above, later[steps])


def depths_and_sizes(parent: Ints) -> tuple[Any, Any]:
    depth: OutInts = np.zeros(parent.shape[0], np.int32)
    size: OutInts = np.ones(parent.shape[0], np.int32)
    j: i32
    for j in range(parent.shape[0]):
        if parent[j] >= 0:
            size[parent[j]] += size[j]
    for j in range(parent.shape[0] - 1, -1, -1):
        if parent[j] >= 0:
            depth[j] = depth[parent[j]] + 1
    return np.asarray(depth), np.asarray(size)


def filled_graph(elimination: Elimination) -> tuple[Csr, Any]:
    """FILL (Rose, Tarjan and Lueker), O(n + e'): each position's later neighbours, and which are fill."""
    if _BYTES_AN_EDGE * int(elimination.later.sum()) > usable_memory():
        raise InputError(
            f"the fill of this order has {elimination.fill():,} edges, too many to hold in memory"
        )
    offsets: Longs = elimination.csr.offsets
    heads: Ints = elimination.csr.heads
    order: Ints = elimination.order
    position: Ints = elimination.position
    parent: Ints = elimination.parent
    starts: Longs = offsets_of(elimination.later)
    n: i32 = order.shape[0]
    later: OutInts = np.empty(starts[n], np.int32)
    is_fill: OutBytes = np.ones(starts[n], np.uint8)
    listed_for: OutInts = np.full(n, -1, np.int32)
    first_child: OutInts = np.full(n, -1, np.int32)
    sibling: OutInts = np.empty(n, np.int32)
    j: i32
    k: i64
    with cython.nogil:
        for j in range(n):
            end: i64 = starts[j]
            listed_for[j] = j
            for k in range(offsets[order[j]], offsets[order[j] + 1]):
                if position[heads[k]] > j:
                    later[end], is_fill[end], listed_for[position[heads[k]]] = position[heads[k]], False, j
                    end += 1
            child: i32 = first_child[j]
            while child >= 0:
                for k in range(starts[child], starts[child + 1]):
                    if listed_for[later[k]] != j:
                        later[end], listed_for[later[k]] = later[k], j
                        end += 1
                child = sibling[child]
            if parent[j] >= 0:
                sibling[j], first_child[parent[j]] = first_child[parent[j]], j
    return Csr(np.asarray(starts), np.asarray(later)), np.asarray(is_fill).view(bool)


def _tree(offsets: Longs, heads: Ints, order: Ints, position: Ints) -> Any:
    """Liu's method: each position adopts the roots of the trees that hold its earlier neighbours."""
    parent: OutInts = np.full(order.shape[0], -1, np.int32)
    shortcut: OutInts = np.full(order.shape[0], -1, np.int32)
    j: i32
    arc: i64
    with cython.nogil:
        for j in range(order.shape[0]):
            for arc in range(offsets[order[j]], offsets[order[j] + 1]):
                i: i32 = position[heads[arc]]
                while i < j:
                    above: i32 = shortcut[i]
                    shortcut[i] = j
                    if above < 0:
                        parent[i] = above = j
                    i = above
    return np.asarray(parent)


def _count(offsets: Longs, heads: Ints, order: Ints, position: Ints, parent: Ints) -> Any:
    """Gilbert, Ng and Peyton: i is a later neighbour of all on the tree paths up from its earlier ones.

    Each such path adds 1 where it starts and takes 1 off where it joins the previous one, or at i.
    Sums over subtrees then count every i once.
    """
    n: i32 = order.shape[0]
    postorder: Ints = _postorder(parent)
    count: OutLongs = np.zeros(n, np.int64)
    previous: OutInts = np.arange(n, dtype=np.int32)  # by i: where its last path started
    merged_into: OutInts = np.arange(n, dtype=np.int32)  # finished subtrees hang on their parents
    step: i32
    arc: i64
    with cython.nogil:
        for step in range(n):
            j: i32 = postorder[step]
            for arc in range(offsets[order[j]], offsets[order[j] + 1]):
                i: i32 = position[heads[arc]]
                if i > j:
                    meeting: i32 = previous[i]
                    while merged_into[meeting] != meeting:
                        merged_into[meeting] = merged_into[merged_into[meeting]]
                        meeting = merged_into[meeting]
                    count[j] += 1
                    count[meeting] -= 1
                    previous[i] = j
            if parent[j] >= 0:
                merged_into[j] = parent[j]
                count[parent[j]] += count[j]
    return np.asarray(count)


def _postorder(parent: Ints) -> Any:
    """Parents come after their children, so two sweeps give each subtree its stretch."""
    n: i32 = parent.shape[0]
    size: Ints = depths_and_sizes(parent)[1]
    free_below: OutInts = np.full(n + 1, n, np.int32)  # place n stands above the roots
    postorder: OutInts = np.empty(n, np.int32)
    j: i32
    with cython.nogil:
        for j in range(n - 1, -1, -1):
            above: i32 = parent[j] if parent[j] >= 0 else n
            free_below[j] = free_below[above] - 1
            free_below[above] -= size[j]
            postorder[free_below[j]] = j
    return np.asarray(postorder)
