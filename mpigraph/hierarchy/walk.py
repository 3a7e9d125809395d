"""The base of a sweep's kernel. It walks backwards through the postorder, which takes parents first.

A kernel has a row for each depth, then one for each source, then one for each risen vertex.
"""

import cython
from cython.cimports.mpigraph.core.kinds import i32, i64
from cython.cimports.mpigraph.core.workspace import Workspace

from mpigraph.hierarchy.shortcuts import LANES, Hierarchy


@cython.cclass
class Walk(Workspace):
    def __init__(self, hierarchy: Hierarchy) -> None:
        self.parent = self.ints(hierarchy.parent)
        self.depth = self.ints(hierarchy.depth)
        self.size = self.ints(hierarchy.size)
        self.rising, self.falling = self.longs(hierarchy.rising), self.longs(hierarchy.falling)
        self.upper, self.upper_depth = self.ints(hierarchy.upper), self.ints(hierarchy.upper_depth)
        self.length, self.kind, self.limit = self.longs(hierarchy.length), hierarchy.kind, hierarchy.limit
        if hierarchy.borders is not None:
            self.border_starts = self.longs(hierarchy.borders.offsets)
            self.borders = self.ints(hierarchy.borders.heads)
        self.height = hierarchy.height
        self.rows = self.height + LANES + min(len(hierarchy.depth), LANES * self.height)
        self.is_reached = self.new_bytes(self.height)

    @cython.cfunc
    @cython.nogil
    def root_of(self, v: i32) -> i32:
        while self.parent[v] >= 0:
            v = self.parent[v]
        return v

    @cython.cfunc
    @cython.nogil
    def after_unreached(self, v: i32, next_source: i32) -> i32:
        """The next vertex: beyond the subtree, if that holds no source and no path can fall into it."""
        i: i64
        if next_source > v - self.size[v] or (self.border_starts == cython.NULL and self.depth[v] > 0):
            return v - 1
        if self.depth[v] > 0:
            for i in range(self.border_starts[v], self.border_starts[v + 1]):
                if self.is_reached[self.borders[i]]:
                    return v - 1
        return v - self.size[v]
