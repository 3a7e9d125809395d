"""Finds fill edges that a filled graph can do without.

An edge can leave a chordal graph exactly when it lies in just one maximal clique, and a fill is minimal when
none of its edges can leave (Rose, Tarjan and Lueker). So each maximal clique is redrawn with only the edges
that it must keep: the graph's own, and those it shares with its neighbours in the clique tree. If any is then
missing, eliminating by least degree makes it chordal again with fewer edges than it had. The pieces still
meet in cliques, so the whole stays chordal.

A clique of k vertices is a k × k matrix of bits. It costs O(k²) to check and O(k³ / 64) to redraw.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.host.interrupts import InterruptCheck
from cython.cimports.mpigraph.core.kinds import (
    Bytes,
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    i32,
    i64,
    u64,
    u64_ptr,
)
from cython.cimports.mpigraph.core.machine import count_ones

from mpigraph.core.csr import Csr


@cython.final
@cython.cclass
class _Clique:
    """A graph on the members of one clique. Each is its own neighbour."""

    number: OutInts  # by position: its place among the members
    degree: OutInts
    memory: OutLongs
    size: i32
    words: i64

    def __init__(self, vertices: int, largest: int) -> None:
        self.number, self.degree = np.empty((2, vertices), np.int32)
        self.memory = np.empty((largest + 2) * (largest // 64 + 1), np.int64)

    @cython.cfunc
    @cython.nogil
    def row(self, member: i64) -> u64_ptr:
        """Rows `size` and `size` + 1 are scratch."""
        return cython.cast(u64_ptr, cython.address(self.memory[member * self.words]))

    @cython.cfunc
    @cython.nogil
    def set(self, member: i32, other: i32) -> cython.void:
        self.row(member)[other >> 6] |= cython.cast(u64, 1) << (other & 63)

    @cython.cfunc
    @cython.nogil
    def has(self, member: i32, other: i32) -> cython.bint:
        return (self.row(member)[other >> 6] >> (other & 63)) & 1

    @cython.cfunc
    @cython.nogil
    def start(self, lowest: i32, later: Ints, first: i64, last: i64) -> cython.void:
        member: i32
        self.size = last - first + 1
        self.words = self.size // 64 + 1
        memset(self.row(0), 0, 8 * self.words * (self.size + 2))
        for member in range(self.size):
            self.number[later[first + member - 1] if member else lowest] = member
            self.set(member, member)

    @cython.cfunc
    @cython.nogil
    def join_all(self, later: Ints, first: i64, last: i64) -> cython.void:
        group: u64_ptr = self.row(self.size)
        k: i64
        word: i64
        memset(group, 0, 8 * self.words)
        for k in range(first, last):
            self.set(self.size, self.number[later[k]])
        for k in range(first, last):
            for word in range(self.words):
                self.row(self.number[later[k]])[word] |= group[word]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=True)
    def triangulate(self, interrupts: InterruptCheck) -> cython.int:
        """Stops once the members left are all joined: at once, if the clique has no edge to spare."""
        alive: u64_ptr = self.row(self.size + 1)
        left: i32 = self.size
        member: i32
        for member in range(self.size):
            self.set(self.size + 1, member)
        for member in range(self.size):
            self._absorb(member, member)
        while left:
            pivot: i32 = 0
            for member in range(self.size):
                if self.degree[member] < self.degree[pivot]:
                    pivot = member
            interrupts.advance((self.degree[pivot] + 64) * self.words)
            if self.degree[pivot] == left:
                break
            alive[pivot >> 6] ^= cython.cast(u64, 1) << (pivot & 63)
            self.degree[pivot] = self.size + 1
            left -= 1
            for member in range(self.size):
                if self.has(pivot, member) and self.has(self.size + 1, member):
                    self._absorb(member, pivot)
        return 0

    @cython.cfunc
    @cython.nogil
    def _absorb(self, member: i32, pivot: i32) -> cython.void:
        """Join a member to the pivot's living neighbours, and count its own."""
        alive: u64_ptr = self.row(self.size + 1)
        own: u64_ptr = self.row(member)
        gained: u64_ptr = self.row(pivot)
        degree: i32 = 0
        word: i64
        for word in range(self.words):
            own[word] |= gained[word] & alive[word]
            degree += count_ones(own[word] & alive[word])
        self.degree[member] = degree


def needed_edges(filled: Csr, is_fill: Any, parent: Ints) -> Any:
    """Marks the edges of a chordal graph between the graph and `filled`: all, only if that is minimal."""
    starts: Longs = filled.offsets
    later: Ints = filled.heads
    added: Bytes = is_fill.view(np.uint8)
    n: i32 = filled.num_vertices
    needed: OutBytes = np.empty(later.shape[0], np.uint8)
    clique: _Clique = _Clique(n, int(filled.degrees().max(initial=0)) + 1)
    # A maximal clique is a chain up the tree, each link with one later neighbour fewer, and the top's.
    chained_child: OutInts = np.full(n, -1, np.int32)
    other_child: OutInts = np.full(n, -1, np.int32)
    sibling: OutInts = np.empty(n, np.int32)
    interrupts: InterruptCheck = InterruptCheck()
    lowest: i32
    j: i32
    k: i64
    with cython.nogil:
        for j in range(n):
            up: i32 = parent[j]
            if up >= 0 and chained_child[up] < 0 and starts[j + 1] - starts[j] > starts[up + 1] - starts[up]:
                chained_child[up] = j
            elif up >= 0:
                sibling[j], other_child[up] = other_child[up], j
        for lowest in range(n):
            if chained_child[lowest] >= 0:
                continue
            clique.start(lowest, later, starts[lowest], starts[lowest + 1])
            j = lowest
            while True:
                for k in range(starts[j], starts[j + 1]):
                    if not added[k]:
                        clique.set(clique.number[j], clique.number[later[k]])
                        clique.set(clique.number[later[k]], clique.number[j])
                child: i32 = other_child[j]
                while child >= 0:
                    clique.join_all(later, starts[child], starts[child + 1])
                    child = sibling[child]
                if parent[j] < 0 or chained_child[parent[j]] != j:
                    break
                j = parent[j]
            clique.join_all(later, starts[j], starts[j + 1])
            clique.triangulate(interrupts)
            while j >= 0:
                for k in range(starts[j], starts[j + 1]):
                    needed[k] = clique.has(clique.number[j], clique.number[later[k]])
                j = chained_child[j]
    return np.asarray(needed).view(bool)
