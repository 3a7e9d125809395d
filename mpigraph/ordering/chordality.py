"""Tests chordality and finds a chordless cycle, in O(n + e).

A graph is chordal exactly when its LEX P order has no fill. Where that fails, a vertex has two later
neighbours that are not joined. In such an order a path links them outside its other neighbours (Berry and
Bordat, 1998), and a shortest one closes a cycle with no chord.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import inverse
from mpigraph.ordering.lexp import lex_p_order


def first_gap(csr: Csr) -> Any:
    """(v, u, w) where eliminating v would join u and w, or None. Tarjan and Yannakakis's test (1984)."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    order: Ints = lex_p_order(csr)
    position: Ints = inverse(np.asarray(order))
    follower: OutInts = np.arange(csr.num_vertices, dtype=np.int32)  # the first later neighbour, once known
    joined_to: OutInts = np.full(csr.num_vertices, -1, np.int32)
    i: i32
    arc: i64
    v: i32
    for i in range(order.shape[0]):
        w: i32 = order[i]
        joined_to[w] = w
        for arc in range(offsets[w], offsets[w + 1]):
            v = heads[arc]
            joined_to[v] = w
            if position[v] < i and follower[v] == v:
                follower[v] = w
        for arc in range(offsets[w], offsets[w + 1]):
            v = heads[arc]
            if position[v] < i and joined_to[follower[v]] != w:
                return v, follower[v], w
    return None


def find_chordless_cycle(csr: Csr) -> list[int]:
    """Its vertices in turn, from the first towards the earlier of that one's neighbours. Empty if chordal."""
    gap = first_gap(csr)
    if gap is None:
        return []
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    came_from: OutInts = np.full(csr.num_vertices, -1, np.int32)
    queue: OutInts = np.empty(csr.num_vertices, np.int32)
    v: i32 = gap[0]
    goal: i32 = gap[2]
    front: i32 = 0
    back: i32 = 1
    arc: i64
    for arc in range(offsets[v], offsets[v + 1]):
        came_from[heads[arc]] = v
    came_from[v], came_from[goal], queue[0] = v, -1, gap[1]
    with cython.nogil:
        while front < back and came_from[goal] < 0:
            u: i32 = queue[front]
            front += 1
            for arc in range(offsets[u], offsets[u + 1]):
                if came_from[heads[arc]] < 0:
                    came_from[heads[arc]], queue[back] = u, heads[arc]
                    back += 1
    assert came_from[goal] >= 0
    cycle = [v]
    while goal != v:
        cycle.append(goal)
        goal = came_from[goal]
    start = cycle.index(min(cycle))
    onward = cycle[start + 1 :] + cycle[:start]
    return [cycle[start], *min(onward, list(reversed(onward)))]
