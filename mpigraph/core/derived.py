"""The way back from a graph that was made from another: by ordering, turning, reducing or splitting it."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.rearrange import inverse

NOT_TRACED = np.empty(0, np.int64)  # in place of arcs that nobody asked to follow
NEW = -1  # in place of an arc that the earlier graph does not have


class Derived(NamedTuple):
    """Which vertex and which arc of the earlier graph each one is. None means that the numbers are the same.

    A vertex of the earlier graph may have several copies, or none.
    """

    vertices: Array | None = None
    arcs: Array | None = NOT_TRACED

    def of(self, earlier: "Derived") -> "Derived":
        """The way back through both, if the earlier graph was itself derived."""
        is_traced = self.arcs is not NOT_TRACED and earlier.arcs is not NOT_TRACED
        arcs = _through(self.arcs, earlier.arcs) if is_traced else NOT_TRACED
        return Derived(_through(self.vertices, earlier.vertices), arcs)

    def earlier(self, vertices: Array) -> Array:
        """What these vertices were."""
        return vertices if self.vertices is None else self.vertices[vertices]

    def carried(self, by_vertex: Array) -> Array:
        """Values by vertex of the earlier graph, for the vertices of this one."""
        return by_vertex if self.vertices is None else by_vertex[self.vertices]

    def numbers(self, earlier_vertices: int) -> Array:
        """For each vertex of the earlier graph, one of its copies, or -1."""
        if self.vertices is None:
            return np.arange(earlier_vertices, dtype=np.int32)
        copies: Array = inverse(self.vertices, earlier_vertices)
        return copies

    def slots(self, by_arc: bool, count: int) -> Array:
        """What each of the `count` vertices, or arcs, was."""
        earlier = self.arcs if by_arc else self.vertices
        return np.arange(count) if earlier is None else earlier

    def added_back(self, values: Array, by_arc: bool, earlier_count: int) -> Array:
        """From rows of values by vertex or arc, to the earlier graph's. Those of copies add up."""
        earlier = self.arcs if by_arc else self.vertices
        if earlier is None:
            return values
        totals = np.zeros((len(values), earlier_count + 1), values.dtype)  # the last takes what is new
        for total, row in zip(totals, values, strict=True):
            np.add.at(total, earlier, row)
        return totals[:, :NEW]


UNCHANGED = Derived(None, None)


def _through(later: Array | None, earlier: Array | None) -> Array | None:
    if later is None or earlier is None:
        return earlier if later is None else later
    return np.where(later == NEW, NEW, earlier[later]) if later.min(initial=0) == NEW else earlier[later]
