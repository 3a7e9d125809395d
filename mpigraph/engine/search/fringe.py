"""Finds the arcs that a search by hops can leave out, or mostly skip.

The *fringe* is the vertices that lie inside no shortest path: all who have an arc to one have an arc to each
of its heads too. Sinks are such, and so are those whose neighbours form a clique.

A vertex's *cover* is the largest hub with an arc to it. Lanes that reached the cover before the vertex have
seen all its neighbours, so only the vertex's other arcs can lead anywhere new. In a clique there are none.
"""

from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import Bytes, Ints, Longs, OutBytes, OutInts, OutLongs, i32, i64

from mpigraph.core.csr import Csr
from mpigraph.core.rearrange import group_arcs, in_degrees, inverse

_LARGEST_CLIQUE = cython.declare(i64, 16)  # that is looked for; it bounds the work for an arc
_FRINGE_WORTH_A_PASS = 0.15  # of the vertices with an arc to them


class Fringe(NamedTuple):
    ahead: Csr  # the arcs to it
    members: Any  # int32: those with an arc to them
    feeders: Csr  # a row for each member: the other vertices that have one
    inner: int  # how many vertices are not in it
    feeder_arcs: Any  # for each of `feeders`, its arc in `ahead`


class PrunedArcs(NamedTuple):
    """The graph as a search by hops reads it."""

    core: Csr  # without the arcs to any fringe
    covers: tuple[Any, Any] | None  # by vertex: its cover, and where its covered arcs begin
    fringe: Fringe | None


def pruned(core: Csr, with_fringe: bool) -> PrunedArcs | None:
    """O(m)."""
    fringe, is_head = None, in_degrees(core) > 0
    if with_fringe:
        is_outer = _lie_inside_no_path(core)
        if np.count_nonzero(is_outer & is_head) > _FRINGE_WORTH_A_PASS * np.count_nonzero(is_head):
            core, ahead = _parted(core, is_outer)
            fringe, is_head = _fringe(ahead, is_outer), ~is_outer
    covered, cover, covered_from = _with_covers(core, is_head)
    uncovered = (covered_from - core.offsets[: core.num_vertices]).sum()
    if 2 * uncovered < len(core.heads):  # or looking the covers up costs more than it saves
        return PrunedArcs(covered, (cover, covered_from), fringe)
    return fringe and PrunedArcs(core, None, fringe)


def _lie_inside_no_path(csr: Csr) -> Any:
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    is_outer: OutBytes = np.ones(csr.num_vertices, np.uint8)
    marked_by: OutInts = np.full(csr.num_vertices, -1, np.int32)
    u: i32
    arc: i64
    onward: i64
    for u in range(marked_by.shape[0]):
        marked_by[u] = u
        for arc in range(offsets[u], offsets[u + 1]):
            marked_by[heads[arc]] = u
        for arc in range(offsets[u], offsets[u + 1]):
            v: i32 = heads[arc]
            if is_outer[v]:
                is_outer[v] = offsets[v + 1] - offsets[v] <= _LARGEST_CLIQUE
                for onward in range(offsets[v], offsets[v + 1] * is_outer[v]):
                    is_outer[v] &= marked_by[heads[onward]] == u
    return np.asarray(is_outer).view(bool)


def _parted(csr: Csr, is_outer: Any) -> tuple[Csr, Csr]:
    """The arcs to the other vertices, and those to these."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    leads_out: Bytes = is_outer.view(np.uint8)
    inner: OutInts = np.empty(heads.shape[0] + 1, np.int32)
    outer: OutInts = np.empty(heads.shape[0] + 1, np.int32)
    outer_offsets: OutLongs = np.zeros(offsets.shape[0], np.int64)
    count: i64 = 0
    v: i64
    arc: i64
    for v in range(leads_out.shape[0]):
        for arc in range(offsets[v], offsets[v + 1]):
            inner[arc - count] = outer[count] = heads[arc]
            count += leads_out[heads[arc]]
        outer_offsets[v + 1] = count
    ahead = Csr(np.asarray(outer_offsets), np.asarray(outer)[:count])
    return Csr(csr.offsets - ahead.offsets, np.asarray(inner)[: heads.shape[0] - count]), ahead


def _fringe(ahead: Csr, is_outer: Any) -> Fringe:
    tails = ahead.tails()
    feeds = ~is_outer[tails]
    tails, heads = tails[feeds], ahead.heads[feeds]
    members = np.flatnonzero(in_degrees(ahead)).astype(np.int32)
    degrees = np.bincount(heads, minlength=ahead.num_vertices)[members]
    members = members[np.argsort(degrees, kind="stable")]  # alike loops are predictable
    feeders, origin = group_arcs(len(members), inverse(members, ahead.num_vertices)[heads], tails)
    return Fringe(ahead, members, feeders, int(np.count_nonzero(~is_outer)), np.flatnonzero(feeds)[origin])


def _with_covers(csr: Csr, is_reached: Any) -> tuple[Csr, Any, Any]:
    """The graph with each row's covered arcs last; and by vertex its cover, and where those begin."""
    offsets: Longs = csr.offsets
    heads: Ints = csr.heads
    may_cover: Bytes = is_reached.view(np.uint8)
    n: i32 = csr.num_vertices
    cover: OutInts = np.arange(n, dtype=np.int32)  # itself, which no lane reaches earlier
    size: OutLongs = np.zeros(n, np.int64)
    new_heads: OutInts = np.empty(heads.shape[0], np.int32)
    covered_from: OutLongs = np.empty(n, np.int64)
    marked_by: OutInts = np.full(n, -1, np.int32)
    hub: i32
    arc: i64
    i: i64
    for hub in range(n):
        degree: i64 = (offsets[hub + 1] - offsets[hub]) * may_cover[hub]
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
