"""LEX P: lexicographic breadth-first search (Rose, Tarjan and Lueker, 1976), in O(n + e).

Vertices are numbered from n down to 1. Each step takes the vertex of largest label, the first of them on a
tie, and adds its number to the labels of its unnumbered neighbours. The order has no fill exactly when the
graph is chordal.

No label is stored. The unnumbered vertices stand in one list, by falling label, cut into classes of equal
label. Adding a number moves each neighbour to a new class just ahead of its old one.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, i32, i64

from mpigraph.core.csr import Csr


@cython.final
@cython.cclass
class _Partition:
    """A ring of vertices, with n as its head. A class is a stretch of it, known by its first vertex."""

    after: OutInts  # by vertex
    before: OutInts
    class_of: OutInts  # -1 once numbered
    first: OutInts  # by class
    split_at: OutInts  # the step at which it last lost a vertex
    split_into: OutInts  # the class that took it
    unused: OutInts  # a stack of classes
    spare: i32

    def __init__(self, n: int) -> None:
        ring = np.arange(n + 1, dtype=np.int32)
        self.after, self.before = np.roll(ring, -1), np.roll(ring, 1)
        self.class_of = -(ring == n).astype(np.int32)
        self.first, self.split_into = np.zeros((2, n + 1), np.int32)
        self.split_at = np.full(n + 1, -1, np.int32)
        self.unused, self.spare = ring + 1, n

    @cython.cfunc
    @cython.nogil
    def remove(self, v: i32) -> cython.void:
        old: i32 = self.class_of[v]
        self.after[self.before[v]] = self.after[v]
        self.before[self.after[v]] = self.before[v]
        self.class_of[v] = -1
        if self.first[old] == v:
            self.first[old] = self.after[v]
            if self.class_of[self.after[v]] != old:
                self.unused[self.spare] = old
                self.spare += 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def promote(self, v: i32, step: i32) -> cython.void:
        """To the end of the class ahead. Neighbours come in rising order, so each class stays sorted."""
        old: i32 = self.class_of[v]
        if self.split_at[old] != step:
            self.spare -= 1
            self.split_at[old], self.split_into[old] = step, self.unused[self.spare]
            self.first[self.split_into[old]] = v
        self.remove(v)
        behind: i32 = self.first[old]
        self.before[v], self.after[v] = self.before[behind], behind
        self.after[self.before[v]] = self.before[behind] = v
        self.class_of[v] = self.split_into[old]


def lex_p_order(csr: Csr) -> Any:
    """The vertices, first eliminated first."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    n: i32 = csr.num_vertices
    order: OutInts = np.empty(n, np.int32)
    unnumbered: _Partition = _Partition(n)
    number: i32
    arc: i64
    with cython.nogil:
        for number in range(n - 1, -1, -1):
            v: i32 = unnumbered.after[n]
            order[number] = v
            unnumbered.remove(v)
            for arc in range(offsets[v], offsets[v + 1]):
                if unnumbered.class_of[heads[arc]] >= 0:
                    unnumbered.promote(heads[arc], number)
    return np.asarray(order)
