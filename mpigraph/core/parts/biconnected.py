"""Splits an undirected graph into its biconnected blocks, in O(n + m) and without recursion.

Hopcroft and Tarjan's depth-first search. Every vertex but a root is the *child* end of one tree edge and
belongs to that edge's block; the vertex above the block's first edge is its *top*, and gets a copy there.
The result is the disjoint union of the blocks.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Csr


class Blocks(NamedTuple):
    """Copies 0 to n - 1 are the vertices themselves (a root's is left without arcs); then come the tops."""

    arc_tail: Any  # by arc: the copies that it joins
    arc_head: Any
    vertex: Any  # by copy
    root: Any  # by vertex: of its component
    order: Any  # the vertices in preorder
    parent: Any  # by vertex
    top_copy: Any  # by vertex: the copy of its block's top
    opens_block: Any  # by vertex: whether its tree edge is its block's first


def split_blocks(csr: Csr, both_ways: Csr, first_root: int = 0) -> Blocks:
    """The blocks of `both_ways`, which has each arc of `csr` and its reverse, for the arcs of `csr`."""
    n: i64 = csr.num_vertices
    entered, low, parent, order, root, top_copy = np.full((6, n), -1, np.int32)
    _depth_first(both_ways.offsets, both_ways.heads, entered, low, parent, order, root, first_root)
    opens_block = (parent >= 0) & (low >= entered[parent])
    top_copy[opens_block] = np.arange(n, n + np.count_nonzero(opens_block))
    arc_tail, arc_head = np.empty((2, len(csr.heads)), np.int32)
    _place_arcs(csr.offsets, csr.heads, entered, parent, order, top_copy, arc_tail, arc_head)
    vertex = np.concatenate([np.arange(n, dtype=np.int32), parent[opens_block]])
    return Blocks(arc_tail, arc_head, vertex, root, order, parent, top_copy, opens_block)


def _depth_first(
    offsets: Longs,
    heads: Ints,
    entered: OutInts,
    low: OutInts,
    parent: OutInts,
    order: OutInts,
    root: OutInts,
    first_root: i64,
) -> None:
    next_arc: OutLongs = np.array(offsets)
    clock: i32 = 0
    turn: i64
    with cython.nogil:
        for turn in range(entered.shape[0]):
            start: i32 = (first_root + turn) % entered.shape[0]
            v: i32 = start if entered[start] < 0 else -1
            while v >= 0:
                if entered[v] < 0:
                    entered[v] = low[v] = clock
                    order[clock], root[v] = v, start
                    clock += 1
                arc: i64 = next_arc[v]
                while arc < offsets[v + 1] and entered[heads[arc]] >= 0:
                    low[v] = min(low[v], entered[heads[arc]])
                    arc += 1
                if arc < offsets[v + 1]:
                    next_arc[v] = arc + 1
                    parent[heads[arc]] = v
                    v = heads[arc]
                else:
                    if parent[v] >= 0:
                        low[parent[v]] = min(low[parent[v]], low[v])
                    v = parent[v]


def _place_arcs(
    offsets: Longs,
    heads: Ints,
    entered: Ints,
    parent: Ints,
    order: Ints,
    top_copy: OutInts,
    arc_tail: OutInts,
    arc_head: OutInts,
) -> None:
    """An edge lies in the block of its deeper end. Its upper end is in that block too, or is the top."""
    i: i64
    arc: i64
    v: i32
    with cython.nogil:
        for i in range(order.shape[0]):
            v = order[i]
            if top_copy[v] < 0 and parent[v] >= 0:
                top_copy[v] = top_copy[parent[v]]
        for v in range(order.shape[0]):
            for arc in range(offsets[v], offsets[v + 1]):
                w: i32 = heads[arc]
                block: i32 = top_copy[v] if entered[v] > entered[w] else top_copy[w]
                arc_tail[arc] = v if top_copy[v] == block else block
                arc_head[arc] = w if top_copy[w] == block else block
