"""Linear-time ways to renumber, thin out and turn round a graph."""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutLongs,
    i32,
    i32_ptr,
    i64,
    i64_ptr,
)
from cython.cimports.mpigraph.core.machine import prefetch
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Csr, offsets_of


def group_arcs(vertices: int, tails: Ints, heads: Ints) -> tuple[Csr, Any]:
    """The arcs by tail, in their given order, and where each came from."""
    offsets: OutLongs = np.zeros(vertices + 2, np.int64)
    grouped: OutInts = np.empty(tails.shape[0], np.int32)
    origin: OutLongs = np.empty(tails.shape[0], np.int64)
    i: i64
    with cython.nogil:
        for i in range(tails.shape[0]):
            offsets[tails[i] + 2] += 1
        for i in range(2, offsets.shape[0]):
            offsets[i] += offsets[i - 1]
        for i in range(tails.shape[0]):
            place: i64 = offsets[tails[i] + 1]
            offsets[tails[i] + 1] += 1
            grouped[place], origin[place] = heads[i], i
    return Csr(np.asarray(offsets)[: vertices + 1], np.asarray(grouped)), np.asarray(origin)


def places_of(items: Any, size: int) -> Csr:
    """For each number below `size`, a row with its places in `items`."""
    return group_arcs(size, items.astype(np.int32), np.arange(len(items), dtype=np.int32))[0]


def in_degrees(csr: Csr) -> Any:
    """As `np.bincount`, which would copy the heads to 64 bits first."""
    heads: Ints = csr.heads
    counts: OutLongs = np.zeros(csr.num_vertices, np.int64)
    arc: i64
    with cython.nogil:
        for arc in range(heads.shape[0]):
            counts[heads[arc]] += 1
    return np.asarray(counts)


def inverse(items: Any, size: int | None = None) -> Any:
    """The place in `items` of each number below `size`, or -1. By default they are a permutation."""
    places = np.full(len(items) if size is None else size, -1, np.int32 if len(items) < 2**31 else np.int64)
    places[items] = np.arange(len(items), dtype=places.dtype)
    return places


