"""Linear-time kernels on a search's parents and on the arcs that may be parent arcs."""

import cython
import numpy as np
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import Bytes, Ints, Longs, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Array, Csr
from mpigraph.sssp.blocks import Block


def parent_cycle(parents: Ints) -> list[int]:
    """The vertices of a cycle among the parents, along its arcs; or none."""
    walk_of: OutInts = np.full(parents.shape[0], -1, np.int32)
    start: i32
    vertex: i32 = -1
    with cython.nogil:
        for start in range(parents.shape[0]):
            vertex = start
            while vertex >= 0 and walk_of[vertex] < 0:
                walk_of[vertex] = start
                vertex = parents[vertex]
            if vertex >= 0 and walk_of[vertex] == start:
                break
            vertex = -1
    if vertex < 0:
        return []
    cycle = [vertex]
    start = parents[vertex]
    while start != vertex:
        cycle.append(start)
        start = parents[start]
    return cycle[::-1]


def tight_arcs(block: Block, distances: Array, reached: Array) -> Csr:
    """The arcs of a weighted block that lie on shortest paths, without their weights."""
    assert block.rows.weights is not None
    offsets: Longs = block.rows.offsets
    heads: Ints = block.rows.heads
    weights: Longs = block.rows.weights.view(np.int64)
    lengths: Longs = distances.view(np.int64)
    known: Bytes = reached.view(np.uint8)
    first: i64 = block.first
    real: cython.bint = block.real
    tight = Csr(np.zeros(offsets.shape[0], np.int64), np.empty(heads.shape[0] + 1, np.int32))
    tight_offsets: OutLongs = tight.offsets
    tight_heads: OutInts = tight.heads
    count: i64 = 0
    row: i64
    arc: i64
    with cython.nogil:
        for row in range(offsets.shape[0] - 1):
            length: i64 = lengths[first + row]
            for arc in range(offsets[row], offsets[row + 1] if known[first + row] else 0):
                total: i64 = extended(length, weights[arc], real)
                if total == lengths[heads[arc]] and known[heads[arc]]:
                    tight_heads[count] = heads[arc]
                    count += real or (total >= length) == (weights[arc] >= 0)  # not if it wrapped round
            tight_offsets[row + 1] = count
    return Csr(tight.offsets, tight.heads[:count])
