"""Routes over the shortcuts of an elimination tree, as in customizable contraction hierarchies.

A shortest path rises from its start to a common ancestor of both ends, and falls from there. So each end
only has to pass its distances up to its own ancestors, in their order, with no queue (Dibbelt, Strasser and
Wagner, 2016). Each shortcut of the best way is then *unpacked* into two shorter ones, down to the arcs.

A *step* is a shortcut with a direction: twice its number if it rises, and one more if it falls.
"""

import cython
import numpy as np
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import Ints, OutInts, i32, i32_ptr, i64, i64_ptr, u64, u64_ptr
from cython.cimports.mpigraph.engine.routes.router import Router

from mpigraph.core.csr import Array, Csr
from mpigraph.engine.lengths import Shortcuts
from mpigraph.engine.plans import Plan

_AN_ARC = cython.declare(i32, -1)  # in place of a step's first half; its second is then the arc's head
_FALLS = cython.declare(i32, 1)


@cython.final
@cython.cclass
class ShortcutRouter(Router):
    parent: i32_ptr
    depth: i32_ptr
    rising: i64_ptr
    falling: i64_ptr
    upper_depth: i32_ptr
    length: i64_ptr
    lower: i32_ptr
    halves: i32_ptr  # two for each step
    from_start: u64_ptr  # by depth, for the start's ancestors
    risen_by: i32_ptr  # the last shortcut of that way
    to_goal: u64_ptr  # and for the goal's
    fallen_by: i32_ptr
    steps: i32_ptr  # a stack

    def __init__(self, plan: Plan, pairs: Csr) -> None:
        assert plan.shortcuts and plan.shortcuts.contents
        super().__init__(plan, pairs)
        hierarchy, height = plan.shortcuts.hierarchy, plan.shortcuts.hierarchy.height
        self.parent, self.depth = self.ints(hierarchy.parent), self.ints(hierarchy.depth)
        self.rising, self.falling = self.longs(hierarchy.rising), self.longs(hierarchy.falling)
        self.upper_depth, self.length = self.ints(hierarchy.upper_depth), self.longs(hierarchy.length)
        self.lower, self.halves = self.ints(plan.shortcuts.contents.lower), self.ints(_halves(plan.shortcuts))
        self.from_start, self.risen_by = self.new_words(height), self.new_ints(height)
        self.to_goal, self.fallen_by = self.new_words(height), self.new_ints(height)
        self.steps = self.new_ints(2 * height + 1)
        if plan.shortcuts.contents.zeros is None:  # and a graph with shortcuts has no length that vanishes
            self.place_on_path = cython.NULL

    @cython.cfunc
    @cython.nogil
    def find(self, start: i32, goal: i32, goals_left: i64) -> i64:
        meeting: i32 = self._meeting(start, goal)
        if meeting < 0:
            return 0
        waiting: i64 = 0
        v: i32 = meeting
        while v != start:
            shortcut: i32 = self.risen_by[self.depth[v]]
            self.steps[waiting], v = 2 * shortcut, self.lower[shortcut]
            waiting += 1
        self.path[0] = start
        count: i64 = 1
        while waiting:
            waiting -= 1
            count = self._unpack(waiting, count)
        v = meeting
        while v != goal:
            shortcut = self.fallen_by[self.depth[v]]
            self.steps[0], v = 2 * shortcut + _FALLS, self.lower[shortcut]
            count = self._unpack(0, count)
        return count

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _meeting(self, start: i32, goal: i32) -> i32:
        """The top of a shortest way, or -1. Sets `distance`."""
        depth, parent, from_start, to_goal = self.depth, self.parent, self.from_start, self.to_goal
        too_far: u64 = self.limit + 1
        row: i64
        for row in range(max(depth[start], depth[goal]) + 1):
            from_start[row] = to_goal[row] = too_far
        from_start[depth[start]] = to_goal[depth[goal]] = 0
        while start != goal:  # up to the lowest common ancestor
            if min(start, goal) < 0:
                return -1
            if start < goal:
                self._offer(start, self.rising, from_start, self.risen_by, too_far)
                start = parent[start]
            else:
                self._offer(goal, self.falling, to_goal, self.fallen_by, too_far)
                goal = parent[goal]
        best: u64 = too_far  # the ways that are known by now rule out much of what lies above
        for row in range(depth[start] + 1):
            if max(from_start[row], to_goal[row]) < best:
                best = min(best, extended(from_start[row], to_goal[row], self.is_real) + 1)
        meeting: i32 = -1
        v: i32 = start
        while v >= 0:
            if max(from_start[depth[v]], to_goal[depth[v]]) < best:
                way: u64 = extended(from_start[depth[v]], to_goal[depth[v]], self.is_real)
                if way < best:
                    best, meeting = way, v
            self._offer(v, self.rising, from_start, self.risen_by, best)
            self._offer(v, self.falling, to_goal, self.fallen_by, best)
            v = parent[v]
        self.distance = best
        return meeting

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _offer(
        self, v: i32, starts: i64_ptr, distances: u64_ptr, come_by: i32_ptr, too_far: u64
    ) -> cython.void:
        """Pass a vertex's distance along its shortcuts, unless it is too far to be of use."""
        upper_depth, length = self.upper_depth, self.length
        is_real: cython.bint = self.is_real
        distance: u64 = distances[self.depth[v]]
        shortcut: i64
        if distance >= too_far:
            return
        for shortcut in range(starts[v], starts[v + 1]):
            row: i64 = upper_depth[shortcut]
            way: u64 = extended(distance, length[shortcut], is_real)
            known: u64 = distances[row]
            is_better: i32 = cython.cast(i64, way - known) >> 63  # all ones; a branch would be mispredicted
            distances[row] = min(known, way)
            come_by[row] ^= (come_by[row] ^ shortcut) & is_better

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _unpack(self, bottom: i64, count: i64) -> i64:
        """Add to a path of `count` vertices those of the step at this place of the stack."""
        steps, halves, path = self.steps, self.halves, self.path
        top: i64 = bottom
        while top >= bottom:
            step: i64 = steps[top]
            while halves[2 * step] != _AN_ARC:
                steps[top], step = halves[2 * step + 1], halves[2 * step]
                top += 1
            path[count] = halves[2 * step + 1]
            count += 1
            top -= 1
        return self.without_loops(count)


def _halves(shortcuts: Shortcuts) -> Array:
    """For each step, the two that it unpacks into. An arc goes before triangles that tie with it."""
    assert shortcuts.contents
    upper: Ints = shortcuts.hierarchy.upper
    lower: Ints = shortcuts.contents.lower
    triangles: Ints = shortcuts.contents.triangles.reshape(-1)
    shortcut_of: Ints = shortcuts.contents.shortcut_of
    halves: OutInts = np.empty(4 * upper.shape[0], np.int32)
    i: i64
    at: i64
    for i in range(0, triangles.shape[0], 3):
        at, first, second = 4 * cython.cast(i64, triangles[i]), 2 * triangles[i + 1], 2 * triangles[i + 2]
        halves[at], halves[at + 1] = first + _FALLS, second
        halves[at + 2], halves[at + 3] = second + _FALLS, first
    for i in range(shortcut_of.shape[0]):
        if shortcut_of[i] >= 0:
            at = 4 * cython.cast(i64, shortcut_of[i])
            halves[at], halves[at + 1] = _AN_ARC, upper[shortcut_of[i]]
            halves[at + 2], halves[at + 3] = _AN_ARC, lower[shortcut_of[i]]
    return np.asarray(halves)
