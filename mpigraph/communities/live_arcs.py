"""A graph from which edges are only ever removed."""

from typing import Any

import cython
from cython.cimports.mpigraph.communities.live_arcs import Arc, arc_ptr
from cython.cimports.mpigraph.core.kinds import i32, i32_ptr, i64
from cython.cimports.mpigraph.core.workspace import Workspace


@cython.final
@cython.cclass
class LiveArcs(Workspace):
    def __init__(self, vertices: i64, tails: Any, heads: Any, lengths: Any, directed: cython.bint) -> None:
        """Without `lengths`, each is 1."""
        self.vertices, self.directed, self.edges, self.edges_left = vertices, directed, len(tails), len(tails)
        self.tails, self.heads = self.ints(tails), self.ints(heads)
        self.lengths = self.reals_or(lengths, self.edges, 1)
        self.queue, self.is_seen = self.new_ints(vertices + 1), self.new_bytes(vertices)
        lists: i64 = vertices * (1 + directed)
        self.first_out, self.degree_out = self.new_longs(lists + 1), self.new_ints(lists)
        self.first_in, self.degree_in = self.first_out + lists - vertices, self.degree_out + lists - vertices
        self.arcs_out = self.arcs_in = cython.cast(arc_ptr, self.scratch(2 * self.edges * cython.sizeof(Arc)))
        i: i64
        for i in range(self.edges):
            self.first_out[self.tails[i] + 1] += 1
            self.first_in[self.heads[i] + 1] += 1
        for i in range(lists):
            self.first_out[i + 1] += self.first_out[i]
        for i in range(self.edges):
            u: i32 = self.tails[i]
            v: i32 = self.heads[i]
            self.arcs_out[self.first_out[u] + self.degree_out[u]] = Arc(length=self.lengths[i], end=v, edge=i)
            self.arcs_in[self.first_in[v] + self.degree_in[v]] = Arc(length=self.lengths[i], end=u, edge=i)
            self.degree_out[u] += 1
            self.degree_in[v] += 1

    @cython.cfunc
    @cython.nogil
    def remove(self, edge: i64) -> cython.void:
        u: i32 = self.tails[edge]
        v: i32 = self.heads[edge]
        _strike(self.arcs_out + self.first_out[u], self.degree_out + u, edge)
        _strike(self.arcs_in + self.first_in[v], self.degree_in + v, edge)
        self.edges_left -= 1

    @cython.cfunc
    @cython.nogil
    def connects(self, u: i32, v: i32) -> cython.bint:
        """Whatever the directions."""
        queue, is_seen = self.queue, self.is_seen
        front: i64 = 0
        back: i64 = 1
        _side: i64
        i: i64
        queue[0], is_seen[u] = u, True
        while front < back and not is_seen[v]:
            own: i64 = queue[front]  # its list out; that in follows all those
            for _side in range(1 + self.directed):
                for i in range(self.first_out[own], self.first_out[own] + self.degree_out[own]):
                    queue[back] = self.arcs_out[i].end
                    back += not is_seen[self.arcs_out[i].end]
                    is_seen[self.arcs_out[i].end] = True
                own += self.vertices
            front += 1
        found: cython.bint = is_seen[v]
        for i in range(back):
            is_seen[queue[i]] = False
        return found


@cython.cfunc
@cython.nogil
def _strike(arcs: arc_ptr, degree: i32_ptr, edge: i64) -> cython.void:
    place: i64 = 0
    while arcs[place].edge != edge:
        place += 1
    degree[0] -= 1
    arcs[place] = arcs[degree[0]]
