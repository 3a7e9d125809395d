"""Simple paths in the order of their totals: Yen's method (1971), with each search put off while it can be.

The paths that are not yet found fall into *branches*. A branch has those that follow a known path up to its
*spur* vertex, and leave that by none of some arcs (Lawler, 1972). One search backwards from the target gives
each vertex its distance and its next step, and so each branch a lower bound. Only the branch with the least
bound is searched, by A* with those distances. That ends at the first vertex whose own shortest way avoids the
known path, which is mostly the very first.
"""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.mpigraph.core.heap import Heap
from cython.cimports.mpigraph.core.keys import extended, longest_length, real_of
from cython.cimports.mpigraph.core.kinds import Ints, OutInts, OutLongs, i32, i32_ptr, i64, i64_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.core.csr import Array, Csr
from mpigraph.core.dijkstra import DistanceOverflowError, Settled
from mpigraph.core.extremes import with_ties

_NO_WAY = cython.declare(i64, -1)
_FIRST_PATIENCE = 64  # vertices that a branch's search may settle beyond the next branch's bound
_MOST_HELD_BACK = 256


class KnownPath(NamedTuple):
    vertices: Array
    totals: Array  # up to each of them, as keys


class Branch(NamedTuple):
    bound: int  # a key
    is_open: bool  # or `path` is its best, and the bound that path's total
    number: int  # so that ties go in the order in which they came
    path: KnownPath
    spur: int  # a place on that path
    barred: tuple[int, ...]  # the vertices that may not follow it
    patience: int = _FIRST_PATIENCE


@cython.final
@cython.cclass
class _Spurs(Workspace):
    offsets: i64_ptr
    heads: i32_ptr
    weights: i64_ptr
    is_real: cython.bint
    remaining: i64_ptr  # by vertex: its distance to the target, or a negative key
    onward: i32_ptr  # and its next step there
    heap: Heap
    search: i64  # the number of the one in hand, which marks what holds for it
    on_prefix: i64_ptr
    reached_in: i64_ptr
    blocked_in: i64_ptr  # its own shortest way meets the prefix
    so_far: i64_ptr
    previous: i32_ptr

    def __init__(self, csr: Csr, to_target: Settled) -> None:
        weights: Any = csr.weights
        self.offsets, self.heads = self.longs(csr.offsets), self.ints(csr.heads)
        self.weights, self.is_real = self.longs(weights.view(np.int64)), weights.dtype == np.float64
        self.remaining = self.longs(to_target.distances.view(np.int64))
        self.onward = self.ints(to_target.parents)
        vertices = csr.num_vertices
        self.heap = Heap(vertices)
        self.so_far = self.new_longs(vertices)
        self.previous = self.new_ints(vertices)
        self.on_prefix, self.reached_in = self.new_longs(vertices), self.new_longs(vertices)
        self.blocked_in = self.new_longs(vertices)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _sum(self, length: i64, more: i64) -> i64:
        """One that would overflow stays at the largest key."""
        return min(extended(length, more, self.is_real), cython.cast(u64, INT64_MAX))

    def bounds(self, path: KnownPath, first: i64) -> list[int]:
        """For the branch that leaves the path at each place from `first` on, or -1 if it has no arc."""
        vertices: Ints = path.vertices
        totals: OutLongs = path.totals
        bounds = []
        place: i64
        arc: i64
        self.search += 1
        for place in range(vertices.shape[0] - 1):
            self.on_prefix[vertices[place]] = self.search
            if place < first:
                continue
            least: u64 = _NO_WAY
            for arc in range(self.offsets[vertices[place]], self.offsets[vertices[place] + 1]):
                head: i32 = self.heads[arc]
                if self._may_enter(head) and head != vertices[place + 1]:
                    way: u64 = self._sum(self._sum(totals[place], self.weights[arc]), self.remaining[head])
                    least = min(least, way)
            bounds.append(cython.cast(i64, least))
        return bounds

    def best_of(self, branch: Branch, next_bound: i64) -> Any:
        """The branch's shortest path, or None if it has none; or a bound, if one above the next will do."""
        vertices: Ints = branch.path.vertices
        spur: i64 = branch.spur
        patience: i64 = branch.patience
        place: i64
        self.search += 1
        self.heap.clear()
        for place in range(spur + 1):
            self.on_prefix[vertices[place]] = self.search
        for head in branch.barred:  # for the first step only
            self.reached_in[head], self.so_far[head] = self.search, -1
        self.so_far[vertices[spur]] = branch.path.totals[spur]
        self._go_on_from(vertices[spur])
        for head in branch.barred:
            self.reached_in[head] = 0
        last: i32 = -1
        with cython.nogil:
            while self.heap.size and last < 0 and (patience > 0 or self.heap.keys[0] <= next_bound):
                v: i32 = self.heap.pop()
                patience -= 1
                if self._has_free_way(v):
                    last = v
                else:
                    self._go_on_from(v)
        if last >= 0:
            return self._path_by(branch, last)
        return self.heap.keys[0] if self.heap.size else None

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _may_enter(self, v: i32) -> cython.bint:
        return self.remaining[v] >= 0 and self.on_prefix[v] != self.search

    @cython.cfunc
    @cython.nogil
    def _go_on_from(self, tail: i32) -> cython.void:
        arc: i64
        self.on_prefix[tail] = self.search  # its way meets the prefix too, and it is settled
        for arc in range(self.offsets[tail], self.offsets[tail + 1]):
            head: i32 = self.heads[arc]
            way: i64 = self._sum(self.so_far[tail], self.weights[arc])
            if self._may_enter(head) and (self.reached_in[head] != self.search or way < self.so_far[head]):
                self.reached_in[head], self.so_far[head], self.previous[head] = self.search, way, tail
                self.heap.push(head, self._sum(way, self.remaining[head]))

    @cython.cfunc
    @cython.nogil
    def _has_free_way(self, start: i32) -> cython.bint:
        v: i32 = start
        while v >= 0 and self.on_prefix[v] != self.search and self.blocked_in[v] != self.search:
            v = self.onward[v]
        if v < 0:
            return True
        while start != v:
            self.blocked_in[start], start = self.search, self.onward[start]
        return False

    def _path_by(self, branch: Any, last: i32) -> Any:
        spur: i32 = branch.path.vertices[branch.spur]
        detour, rest = [], []
        v: i32 = last
        while v != spur:
            detour.append(v)
            v = self.previous[v]
        v = self.onward[last]
        while v >= 0:
            rest.append(v)
            v = self.onward[v]
        vertices: OutInts = np.append(
            branch.path.vertices[: branch.spur + 1], np.array(detour[::-1] + rest, np.int32)
        )
        totals: OutLongs = np.zeros(vertices.shape[0], np.int64)
        place: i64
        for place in range(1, vertices.shape[0]):
            arc: i64 = self.offsets[vertices[place - 1]]
            while self.heads[arc] != vertices[place]:
                arc += 1
            totals[place] = self._sum(totals[place - 1], self.weights[arc])
        return KnownPath(np.asarray(vertices), np.asarray(totals))


