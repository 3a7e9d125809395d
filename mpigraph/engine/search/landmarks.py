"""Orders sources so that those in one batch reach most vertices at the same depth.

Each source is described by its distances to 64 landmarks. The set is then halved again and again along the
direction in which those descriptions vary most. Integer arithmetic keeps the order the same on every CPU.
O(m) for a shallow graph's distances, at most 64 times that for a deep one's, and O(n log² n) to split.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Ints, Longs, OutInts, OutLongs, OutShorts, i16, i32, i64, u64
from cython.cimports.mpigraph.core.machine import prefetch, trailing_zeros

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import transpose

LANDMARKS = cython.declare(cython.int, 64)  # the bits of a mask
_SAMPLE = cython.declare(i64, 96)  # rows that decide a direction


def group_sources(csr: Csr, symmetric: bool, depth: Any, sources: Any, lanes: int) -> Any:
    """A permutation of up to 2^22 sources. Those that reach no landmark keep their order, after the rest.

    `depth` is that of each vertex in any breadth-first search of its component.
    """
    is_bipartite = symmetric and _is_bipartite(csr, depth)
    # Evenly spaced arcs, so that landmarks fall where the work is.
    landmarks = csr.heads[np.linspace(0, len(csr.heads) - 1, LANDMARKS).astype(np.int64)]
    depths = np.zeros((csr.num_vertices, LANDMARKS), np.int16)
    deepest = _mark_depths(csr if symmetric else transpose(csr, False)[0], landmarks, depths.reshape(-1))
    depths = depths[sources]
    is_described = depths.any(axis=1)
    depths += (depths == 0) * np.int16(deepest + 2)
    order = np.flatnonzero(is_described)
    # In a bipartite graph the two sides never reach a vertex at the same depth, so they go apart first.
    side = depths[order, 0] % 2 if is_bipartite else np.zeros(len(order), np.int16)
    order = order[np.argsort(side, kind="stable")]
    bounds = np.array([0, np.count_nonzero(side == 0) // lanes * lanes, len(order)])
    while (sizes := np.diff(bounds)).max() > lanes:
        order = order[np.sort(_sort_keys(depths.reshape(-1), order, bounds, lanes)) % (1 << 22)]
        halves = (bounds[1:] - sizes + (sizes + 2 * lanes - 1) // (2 * lanes) * lanes)[sizes > lanes]
        bounds = np.sort(np.append(bounds, halves))
    return np.concatenate([order, np.flatnonzero(~is_described)])


def _is_bipartite(csr: Csr, depth: Any) -> bool:
    """Whether no edge stays within a level. In most graphs the first few show one."""
    for rows in (min(8, csr.num_vertices), csr.num_vertices):
        if (depth[csr.heads[: csr.offsets[rows]]] == np.repeat(depth[:rows], csr.degrees()[:rows])).any():
            return False
    return True


def _mark_depths(csr: Csr, landmarks: Ints, depths: Any) -> int:
    """Search from all landmarks at once, a bit each. Stores one more than each distance; returns the most."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    rows: OutShorts = depths
    seen: OutLongs = np.zeros(csr.num_vertices, np.int64)
    offered: OutLongs = np.zeros(csr.num_vertices, np.int64)
    fresh: OutLongs = np.empty(csr.num_vertices, np.int64)
    front: OutInts = np.empty(csr.num_vertices, np.int32)
    waiting: OutInts = np.empty(csr.num_vertices + 1, np.int32)
    count: i64 = 0
    depth: i16 = 0
    i: i64
    arc: i64
    bit: cython.int
    with cython.nogil:
        for bit in range(LANDMARKS):
            waiting[count] = landmarks[bit]
            count += offered[landmarks[bit]] == 0
            offered[landmarks[bit]] |= cython.cast(u64, 1) << bit
        while count and depth < 30000:
            depth += 1
            width: i64 = count
            arcs: i64 = 0
            for i in range(width):
                v: i32 = waiting[i]
                arcs += offsets[v + 1] - offsets[v]
                front[i], fresh[i] = v, offered[v]
                seen[v] |= offered[v]
                offered[v] = 0
                bits: u64 = fresh[i]
                while bits:
                    rows[cython.cast(i64, v) * 64 + trailing_zeros(bits)] = depth
                    bits &= bits - 1
            count = 0
            if arcs > seen.shape[0]:  # then one scan of the vertices costs less than a check for each arc
                for i in range(width):
                    bits = fresh[i]
                    for arc in range(offsets[front[i]], offsets[front[i] + 1]):
                        offered[heads[arc]] |= bits
                for v in range(seen.shape[0]):
                    offered[v] &= ~seen[v]
                    waiting[count] = v
                    count += offered[v] != 0
                continue
            for i in range(width):
                for arc in range(offsets[front[i]], offsets[front[i] + 1]):
                    w: i32 = heads[arc]
                    news: i64 = fresh[i] & ~seen[w]
                    waiting[count] = w
                    count += (news != 0) & (offered[w] == 0)
                    offered[w] |= news
    return int(depth)


