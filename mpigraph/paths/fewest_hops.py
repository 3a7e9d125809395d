"""A path of fewest arcs, by a breadth-first search that stops at the target and touches nothing else."""

import cython
import numpy as np
from cython.cimports.libc.stdint import INT32_MAX
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64, i64_ptr, u8_ptr
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr


def fewest_hops(csr: Csr, source: i32, target: i32) -> list[int]:
    """Empty if there is none. As in `dijkstra`, each vertex follows its lowest-numbered predecessor."""
    arrays: Workspace = Workspace()
    offsets: i64_ptr = arrays.longs(csr.offsets)
    heads: i32_ptr = arrays.ints(csr.heads)
    is_seen: u8_ptr = arrays.new_bytes(csr.num_vertices)
    queue: i32_ptr = arrays.ints(np.empty(csr.num_vertices + 1, np.int32))
    starts = [0]  # of the levels in the queue
    front: i64 = 0
    back: i64 = 1
    end: i64
    arc: i64
    queue[0], is_seen[source] = source, True
    while front < back and not is_seen[target]:
        starts.append(end := back)
        with cython.nogil:
            while front < end and not is_seen[target]:
                for arc in range(offsets[queue[front]], offsets[queue[front] + 1]):
                    head: i32 = heads[arc]
                    queue[back] = head
                    back += not is_seen[head]
                    is_seen[head] = True
                front += 1
    if not is_seen[target]:
        return []
    path = [target]
    for level in range(len(starts) - 2, -1, -1):
        path.append(
            _lowest_tail(offsets, heads, queue, starts[level], starts[level + 1], path[len(path) - 1])
        )
    return path[::-1]


@cython.cfunc
def _lowest_tail(offsets: i64_ptr, heads: i32_ptr, queue: i32_ptr, first: i64, last: i64, head: i32) -> i32:
    lowest: i32 = INT32_MAX
    i: i64
    for i in range(first, last):
        if queue[i] < lowest:
            arc: i64 = offsets[queue[i]]
            count: i64 = offsets[queue[i] + 1] - arc
            while count > 1:  # rows are sorted
                arc += count // 2 if heads[arc + count // 2] <= head else 0
                count -= count // 2
            lowest = queue[i] if count and heads[arc] == head else lowest
    return lowest
