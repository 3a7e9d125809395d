"""Finds the arcs that a search by hops can mostly skip.

A vertex's *cover* is the largest hub with an arc to it. Lanes that reached the cover before the vertex have
seen all its neighbours, so only the vertex's other arcs can lead anywhere new. In a clique there are none.
"""

from typing import Any

import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import group_arcs


def with_covers(csr: Csr) -> tuple[Csr, Any, Any]:
    """The graph with each row's covered arcs last; and by vertex its cover, and where those begin. O(m)."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    n: i32 = csr.vertices
    cover: OutInts = np.arange(n, dtype=np.int32)  # itself, which no lane reaches earlier
    size: OutLongs = np.zeros(n, np.int64)
    new_heads: OutInts = np.empty(heads.shape[0], np.int32)
    covered_from: OutLongs = np.empty(n, np.int64)
    marked_by: OutInts = np.full(n, -1, np.int32)
    hub: i32
    arc: i64
    i: i64
    for hub in range(n):
        degree: i64 = offsets[hub + 1] - offsets[hub]
        for arc in range(offsets[hub], offsets[hub + 1]):
            if degree > size[heads[arc]]:
                cover[heads[arc]], size[heads[arc]] = hub, degree
    by_cover = group_arcs(n, np.asarray(cover), np.arange(n, dtype=np.int32))[0]
    starts: Longs = by_cover.offsets
    members: Ints = by_cover.heads
    for hub in range(n):
        marked_by[hub] = hub
        for arc in range(offsets[hub], offsets[hub + 1] if starts[hub] < starts[hub + 1] else 0):
            marked_by[heads[arc]] = hub
        for i in range(starts[hub], starts[hub + 1]):
            front: i64 = offsets[members[i]]
            back: i64 = offsets[members[i] + 1]
            for arc in range(offsets[members[i]], offsets[members[i] + 1]):
                new_heads[front] = new_heads[back - 1] = heads[arc]
                front += marked_by[heads[arc]] != hub
                back -= marked_by[heads[arc]] == hub
            covered_from[members[i]] = front
    return Csr(csr.offsets, np.asarray(new_heads)), np.asarray(cover), np.asarray(covered_from)