def ranked_paths(csr: Csr, source: int, to_target: Settled) -> Iterator[tuple[Array, Any]]:
    """Each path's vertices and total. No weight is negative, and the source is not the target."""
    if to_target.distances.dtype == np.float64:
        return _sorted_despite_rounding(_ranked(csr, source, to_target))
    return _ranked(csr, source, to_target)


def _ranked(csr: Csr, source: int, to_target: Settled) -> Iterator[tuple[Array, Any]]:
    spurs, numbers = _Spurs(csr, to_target), count()
    is_real = to_target.distances.dtype == np.float64
    start = KnownPath(np.array([source], np.int32), np.zeros(1, np.int64))
    branches = [Branch(0, True, next(numbers), start, 0, ())]
    while branches:
        PyErr_CheckSignals()
        branch = heapq.heappop(branches)
        if branch.is_open:
            best = spurs.best_of(branch, branches[0].bound if branches else INT64_MAX)
            if isinstance(best, KnownPath):
                total = int(best.totals[len(best.totals) - 1])
                heapq.heappush(branches, branch._replace(bound=total, is_open=False, path=best))
            elif best is not None:
                heapq.heappush(branches, branch._replace(bound=best, patience=2 * branch.patience))
            continue
        if branch.bound > (longest_length(True) if is_real else INT64_MAX - 1):
            raise DistanceOverflowError
        path = branch.path
        yield path.vertices, real_of(branch.bound) if is_real else branch.bound
        for spur, bound in enumerate(spurs.bounds(path, branch.spur), branch.spur):
            if bound != _NO_WAY:
                barred = (*(branch.barred if spur == branch.spur else ()), path.vertices.item(spur + 1))
                heapq.heappush(branches, Branch(bound, True, next(numbers), path, spur, barred))


def _sorted_despite_rounding(paths: Iterator[tuple[Array, Any]]) -> Iterator[tuple[Array, Any]]:
    """A bound among doubles is added up in another order than a total, so near ties are sorted again."""
    held: list[tuple[float, int, Array]] = []
    for number, (vertices, total) in enumerate(paths):
        while held and (total > with_ties(held[0][0]) or len(held) >= _MOST_HELD_BACK):
            least, _, earlier = heapq.heappop(held)
            yield earlier, least
        heapq.heappush(held, (total, number, vertices))
    for total, _, vertices in sorted(held):
        yield vertices, total
