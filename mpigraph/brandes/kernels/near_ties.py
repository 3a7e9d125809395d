"""Decides by the true lengths between arcs that tie in rounded rows.

Few vertices have more than one arc that comes within the slack, and only they and their ancestors need true
distances. The links are those of one lane, numbered as in relax.py. None of them leads into the root.
"""

import cython
import numpy as np
from cython.cimports.libc.stdint import INT64_MAX
from cython.cimports.libc.string import memset
from cython.cimports.mpigraph.core.keys import extended
from cython.cimports.mpigraph.core.kinds import i32, i64, u8
from cython.cimports.mpigraph.core.limits import FLOAT_TIE
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.engine.plans import Rounding

_BEING_SETTLED = cython.declare(u8, 1)
_SETTLED = cython.declare(u8, 2)
_DEEPEST_RECURSION = 1000  # fits the stack of any thread


@cython.final
@cython.cclass
class NearTies(Workspace):
    def __init__(self, rounding: Rounding, vertices: i64) -> None:
        self.exact, self.is_real = self.longs(rounding.exact.view(np.int64)), rounding.exact.dtype.kind == "f"
        self.distance, self.state = self.new_longs(vertices), self.new_bytes(vertices)
        self.hops, self.most_hops = self.new_ints(vertices), min(rounding.most_hops, _DEEPEST_RECURSION)

    @cython.cfunc
    @cython.nogil
    def settle(self, reach: i64, links: i64, root: i32) -> i64:
        """Keep the true links. Returns the new end of their numbers, or -1 if a path has too many arcs."""
        tail, head, arc, sibling = self.tail, self.head, self.arc, self.sibling
        kept: i64 = reach + 1
        link: i64
        memset(self.state, 0, reach)
        self.distance[root], self.state[root], self.hops[root], self.patience = 0, _SETTLED, 0, 8 * links
        for link in range(reach + 1, links):
            self._find_distance(head[link], 0)
            self._find_distance(tail[link], 0)
            self._find_distance(tail[head[link]], 0)
            if self.patience < 0:
                return -1
        for link in range(reach + 1, links):
            sibling[head[link]] = 0
        for link in range(reach + 1, links):
            v: i32 = head[link]
            if not self._is_link(link, v):
                continue
            if not self._is_link(v, v):
                tail[v], arc[v] = tail[link], arc[link]
                continue
            tail[kept], arc[kept], head[kept], sibling[kept] = tail[link], arc[link], v, sibling[v]
            sibling[v] = kept
            kept += 1
        return kept

    @cython.cfunc
    @cython.nogil
    def _is_link(self, link: i64, v: i32) -> cython.bint:
        way: i64 = extended(self.distance[self.tail[link]], self.exact[self.arc[link]], self.is_real)
        return way <= self.distance[v] + FLOAT_TIE * self.is_real

    @cython.cfunc
    @cython.nogil
    def _find_distance(self, v: i32, depth: i64) -> cython.bint:
        """Find the true distance along the links into v. Very short arcs may lead round to a place that is
        being settled; then v's distance is only the best of the other ways, and the result is False."""
        if self.state[v]:
            return self.state[v] == _SETTLED
        is_final: cython.bint = True
        link: i64 = v
        self.patience -= 1
        self.state[v], self.distance[v], self.hops[v] = _BEING_SETTLED, INT64_MAX, 0
        while depth <= self.most_hops and self.patience >= 0:
            u: i32 = self.tail[link]
            is_final &= self._find_distance(u, depth + 1)
            if self.state[u] != _BEING_SETTLED and self.distance[u] != INT64_MAX:
                way: i64 = extended(self.distance[u], self.exact[self.arc[link]], self.is_real)
                self.distance[v], self.hops[v] = (
                    min(self.distance[v], way),
                    max(self.hops[v], self.hops[u] + 1),
                )
            link = self.sibling[link]
            if not link:
                break
        if max(depth, self.hops[v]) > self.most_hops:
            self.patience = -1
        self.state[v] = _SETTLED if is_final or not depth else 0
        return self.state[v] == _SETTLED