def transpose(csr: Csr, traces: cython.bint = True) -> tuple[Csr, Any]:
    """Every arc turned round, with sorted rows; and, if it `traces`, where each came from."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    new_offsets = offsets_of(in_degrees(csr))
    next_place: OutLongs = new_offsets.copy()
    tails: OutInts = np.empty(heads.shape[0], np.int32)
    origin: OutLongs = np.empty(heads.shape[0] * traces, np.int64)
    v: i32
    arc: i64
    with cython.nogil:
        for v in range(offsets.shape[0] - 1):
            for arc in range(offsets[v], offsets[v + 1]):
                place: i64 = next_place[heads[arc]]
                next_place[heads[arc]], tails[place] = place + 1, v
                if traces:
                    origin[place] = arc
    return Csr(new_offsets, np.asarray(tails)), np.asarray(origin)


def arcs_of_edges(csr: Csr) -> tuple[Any, Any]:
    """For each edge of an undirected graph with sorted rows: its arc from its lower end, and the other."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    next_back: OutLongs = csr.offsets.copy()
    arcs = np.empty((2, heads.shape[0] // 2), np.int64)
    both: i64[:, ::1] = arcs
    edge: i64 = 0
    v: i32
    arc: i64
    for v in range(offsets.shape[0] - 1):
        for arc in range(next_back[v], offsets[v + 1]):
            both[0, edge], both[1, edge] = arc, next_back[heads[arc]]
            next_back[heads[arc]] += 1
            edge += 1
    return arcs[0], arcs[1]


def same_arcs(whole: Csr, part: Csr) -> Any:
    """For each arc of `part`, the arc of `whole` with the same ends."""
    offsets: Longs = whole.offsets
    heads: Ints = whole.heads
    part_offsets: Longs = part.offsets
    part_heads: Ints = part.heads
    arc_to: OutLongs = np.empty(whole.num_vertices, np.int64)
    arcs: OutLongs = np.empty(part_heads.shape[0], np.int64)
    v: i32
    arc: i64
    for v in range(arc_to.shape[0]):
        for arc in range(offsets[v], offsets[v + 1]):
            arc_to[heads[arc]] = arc
        for arc in range(part_offsets[v], part_offsets[v + 1]):
            arcs[arc] = arc_to[part_heads[arc]]
    return np.asarray(arcs)


def arcs_between(csr: Csr, given_tails: Any, given_heads: Any) -> Any:
    """The arc from each tail to its head, or -1. The rows must be sorted."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    from_vertex: Ints = np.ascontiguousarray(given_tails, np.int32)
    to_vertex: Ints = np.ascontiguousarray(given_heads, np.int32)
    arcs: OutLongs = np.empty(from_vertex.shape[0], np.int64)
    i: i64
    with cython.nogil:
        for i in range(arcs.shape[0]):
            first: i64 = offsets[from_vertex[i]]
            last: i64 = offsets[from_vertex[i] + 1]
            while last - first > 1:
                middle: i64 = (first + last) >> 1
                if heads[middle] <= to_vertex[i]:
                    first = middle
                else:
                    last = middle
            arcs[i] = first if first < last and heads[first] == to_vertex[i] else -1
    return np.asarray(arcs)


def reversed_graph(csr: Csr) -> Csr:
    """As `transpose`, with any weights. It takes pointers, as a small graph would notice each memoryview."""
    arrays: Workspace = Workspace()
    n: i64 = len(csr.offsets) - 1
    weights = csr.weights
    turned = (
        np.zeros(n + 2, np.int64),
        np.empty_like(csr.heads),
        None if weights is None else np.empty_like(weights),
    )
    offsets: i64_ptr = arrays.longs(csr.offsets)
    heads: i32_ptr = arrays.ints(csr.heads)
    starts: i64_ptr = arrays.longs(turned[0])
    tails: i32_ptr = arrays.ints(turned[1])
    old_bits: i64_ptr = cython.NULL if weights is None else cython.cast(i64_ptr, arrays.raw(weights))
    new_bits: i64_ptr = cython.NULL if weights is None else cython.cast(i64_ptr, arrays.raw(turned[2]))
    v: i64
    arc: i64
    with cython.nogil:
        for arc in range(offsets[n]):
            starts[heads[arc] + 2] += 1
        for v in range(n):
            starts[v + 2] += starts[v + 1]
        for v in range(n):
            for arc in range(offsets[v], offsets[v + 1]):
                place: i64 = starts[heads[arc] + 1]
                starts[heads[arc] + 1], tails[place] = place + 1, v
                if new_bits != cython.NULL:
                    new_bits[place] = old_bits[arc]
    return Csr(turned[0][: n + 1], turned[1], turned[2], csr.decimals)


def has_two_arcs_in_a_row(csr: Csr) -> bool:
    """Whether some arc is followed by one that does not lead straight back."""
    arrays: Workspace = Workspace()
    offsets: i64_ptr = arrays.longs(csr.offsets)
    heads: i32_ptr = arrays.ints(csr.heads)
    v: i64
    arc: i64
    for v in range(csr.num_vertices):
        for arc in range(offsets[v], offsets[v + 1]):
            onward: i64 = offsets[heads[arc] + 1] - offsets[heads[arc]]
            if onward > 1 or (onward == 1 and heads[offsets[heads[arc]]] != v):
                return True
    return False


def is_symmetric(csr: Csr) -> bool:
    """Whether every arc has a reverse of the same weight. The rows must be sorted."""
    if not np.array_equal(csr.degrees(), in_degrees(csr)):
        return False
    turned = reversed_graph(csr)
    return np.array_equal(turned.heads, csr.heads) and np.array_equal(turned.weights, csr.weights)  # type: ignore[arg-type]


def both_ways(csr: Csr) -> Csr:
    """The pattern of A + Aᵀ, without repeats; its rows are not sorted."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    turned = transpose(csr, False)[0]
    back_offsets: Longs = turned.offsets
    tails: Ints = turned.heads
    listed_for: OutInts = np.full(csr.num_vertices, -1, np.int32)
    new_offsets: OutLongs = np.zeros(csr.num_vertices + 1, np.int64)
    ends: OutInts = np.empty(2 * heads.shape[0] + 1, np.int32)
    count: i64 = 0
    v: i32
    arc: i64
    with cython.nogil:
        for v in range(listed_for.shape[0]):
            for arc in range(offsets[v], offsets[v + 1]):
                ends[count], listed_for[heads[arc]] = heads[arc], v
                count += 1
            for arc in range(back_offsets[v], back_offsets[v + 1]):
                ends[count] = tails[arc]
                count += listed_for[tails[arc]] != v
            new_offsets[v + 1] = count
    return Csr(np.asarray(new_offsets), np.asarray(ends)[:count])


def subgraph(csr: Csr, kept: Ints, traces: cython.bint = True) -> tuple[Csr, Any]:
    """The graph on the vertices `kept`, in that order; and, if it `traces`, where each arc came from."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    number: OutInts = np.full(csr.num_vertices, -1, np.int32)
    new_offsets: OutLongs = np.zeros(kept.shape[0] + 1, np.int64)
    new_heads: OutInts = np.empty(heads.shape[0] + 1, np.int32)
    origin: OutLongs = np.empty(heads.shape[0] * traces + 1, np.int64)
    count: i64 = 0
    v: i32
    arc: i64
    with cython.nogil:
        for v in range(kept.shape[0]):
            number[kept[v]] = v
        for v in range(kept.shape[0]):
            prefetch(cython.address(offsets[kept[min(v + 16, kept.shape[0] - 1)]]))
            prefetch(cython.address(heads[offsets[kept[min(v + 8, kept.shape[0] - 1)]]]))
            for arc in range(offsets[kept[v]], offsets[kept[v] + 1]):
                new_heads[count], origin[count * traces] = number[heads[arc]], arc
                count += number[heads[arc]] >= 0
            new_offsets[v + 1] = count
    return Csr(np.asarray(new_offsets), np.asarray(new_heads)[:count]), np.asarray(origin)[:count]


def reordered(csr: Csr, order: Any) -> Csr:
    rows, arcs = subgraph(csr, order, csr.weights is not None)
    return rows.weighted_like(csr, arcs)


def around_hubs(csr: Csr, vertices: Any) -> tuple[Any, Any, Any]:
    """Breadth first from the largest hub: neighbours get near places, and each component a stretch."""
    return breadth_first(csr, vertices[np.argsort(-csr.degrees()[vertices], kind="stable")].astype(np.int32))


def in_balls(csr: Csr, starts: Ints, size: i64) -> Any:
    """The starts and others, in an order in which each run of `size` is grown, where it can be, as a ball."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    order: OutInts = np.empty(csr.num_vertices, np.int32)
    is_placed: OutBytes = np.zeros(csr.num_vertices, np.uint8)
    back: i64 = 0
    i: i64
    arc: i64
    with cython.nogil:
        for i in range(starts.shape[0]):
            if is_placed[starts[i]]:
                continue
            front: i64 = back
            end: i64 = (back // size + 1) * size
            order[back], is_placed[starts[i]] = starts[i], True
            back += 1
            while front < back < end:
                for arc in range(offsets[order[front]], offsets[order[front] + 1]):
                    if back < end and not is_placed[heads[arc]]:
                        order[back], is_placed[heads[arc]] = heads[arc], True
                        back += 1
                front += 1
    return np.asarray(order)[:back]


def breadth_first(csr: Csr, starts: Ints) -> tuple[Any, Any, Any]:
    """Search from each start not yet reached. Returns the order, and by vertex the depth and start, or -1."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    order: OutInts = np.empty(csr.num_vertices, np.int32)
    depth: OutInts = np.full(csr.num_vertices, -1, np.int32)
    start_of: OutInts = np.full(csr.num_vertices, -1, np.int32)
    front: i64 = 0
    back: i64 = 0
    i: i64
    arc: i64
    with cython.nogil:
        for i in range(starts.shape[0]):
            if depth[starts[i]] < 0:
                order[back], depth[starts[i]] = starts[i], 0
                back += 1
            while front < back:
                v: i32 = order[front]
                start_of[v] = starts[i]
                front += 1
                if front + 16 < back:
                    prefetch(cython.address(offsets[order[front + 16]]))
                    prefetch(cython.address(heads[offsets[order[front + 8]]]))
                for arc in range(offsets[v], offsets[v + 1]):
                    if depth[heads[arc]] < 0:
                        order[back], depth[heads[arc]] = heads[arc], depth[v] + 1
                        back += 1
    return np.asarray(order)[:back], np.asarray(depth), np.asarray(start_of)