def _sort_keys(depths: Any, order: Longs, bounds: Longs, lanes: i64) -> Any:
    """For each source: its part, its place along that part's direction, and its position, as one number."""
    rows: OutShorts = depths
    keys: OutLongs = np.empty(order.shape[0], np.int64)
    direction = cython.declare(cython.short[64])
    part: i64
    i: i64
    with cython.nogil:
        for part in range(bounds.shape[0] - 1):
            size: i64 = bounds[part + 1] - bounds[part]
            if size > lanes:
                _find_direction(cython.address(rows[0]), order, bounds[part], size, direction)
            for i in range(bounds[part], bounds[part + 1]):
                ahead: i64 = order[min(i + 8, order.shape[0] - 1)] * 64
                prefetch(cython.address(rows[ahead]))
                prefetch(cython.address(rows[ahead + 63]))
                along: i64 = _dot(cython.address(rows[order[i] * 64]), direction, 64) if size > lanes else 0
                keys[i] = (((part << 21) + min(max(along + (1 << 20), 0), (1 << 21) - 1)) << 22) + i
    return np.asarray(keys)


@cython.cfunc
@cython.nogil
def _dot(row: cython.p_short, direction: cython.p_short, size: i64) -> i32:
    total: i32 = 0
    j: i64
    for j in range(size):
        total += row[j] * direction[j]
    return total


@cython.cfunc
@cython.nogil
def _find_direction(
    rows: cython.p_short, order: Longs, first: i64, size: i64, direction: cython.p_short
) -> cython.void:
    """A few rounds of two-means on a sample, starting from its first row against the rest."""
    samples: i32 = min(size, _SAMPLE)
    sample = cython.declare(cython.p_short[96])
    columns = cython.declare(cython.short[6144])  # the sample turned over
    side = cython.declare(cython.short[96])
    along = cython.declare(cython.int[96])
    pull = cython.declare(cython.int[64])
    i: i32
    j: cython.int
    for i in range(samples):
        along[i], sample[i] = i == 0, rows + order[first + i * size // samples] * 64
        for j in range(64):
            columns[96 * j + i] = sample[i][j]
    for _ in range(4):
        total: i64 = 0
        above: i32 = 0
        for i in range(samples):
            total += along[i]
        for i in range(samples):
            along[i] = cython.cast(i64, along[i]) * samples > total
            above += along[i]
        for i in range(samples):
            side[i] = along[i] * samples - above
        for j in range(64):
            pull[j] = _dot(cython.address(columns[96 * j]), side, samples)
        strongest: i64 = 1
        for j in range(64):
            strongest = max(strongest, pull[j], -pull[j])
        scale: i64 = (cython.cast(i64, 127) << 40) // strongest
        for j in range(64):
            direction[j] = cython.cast(i64, pull[j]) * scale >> 40
        for i in range(samples):
            along[i] = _dot(sample[i], direction, 64)
