"""Makes one junction of several that nearly meet, but never of a whole chain of them.

The junctions that have become one are a *cluster*, whose *leader* is the one with the lowest number.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.mpigraph.core.kinds import (
    Ints,
    Longs,
    OutBytes,
    OutInts,
    OutValues,
    Values,
    f64,
    i32,
    i64,
)

_DETOUR = 3  # tolerances; junctions with a shorter way between them have no gap to close


@cython.final
@cython.cclass
class GapCloser:
    leader: OutInts
    next_member: OutInts  # a ring through each cluster
    positions: Values  # three numbers for each junction
    tolerance: f64
    offsets: Longs  # of the short lines
    heads: Ints
    lengths: Values
    distance: OutValues  # by leader, in the search numbered `reached_in`
    reached_in: OutInts
    searches: i32
    is_waiting: OutBytes
    waiting: OutInts

    def __init__(self, leader: Any, positions: Any, ends: Any, lengths: Any, tolerance: f64) -> None:
        """It changes `leader`. The lines have these `ends` and `lengths`."""
        count, is_short = len(leader), lengths <= _DETOUR * tolerance
        self.leader, self.positions, self.tolerance = leader, positions.ravel(), tolerance
        tails, heads = ends[is_short].ravel(), ends[is_short, ::-1].ravel()
        order = np.argsort(tails)
        self.offsets = np.searchsorted(tails[order], np.arange(count + 1)).astype(np.int64)
        self.heads, self.lengths = heads[order].astype(np.int32), lengths[is_short].repeat(2)[order]
        self.distance, self.reached_in = np.zeros(count), np.zeros(count, np.int32)
        self.is_waiting, self.waiting = np.zeros(count, np.uint8), np.zeros(count, np.int32)
        self.next_member = np.arange(count, dtype=np.int32)
        junction: i32
        for junction in range(count):
            self._splice(junction, self.leader[junction])

    def close(self, ones: Ints, others: Ints) -> int:
        """Join these pairs in turn wherever that is allowed, and count the joins."""
        joins: i64 = 0
        pair: i64
        for pair in range(ones.shape[0]):
            kept: i32 = min(self.leader[ones[pair]], self.leader[others[pair]])
            gone: i32 = max(self.leader[ones[pair]], self.leader[others[pair]])
            if kept != gone and self._lies_around(gone, kept) and not self._has_short_way(gone, kept):
                member: i32 = gone
                while self.leader[member] == gone:
                    self.leader[member], member = kept, self.next_member[member]
                self._splice(gone, kept)
                joins += 1
        return joins

    @cython.cfunc
    def _splice(self, one: i32, other: i32) -> cython.void:
        self.next_member[one], self.next_member[other] = self.next_member[other], self.next_member[one]

    @cython.cfunc
    def _lies_around(self, cluster: i32, centre: i64) -> cython.bint:
        member: i64 = cluster
        axis: i64
        while True:
            squares: f64 = 0
            for axis in range(3):
                gap: f64 = self.positions[3 * member + axis] - self.positions[3 * centre + axis]
                squares += gap * gap
            if squares > self.tolerance * self.tolerance:
                return False
            member = self.next_member[member]
            if member == cluster:
                return True

    @cython.cfunc
    def _has_short_way(self, source: i32, target: i32) -> cython.bint:
        """So few junctions are that near that a stack will do in place of a heap."""
        longest: f64 = _DETOUR * self.tolerance
        count: i64 = 1
        arc: i64
        self.searches += 1
        self.waiting[0], self.distance[source], self.reached_in[source] = source, 0, self.searches
        while count:
            count -= 1
            cluster: i32 = self.waiting[count]
            member: i32 = cluster
            self.is_waiting[cluster] = False
            while self.reached_in[target] != self.searches:
                for arc in range(self.offsets[member], self.offsets[member + 1]):
                    head: i32 = self.leader[self.heads[arc]]
                    way: f64 = self.distance[cluster] + self.lengths[arc]
                    if way <= longest and (
                        self.reached_in[head] != self.searches or way < self.distance[head]
                    ):
                        self.distance[head], self.reached_in[head] = way, self.searches
                        if not self.is_waiting[head]:
                            self.is_waiting[head], self.waiting[count] = True, head
                            count += 1
                member = self.next_member[member]
                if member == cluster:
                    break
        return self.reached_in[target] == self.searches
