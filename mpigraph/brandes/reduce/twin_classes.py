"""Finds twins: vertices of an undirected graph with the same neighbours, joined to each other or not.

Neighbourhoods are hashed and each match is checked, so the classes are exact. O(n + m) expected.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutBytes, OutInts, OutLongs, i32, i64, u64
from cython.cimports.mpigraph.core.random.streams import mixed

from mpigraph.core.csr import Csr


def find_twins(csr: Csr) -> tuple[Any, Any]:
    """For each vertex, the first of its class; and whether it is a later twin that is not joined to it."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    n: i32 = csr.num_vertices
    leader: OutInts = np.arange(n, dtype=np.int32)
    apart: OutBytes = np.zeros(n, np.uint8)
    token: OutLongs = np.empty(n, np.int64)
    digest: OutLongs = np.zeros(n, np.int64)
    marked: OutInts = np.full(n, -1, np.int32)
    table: OutInts = np.empty(2 << csr.num_vertices.bit_length(), np.int32)
    last_place: u64 = table.shape[0] - 1
    joined: i64
    v: i32
    arc: i64
    with cython.nogil:
        for v in range(n):
            token[v] = mixed(0, v) >> 33  # small enough that sums never overflow
        for v in range(n):
            for arc in range(offsets[v], offsets[v + 1]):
                digest[v] += token[heads[arc]]
        for joined in range(2):
            table[:] = -1
            for v in range(n):
                if leader[v] != v or offsets[v] == offsets[v + 1]:
                    continue
                digest[v] += joined * token[v]
                place: u64 = digest[v] & last_place
                while table[place] >= 0:
                    if digest[table[place]] == digest[v] and _alike(
                        offsets, heads, marked, table[place], v, joined
                    ):
                        leader[v], apart[v] = table[place], not joined
                        break
                    place = (place + 1) & last_place
                else:
                    table[place] = v
    return np.asarray(leader), np.asarray(apart).view(bool)


@cython.cfunc
@cython.nogil
def _alike(offsets: Longs, heads: Ints, marked: OutInts, u: i32, v: i32, joined: cython.bint) -> cython.bint:
    arc: i64
    if offsets[u + 1] - offsets[u] != offsets[v + 1] - offsets[v]:
        return False
    for arc in range(offsets[v], offsets[v + 1]):
        marked[heads[arc]] = v
    if (marked[u] == v) != joined:
        return False
    for arc in range(offsets[u], offsets[u + 1]):
        if marked[heads[arc]] != v and heads[arc] != v:
            return False
    return True
