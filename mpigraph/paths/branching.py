"""The heaviest way from each vertex to the target, group by group from the target backwards.

Groups are strong components: a simple path crosses each in one stretch. A group of one vertex takes its best
arc, which on an acyclic graph is the whole, linear, dynamic programme. In a larger group, a depth-first
branch and bound starts from each vertex by which a path can enter. Every value comes with an upper bound.
"""

import time
from typing import Any, NamedTuple

import cython
import numpy as np
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.mpigraph.core.kinds import Bytes, Ints, Longs, OutInts, OutLongs, i32, i64
from cython.cimports.mpigraph.paths.bounds import Bounds
from cython.cimports.mpigraph.paths.totals import no_path, python_int, total, total_of, total_ptr, totals_in

from mpigraph.core.csr import Array, Csr
from mpigraph.paths.bounds import KEYED_VERTICES

_WORK = cython.declare(i64, 1 << 20)  # arcs between looks at the clock
_LATE_WORK = cython.declare(i64, 1 << 11)  # after the deadline, the first few entries of a group get this
_LATE_ENTRIES = cython.declare(i64, 3)


class Problem(NamedTuple):
    csr: Csr  # with int64 weights
    groups: Array  # by vertex; the target alone is group 0, and no arc leads to a higher one
    order: Array  # the vertices by group, each after its `fallback`
    entries: Array  # whether a path can enter the vertex's group there
    outs: Csr  # the arcs inside groups, each row with the heaviest first
    ins: Csr
    fallback: Array  # the next vertex on some way to the target
    # No way from v weighs more than gain - (tolls[v] << toll_shift).
    gain: object
    tolls: Array
    toll_shift: int


