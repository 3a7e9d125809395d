"""Routes of fewest arcs, by a breadth-first search from both ends.

A *ball* grows round each end, a level at a time, until the two meet. The cheaper one grows first.
The start's ball is kept for its next goal, so with many goals this becomes one search from the start. Of tied
paths, it gives the one on which each vertex follows its lowest-numbered predecessor, as `dijkstra` does.
"""

import cython
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64, i64_ptr, u64
from cython.cimports.mpigraph.core.workspace import Workspace
from cython.cimports.mpigraph.engine.routes.router import Router

from mpigraph.core.csr import Csr
from mpigraph.engine.costs import A_BALL_ARC
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class _Ball(Workspace):
    offsets: i64_ptr
    heads: i32_ptr
    level: i32_ptr  # by vertex: 1 at the centre, and 0 outside
    members: i32_ptr  # level by level
    size: i64
    rim: i64  # where the outermost level starts among them
    radius: i32
    rim_arcs: i64

    def __init__(self, csr: Csr) -> None:
        self.offsets, self.heads = self.longs(csr.offsets), self.ints(csr.heads)
        self.level, self.members = self.new_ints(csr.num_vertices), self.new_ints(csr.num_vertices + 1)

    @cython.cfunc
    @cython.nogil
    def restart(self, centre: i32) -> cython.void:
        i: i64
        for i in range(self.size):
            self.level[self.members[i]] = 0
        self.members[0], self.level[centre] = centre, 1
        self.size, self.rim, self.radius = 1, 0, 0
        self.rim_arcs = self.offsets[centre + 1] - self.offsets[centre]

    @cython.cfunc
    @cython.nogil
    def grow(self, others: i32_ptr) -> cython.bint:
        """Add a level. Returns whether it meets the ball that has the levels `others`."""
        offsets, heads, level, members = self.offsets, self.heads, self.level, self.members
        end: i64 = self.size
        size: i64 = end
        next_level: i32 = self.radius + 2
        rim_arcs: i64 = 0
        meets: i32 = 0
        i: i64
        arc: i64
        for i in range(self.rim, end):
            for arc in range(offsets[members[i]], offsets[members[i] + 1]):
                head: i32 = heads[arc]
                known: i32 = level[head]
                members[size], level[head] = head, known if known else next_level
                size += known == 0
        for i in range(end, size):
            rim_arcs += offsets[members[i] + 1] - offsets[members[i]]
            meets |= others[members[i]]
        self.rim, self.size, self.rim_arcs, self.radius = end, size, rim_arcs, self.radius + 1
        return meets != 0


@cython.final
@cython.cclass
class HopRouter(Router):
    forward: _Ball
    backward: _Ball
    before: i32_ptr  # by vertex of the goal's ball: its predecessor plus 1, or 0 if it is on no shortest path
    an_arc: cython.double

    def __init__(self, plan: Plan, pairs: Csr) -> None:
        assert plan.turned
        super().__init__(plan, pairs)
        self.forward, self.backward = _Ball(plan.csr), _Ball(plan.turned)
        self.before, self.an_arc = self.new_ints(plan.csr.num_vertices), A_BALL_ARC

    def path_between(self, start: i32, goal: i32) -> list[int]:
        """Empty if there is none."""
        with cython.nogil:
            self.begin(start)
            count: i64 = self.find(start, goal, 1)
        return [self.path[place] for place in range(count)]

    @cython.cfunc
    @cython.nogil
    def begin(self, start: i32) -> cython.void:
        self.forward.restart(start)

    @cython.cfunc
    @cython.nogil
    def find(self, start: i32, goal: i32, goals_left: i64) -> i64:
        self.backward.restart(goal)
        hops: i64 = self.forward.level[goal] - 1
        if hops < 0:
            if not self._grow_until_they_meet(goals_left):
                return 0
            hops = self.forward.radius + self.backward.radius
            self._mark_ways_to_goal()
        v: i32 = goal
        place: i64
        for place in range(hops, 0, -1):
            self.path[place] = v
            v = self._lowest_in_start_ball(v) if self.forward.level[v] else self.before[v] - 1
        self.path[0], self.distance = start, hops
        return hops + 1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _grow_until_they_meet(self, goals_left: i64) -> cython.bint:
        """They then share some vertices of their rims, and no others."""
        has_met: cython.bint = False
        while not has_met:
            hops: u64 = self.forward.radius + self.backward.radius
            if hops >= self.limit or not (self.forward.rim_arcs and self.backward.rim_arcs):
                return False
            if self.forward.rim_arcs <= goals_left * self.backward.rim_arcs:
                self.cost += self.an_arc * self.forward.rim_arcs
                has_met = self.forward.grow(self.backward.level)
            else:
                self.cost += self.an_arc * self.backward.rim_arcs
                has_met = self.backward.grow(self.forward.level)
        return True

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _mark_ways_to_goal(self) -> cython.void:
        """Set `before` throughout the goal's ball, from its rim inwards."""
        offsets, tails, level = self.backward.offsets, self.backward.heads, self.backward.level
        before = self.before
        i: i64
        arc: i64
        for i in range(self.backward.size - 1, -1, -1):
            v: i32 = self.backward.members[i]
            before[v] = self.forward.level[v] != 0  # the start's ball knows which
            for arc in range(offsets[v], offsets[v + 1] if i < self.backward.rim else 0):
                if level[tails[arc]] == level[v] + 1 and before[tails[arc]]:
                    before[v] = tails[arc] + 1
                    break

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _lowest_in_start_ball(self, v: i32) -> i32:
        """Its predecessor there. Rows are sorted."""
        tails, level = self.backward.heads, self.forward.level
        arc: i64 = self.backward.offsets[v]
        while level[tails[arc]] != level[v] - 1:
            arc += 1
        return tails[arc]
