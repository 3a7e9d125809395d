"""Shortest paths from one source as the textbook has them: Dijkstra's search, then Brandes's sums.

It shares no code with mpigraph. `make stress` compiles it, with bounds checked; it also runs as plain Python.
Its numbers are long doubles, which hold every whole length of 64 bits and every count of paths here.
"""

from typing import Any

import cython
import numpy as np

Real: Any = cython.typedef(cython.longdouble)
Reals: Any = cython.typedef(cython.longdouble[::1])
Index: Any = cython.typedef(cython.Py_ssize_t)
Indices: Any = cython.typedef(cython.Py_ssize_t[::1])

IS_COMPILED = cython.compiled
_NOBODY = cython.declare(cython.int, -1)
_NEAR_TIE = cython.declare(cython.double, 4e-12)  # of a distance; mpigraph's ties end at 1e-12


@cython.final
@cython.cdivision(True)
@cython.wraparound(False)
@cython.initializedcheck(False)
@cython.cclass
class Search:
    """The arcs are sorted by tail. A path may start or end at a barred vertex, but not pass through it.

    Of equally long paths, those with the fewest arcs of length zero count. If the lengths are `arbitrary`
    doubles, only such arcs make true ties. Paths that come close by chance make their ends *doubtful*:
    mpigraph may or may not take them for tied.
    """

    offsets: Indices
    heads: Indices
    lengths: Reals
    is_barred: Indices
    arbitrary: cython.bint

    source: Index
    distance: Reals
    zeros: Indices
    parent: Indices
    heap: Indices
    place: Indices  # in the heap
    queued: Index

    links: Indices  # the arcs on shortest paths, with all those into a vertex before any out of it
    link_tails: Indices
    link_count: Index
    sigma: Reals

    def __init__(self, tails: Any, heads: Any, lengths: Any, is_barred: Any, arbitrary: bool) -> None:
        n = len(is_barred)
        self.offsets, self.heads = np.searchsorted(tails, np.arange(n + 1)), np.array(heads, np.intp)
        self.lengths, self.is_barred = np.array(lengths, np.longdouble), is_barred.astype(np.intp)
        self.arbitrary = arbitrary
        self.zeros, self.parent = np.zeros((2, n), np.intp)
        self.heap, self.place = np.full((2, n), _NOBODY, np.intp)
        self.queued = 0
        self.links, self.link_tails = np.zeros((2, len(heads)), np.intp)

    def distances_from(self, source: Index) -> Any:
        """Also lists as `links` the arcs that came close to the best way when they were tried."""
        self.source, self.distance = source, np.full(len(self.parent), np.inf, np.longdouble)
        heads, lengths, distance, zeros = self.heads, self.lengths, self.distance, self.zeros
        distance[source], zeros[source], self.parent[source], self.link_count = 0, 0, _NOBODY, 0
        self._push(source)
        arc: Index
        while self.queued:
            v: Index = self._pop()
            if self.is_barred[v] and v != source:
                continue
            for arc in range(self.offsets[v], self.offsets[v + 1]):
                w: Index = heads[arc]
                way: Real = distance[v] + lengths[arc]
                if way > distance[w] * (1 + _NEAR_TIE):
                    continue
                self._list_link(v, arc)
                its_zeros: Index = zeros[v] + (lengths[arc] == 0)
                if way < distance[w] or (way == distance[w] and its_zeros < zeros[w]):
                    distance[w], zeros[w], self.parent[w] = way, its_zeros, v
                    self._push(w)
        return np.asarray(distance)

    def count_paths(self) -> Any:
        """Keep the true links of the last search, and find sigma along them. Returns who is doubtful."""
        is_doubtful: Indices = np.zeros(len(self.parent), np.intp)
        self.sigma = np.zeros(len(self.parent), np.longdouble)
        candidates: Index = self.link_count
        self.sigma[self.source], self.link_count = 1, 0
        i: Index
        for i in range(candidates):
            v: Index = self.link_tails[i]
            arc: Index = self.links[i]
            w: Index = self.heads[arc]
            if self._is_link(v, arc):
                self._list_link(v, arc)
                self.sigma[w] += self.sigma[v]
            elif self.arbitrary and self._is_near_tie(v, arc):
                is_doubtful[w] = True
        for i in range(self.link_count):
            is_doubtful[self.heads[self.links[i]]] |= is_doubtful[self.link_tails[i]]
        return np.asarray(is_doubtful) > 0

    def dependencies(self, pair_weights: Reals, by_arc: Reals) -> Any:
        """Returns each vertex's delta, and adds what each arc carries to `by_arc`."""
        delta: Reals = np.zeros(len(self.parent), np.longdouble)
        i: Index
        for i in range(self.link_count - 1, -1, -1):
            v: Index = self.link_tails[i]
            w: Index = self.heads[self.links[i]]
            carried: Real = self.sigma[v] / self.sigma[w] * (pair_weights[w] + delta[w])
            delta[v] += carried
            by_arc[self.links[i]] += carried
        delta[self.source] = 0
        return np.asarray(delta)

    @cython.cfunc
    def _push(self, v: Index) -> cython.void:
        """Queue v, or move it up now that it is nearer."""
        place: Index = self.place[v]
        if place == _NOBODY:
            place, self.queued = self.queued, self.queued + 1
        while place and self._is_nearer(v, self.heap[(place - 1) // 2]):
            self._put(self.heap[(place - 1) // 2], place)
            place = (place - 1) // 2
        self._put(v, place)

    @cython.cfunc
    def _pop(self) -> Index:
        self.queued -= 1
        nearest: Index = self.heap[0]
        last: Index = self.heap[self.queued]
        place: Index = 0
        while 2 * place + 1 < self.queued:
            child: Index = 2 * place + 1
            child += child + 1 < self.queued and self._is_nearer(self.heap[child + 1], self.heap[child])
            if not self._is_nearer(self.heap[child], last):
                break
            self._put(self.heap[child], place)
            place = child
        self._put(last, place)
        self.place[nearest] = _NOBODY
        return nearest

    @cython.cfunc
    def _put(self, v: Index, place: Index) -> cython.void:
        self.heap[place], self.place[v] = v, place

    @cython.cfunc
    def _is_nearer(self, v: Index, w: Index) -> cython.bint:
        if self.distance[v] == self.distance[w]:
            return self.zeros[v] < self.zeros[w]
        return self.distance[v] < self.distance[w]

    @cython.cfunc
    def _list_link(self, v: Index, arc: Index) -> cython.void:
        self.links[self.link_count], self.link_tails[self.link_count] = arc, v
        self.link_count += 1

    @cython.cfunc
    def _is_link(self, v: Index, arc: Index) -> cython.bint:
        w: Index = self.heads[arc]
        if self.arbitrary and self.lengths[arc]:
            return self.parent[w] == v
        if self.distance[v] + self.lengths[arc] != self.distance[w]:
            return False
        return self.zeros[v] + (self.lengths[arc] == 0) == self.zeros[w]

    @cython.cfunc
    def _is_near_tie(self, v: Index, arc: Index) -> cython.bint:
        w: Index = self.heads[arc]
        gap: Real = self.distance[v] + self.lengths[arc] - self.distance[w]
        leads_back: cython.bint = self.parent[v] == w
        is_true_tie: cython.bint = gap == 0 and self.lengths[arc] == 0
        return gap <= _NEAR_TIE * self.distance[w] and not (leads_back or is_true_tie)
