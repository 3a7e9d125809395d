"""Connected components, weak and strong, in about linear time and without recursion."""

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Array, Csr


def weak_components(csr: Csr) -> Array:
    """For each vertex, the lowest vertex that it is connected to if direction is ignored."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    found = np.arange(csr.num_vertices, dtype=np.int32)
    leaders: OutInts = found
    tail: i64
    arc: i64
    with cython.nogil:
        for tail in range(leaders.shape[0]):
            for arc in range(offsets[tail], offsets[tail + 1]):
                one: i32 = _leader(leaders, tail)
                other: i32 = _leader(leaders, heads[arc])
                leaders[max(one, other)] = min(one, other)
        for tail in range(leaders.shape[0]):
            leaders[tail] = leaders[leaders[tail]]
    return found


@cython.cfunc
@cython.nogil
def _leader(leaders: OutInts, vertex: i32) -> i32:
    while leaders[vertex] != vertex:
        leaders[vertex] = leaders[leaders[vertex]]
        vertex = leaders[vertex]
    return vertex


def strong_components(csr: Csr) -> Array:
    """For each vertex its component, by Tarjan's method. No arc leads to a higher-numbered component."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    found = np.full(csr.num_vertices, -1, np.int32)
    components: OutInts = found
    cursors: OutLongs = csr.offsets.copy()
    entered: OutInts = np.zeros(csr.num_vertices, np.int32)  # from 1
    lowest: OutInts = np.empty(csr.num_vertices, np.int32)
    trail: OutInts = np.empty(csr.num_vertices, np.int32)
    waiting: OutInts = np.empty(csr.num_vertices, np.int32)
    clock: i32 = 0
    count: i32 = 0
    waiters: i64 = 0
    start: i32
    with cython.nogil:
        for start in range(components.shape[0]):
            depth: i64 = 0 if entered[start] else 1
            trail[0] = start
            while depth:
                vertex: i32 = trail[depth - 1]
                if not entered[vertex]:
                    clock += 1
                    entered[vertex] = lowest[vertex] = clock
                    waiting[waiters] = vertex
                    waiters += 1
                if cursors[vertex] < offsets[vertex + 1]:
                    head: i32 = heads[cursors[vertex]]
                    if not entered[head]:  # the arc is looked at again on the way back
                        trail[depth] = head
                        depth += 1
                        continue
                    if components[head] < 0:
                        lowest[vertex] = min(lowest[vertex], lowest[head])
                    cursors[vertex] += 1
                    continue
                depth -= 1
                if lowest[vertex] == entered[vertex]:
                    while components[vertex] < 0:
                        waiters -= 1
                        components[waiting[waiters]] = count
                    count += 1
    return found
