"""Routes by Dijkstra's search from both ends.

The two searches stop once no way through a vertex that neither has settled can be shorter than the best so
far. The start's search is kept for its next goal, so with many goals this becomes one search from the start.
"""

import cython
from cython.cimports.libc.stdint import UINT64_MAX
from cython.cimports.mpigraph.core.dijkstra import Dijkstra
from cython.cimports.mpigraph.core.keys import extended, unsigned_key
from cython.cimports.mpigraph.core.kinds import i32, i64, u64
from cython.cimports.mpigraph.engine.routes.router import Router

from mpigraph.core.csr import Csr
from mpigraph.engine.costs import single_cost
from mpigraph.engine.plans import Plan


@cython.final
@cython.cclass
class LengthRouter(Router):
    forward: Dijkstra
    backward: Dijkstra
    meeting: i32  # of the shortest way so far, or -1
    a_vertex: cython.double

    def __init__(self, plan: Plan, pairs: Csr) -> None:
        super().__init__(plan, pairs)
        self.forward, self.backward = Dijkstra(plan.csr), Dijkstra(plan.turned)
        self.a_vertex = single_cost(plan.csr, 1, len(plan.csr.heads) / max(plan.csr.num_vertices, 1))

    @cython.cfunc
    @cython.nogil
    def begin(self, start: i32) -> cython.void:
        self.forward.clear()
        self.forward.start(start)

    @cython.cfunc
    @cython.nogil
    def find(self, start: i32, goal: i32, goals_left: i64) -> i64:
        self.backward.clear()
        self.backward.start(goal)
        self.meeting, self.distance = -1, self.limit + 1
        self._settle_one(self.backward, self.forward)
        while self.forward.heap.size and self.backward.heap.size:
            ahead: u64 = unsigned_key(self.forward.heap.keys[0])
            if extended(ahead, unsigned_key(self.backward.heap.keys[0]), self.is_real) >= self.distance:
                break
            if self.forward.settled < goals_left * self.backward.settled:
                self._settle_one(self.forward, self.backward)
            else:
                self._settle_one(self.backward, self.forward)
        return self._trace() if self.meeting >= 0 else 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _settle_one(self, search: Dijkstra, other: Dijkstra) -> cython.void:
        search.run(-1, 0)
        self.cost += self.a_vertex
        v: i32 = search.order[search.settled - 1]
        if other.distances[v] != UINT64_MAX:
            way: u64 = extended(search.distances[v], other.distances[v], self.is_real)
            if way < self.distance:
                self.meeting, self.distance = v, way

    @cython.cfunc
    @cython.inline
    @cython.nogil
    def _trace(self) -> i64:
        count: i64 = 0
        v: i32 = self.meeting
        i: i64
        while v >= 0:
            self.path[count], v = v, self.forward.parents[v]
            count += 1
        for i in range(count // 2):
            self.path[i], self.path[count - 1 - i] = self.path[count - 1 - i], self.path[i]
        v = self.backward.parents[self.meeting]
        while v >= 0:
            self.path[count], v = v, self.backward.parents[v]
            count += 1
        return self.without_loops(count)