@cython.final
@cython.cclass
class Solver:
    offsets: Longs
    heads: Ints
    weights: Longs
    groups: Ints
    order: Ints
    starts: Longs
    entries: Bytes
    fallback: Ints
    gain: total
    tolls: Longs
    toll_shift: cython.int
    bounds: Bounds
    deadline: cython.double
    tick: Any  # called at each look at the clock
    space: OutLongs
    lower: total_ptr  # by vertex: the heaviest way found
    upper: total_ptr
    choices: OutInts  # where the best arc out of the group leads
    stretches: dict[int, list[int]]  # by entry, where the search beat the fallback
    finished = cython.declare(cython.bint, visibility="readonly")  # no search was cut short

    # The search in hand, by depth:
    depth: i64
    path: OutInts
    cursors: OutLongs
    totals: total_ptr
    limits: total_ptr  # the bound on arrival
    gains: total_ptr  # the most that the choices tried so far can give
    keyed: cython.bint
    needed: total  # only ways of at least this weight are of interest
    found: cython.bint
    late_rounds: i64  # ways found after the deadline

    def __init__(self, problem: Problem, deadline: cython.double, tick: Any) -> None:
        csr, sizes = problem.csr, np.bincount(problem.groups)
        self.offsets, self.heads, self.weights = csr.offsets, csr.heads, csr.weights
        self.groups, self.order, self.starts = problem.groups, problem.order, np.append(0, np.cumsum(sizes))
        self.entries, self.fallback = problem.entries.view(np.uint8), problem.fallback
        self.gain, self.tolls, self.toll_shift = total_of(problem.gain), problem.tolls, problem.toll_shift
        places = np.empty(csr.num_vertices, np.int32)
        places[problem.order] = np.arange(csr.num_vertices) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        self.bounds = Bounds(problem.outs, problem.ins, places, sizes)
        size: i64 = csr.num_vertices
        largest: i64 = sizes.max()
        self.space = np.zeros(4 * size + 6 * largest, np.int64)
        self.lower = totals_in(self.space)
        self.upper, self.totals = self.lower + size, self.lower + 2 * size
        self.limits, self.gains = self.totals + largest, self.totals + 2 * largest
        self.path, self.cursors = np.empty(largest, np.int32), np.empty(largest, np.int64)
        self.choices, self.stretches = np.full(size, -1, np.int32), {}
        self.deadline, self.tick, self.finished = deadline, tick, True

    def solve(self) -> None:
        group: i64
        with cython.nogil:
            for group in range(1, self.starts.shape[0] - 1):
                doubt: total = self._value_exits(group)
                if self.starts[group + 1] - self.starts[group] > 1:
                    with cython.gil:
                        self._solve_group(group, doubt)

    def range_of(self, vertex: i32) -> tuple[Any, Any]:
        return python_int(self.lower[vertex]), python_int(self.upper[vertex])

    def best_path(self, vertex: i32) -> list[int]:
        path: list[int] = []
        while vertex >= 0:
            if vertex in self.stretches:
                path += self.stretches[vertex]
                vertex = path[len(path) - 1]
            else:
                path.append(vertex)
                while self._falls_back_inside(vertex):
                    vertex = self.fallback[vertex]
                    path.append(vertex)
            vertex = self.choices[vertex]
        return path

    def best_stretches(self, entry: i32, limit: i64) -> list[tuple[list[int], int]]:
        """Up to `limit` of the ways through the entry's group that a heaviest path can take, each with the
        vertex that follows. It needs a `finished` solver, which it is no longer if time runs out."""
        ways: list[tuple[list[int], int]] = []
        arc: i64
        self._start(entry, self.lower[entry])
        while len(ways) < limit and self._next_way():
            last: i32 = self.path[self.depth]
            for arc in range(self.offsets[last], self.offsets[last + 1]):
                head: i32 = self.heads[arc]
                leaves: cython.bint = self.groups[head] != self.groups[last]
                if leaves and self.lower[head] + self.weights[arc] == self.bounds.exits[last]:
                    ways.append((self._stretch(), head))
        self._abandon()
        return ways

    @cython.cfunc
    @cython.nogil
    def _value_exits(self, group: i64) -> total:
        """Give each vertex its best arc out of the group. Returns by how much any of them may fall short."""
        doubt: total = 0
        place: i64
        arc: i64
        for place in range(self.starts[group], self.starts[group + 1]):
            vertex: i32 = self.order[place]
            best: total = no_path()
            most: total = no_path()
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                head: i32 = self.heads[arc]
                if self.groups[head] != group:
                    most = max(most, self.upper[head] + self.weights[arc])
                    if self.lower[head] + self.weights[arc] > best:
                        best, self.choices[vertex] = self.lower[head] + self.weights[arc], head
            self.bounds.exits[vertex], self.lower[vertex], self.upper[vertex] = best, best, most
            doubt = max(doubt, most - best)
        return doubt

    @cython.cfunc
    @cython.exceptval(check=True)
    def _solve_group(self, group: i64, doubt: total) -> cython.int:
        gain: total = 0
        best_exit: total = no_path()
        place: i64
        arc: i64
        vertex: i32
        for place in range(self.starts[group], self.starts[group + 1]):
            vertex = self.order[place]
            best_exit = max(best_exit, self.bounds.exits[vertex])
            if self.bounds.ins.offsets[vertex] < self.bounds.ins.offsets[vertex + 1]:
                gain += max(self.bounds.ins.weights[self.bounds.ins.offsets[vertex]], 0)
            for arc in range(self.offsets[vertex], self.offsets[vertex + 1]):
                if self.heads[arc] == self.fallback[vertex] and self._falls_back_inside(vertex):
                    self.lower[vertex] = self.lower[self.heads[arc]] + self.weights[arc]
        tried: i64 = 0
        for place in range(self.starts[group], self.starts[group + 1]):
            vertex = self.order[place]
            if not self.entries[vertex]:
                continue
            most: total = gain + best_exit
            if tried < _LATE_ENTRIES or time.monotonic() < self.deadline:
                most = self._improve(vertex)
            else:
                self.finished = False
            self.upper[vertex] = min(most + doubt, self._ceiling(vertex))
            tried += 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def _improve(self, entry: i32) -> total:
        """Search for a heavier way from an entry, and return a bound on all."""
        self._dive(entry)
        self._start(entry, self.lower[entry] + 1)
        most: total = self.limits[0]
        while self._next_way():
            self.lower[entry] = self.totals[self.depth] + self.bounds.exits[self.path[self.depth]]
            self.stretches[entry], self.needed = self._stretch(), self.lower[entry] + 1
        most = self.lower[entry] if self.depth < 0 else max(most, self.lower[entry])
        self._abandon()
        return most

    @cython.cfunc
    @cython.exceptval(check=True)
    def _dive(self, entry: i32) -> cython.int:
        """A first way, in linear time: the best branch of a depth-first tree that takes heavy arcs first."""
        bounds: Bounds = self.bounds
        bounds.mark += 2
        best: OutInts = bounds.queue
        length: i64 = 0
        shared: i64 = 0  # how much of the path is already in `best`
        depth: i64 = 0
        self.path[0], self.cursors[0], self.totals[0] = entry, bounds.outs.offsets[entry], 0
        bounds.marks[entry] = bounds.mark
        with cython.nogil:
            while depth >= 0:
                vertex: i32 = self.path[depth]
                if self.totals[depth] + bounds.exits[vertex] > self.lower[entry]:
                    self.lower[entry], length = self.totals[depth] + bounds.exits[vertex], depth + 1
                    while shared < length:
                        best[shared] = self.path[shared]
                        shared += 1
                arc: i64 = self.cursors[depth]
                self.cursors[depth] += 1
                if arc == bounds.outs.offsets[vertex + 1]:
                    shared = min(shared, depth)
                    depth -= 1
                elif bounds.marks[bounds.outs.heads[arc]] != bounds.mark:
                    depth += 1
                    self.path[depth] = vertex = bounds.outs.heads[arc]
                    self.cursors[depth], bounds.marks[vertex] = bounds.outs.offsets[vertex], bounds.mark
                    self.totals[depth] = self.totals[depth - 1] + bounds.outs.weights[arc]
        if length:
            self.stretches[entry] = np.asarray(best)[:length].tolist()
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def _start(self, entry: i32, needed: total) -> cython.int:
        group: i32 = self.groups[entry]
        self.keyed = 1 < self.starts[group + 1] - self.starts[group] <= KEYED_VERTICES
        self.needed, self.depth = needed, -1
        self._step_to(entry, 0)
        return 0

    @cython.cfunc
    @cython.exceptval(check=True)
    def _next_way(self) -> cython.bint:
        """Go on until `path` and its best exit weigh what is needed. False at the end, or at the deadline."""
        work: i64 = _LATE_WORK
        while not self.found and self.depth >= 0:
            with cython.nogil:
                self._search(work)
            work = _WORK
            PyErr_CheckSignals()
            self.tick()
            if self.depth >= 0 and time.monotonic() >= self.deadline:
                self.late_rounds += 1
                if not self.found or self.late_rounds > 8:
                    self.finished = self.found = False
                    return False
        found: cython.bint = self.found
        self.found = False
        return found

    @cython.cfunc
    @cython.nogil
    def _search(self, work: i64) -> cython.void:
        self.bounds.work = 0
        while not self.found and self.depth >= 0 and self.bounds.work < work:
            self.bounds.work += 1
            depth: i64 = self.depth
            vertex: i32 = self.path[depth]
            arc: i64 = self.cursors[depth]
            self.cursors[depth] += 1
            exhausted: cython.bint = arc == self.bounds.outs.offsets[vertex + 1]
            if exhausted or self.totals[depth] + self.limits[depth] < self.needed:
                most: total = min(self.gains[depth], self.limits[depth]) if exhausted else self.limits[depth]
                if self.keyed:
                    self.bounds.remember(depth, most)
                self._step_back(most)
            elif not self.bounds.on_path[self.bounds.outs.heads[arc]]:
                self._step_to(self.bounds.outs.heads[arc], self.totals[depth] + self.bounds.outs.weights[arc])

    @cython.cfunc
    @cython.nogil
    def _step_to(self, vertex: i32, weight: total) -> cython.void:
        """Extend the path, and take the step back at once if the bound rules it out."""
        depth: i64 = self.depth + 1
        self.depth, self.path[depth], self.totals[depth] = depth, vertex, weight
        self.bounds.on_path[vertex] = True
        limit: total = self._ceiling(vertex)
        if weight + limit >= self.needed:
            limit = min(limit, self.bounds.at(vertex, depth, self.keyed, self.needed - weight))
        self.limits[depth], self.gains[depth] = limit, self.bounds.exits[vertex]
        self.cursors[depth] = self.bounds.outs.offsets[vertex]
        if weight + limit < self.needed:
            self._step_back(limit)
        else:
            self.found = weight + self.bounds.exits[vertex] >= self.needed

    @cython.cfunc
    @cython.nogil
    def _step_back(self, most: total) -> cython.void:
        depth: i64 = self.depth
        self.bounds.on_path[self.path[depth]] = False
        self.depth -= 1
        if depth:
            self.gains[depth - 1] = max(
                self.gains[depth - 1], self.totals[depth] - self.totals[depth - 1] + most
            )

    @cython.cfunc
    @cython.exceptval(check=True)
    def _abandon(self) -> cython.int:
        while self.depth >= 0:
            self._step_back(0)
        self.late_rounds = 0
        return 0

    @cython.cfunc
    @cython.nogil
    def _ceiling(self, vertex: i32) -> total:
        return self.gain - (cython.cast(total, self.tolls[vertex]) << self.toll_shift)

    @cython.cfunc
    def _falls_back_inside(self, vertex: i32) -> cython.bint:
        return self.fallback[vertex] >= 0 and self.groups[self.fallback[vertex]] == self.groups[vertex]

    def _stretch(self) -> list[int]:
        place: i64
        stretch: list[int] = []
        for place in range(self.depth + 1):
            stretch.append(self.path[place])
        return stretch
