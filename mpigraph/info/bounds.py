"""The exact diameter from a few searches, after Takes and Kosters (2011) and Borassi and others (2015).

Every search shows a distance, so the diameter is at least `best`. A search from a *pivot* p and one towards
it also give a bound from above: d(x, y) <= d(x, p) + d(p, y) for each y that p reaches. A vertex x whose
bound is at most `best` is ruled out as the start of a longer path. Searches from far-out vertices raise
`best`, and central pivots lower the bounds. What is left when that stops paying is searched from in lanes.

A path to a vertex that p does not reach avoids all that p reaches. So those vertices are a smaller graph,
which is measured next.
"""

from collections import deque

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import breadth_first, reordered, reversed_graph
from mpigraph.engine.distances import ECCENTRICITY
from mpigraph.engine.distances.jobs import totals_on
from mpigraph.engine.distances.matrix_rows import MatrixRows
from mpigraph.engine.plans import Plan
from mpigraph.parallel.driver import Driver

FEWEST_VERTICES = 128  # all pairs of fewer cost less than the bookkeeping
_LEAST_SHARE = 1 / 8  # of the vertices, that the first pivot must reach and be reached by
_PATIENCE = 6  # rounds over which their gain is judged
_MOST_IN_PAIRS, _SEARCHES_KEPT = 200, 8
_LEAST_GAIN = 100  # vertices ruled out in a round; lanes search from so many in the same time


def diameter_of(graph: GraphArrays, options: LengthOptions, driver: Driver) -> float:
    metric = metric_of(graph, options, counts_paths=False)
    best, limit = _without_cutoff(metric.csr, graph.directed, driver), metric.limit(options.exact_cutoff)
    if limit is not None and best > limit:
        # A path has a stretch of every smaller number of hops. By lengths, no bound tells which ones occur.
        by_hops = metric.csr.weights is None
        best = limit if by_hops else _farthest(metric.csr, graph.directed, None, limit, driver)
    return float(metric.in_users_unit(best))


def _without_cutoff(csr: Csr, directed: bool, driver: Driver) -> float:
    best = 0.0
    while csr.num_vertices >= FEWEST_VERTICES:
        bounds = _Bounds(csr, directed, best)
        if not bounds.start():
            break
        bounds.tighten(driver)
        best = bounds.best
        if bounds.is_open.any():
            best = max(best, _farthest(csr, directed, bounds.is_open, None, driver))
        csr = reordered(csr, np.flatnonzero(~bounds.is_reached).astype(np.int32))
    return max(best, _farthest(csr, directed, None, None, driver))


def _farthest(
    csr: Csr, directed: bool, is_source: Array | None, cutoff: float | None, driver: Driver
) -> float:
    return float(totals_on(csr, directed, is_source, cutoff, driver)[:, ECCENTRICITY].max(initial=0))


class _Search:
    """The distances from any one vertex to all."""

    def __init__(self, csr: Csr, by_head: Csr) -> None:
        everyone = np.arange(csr.num_vertices, dtype=np.int32)
        self._rows = MatrixRows(Plan(csr, everyone, None, turned=by_head), everyone)

    def __call__(self, source: int) -> Array:
        distances: Array = self._rows(source, source + 1)[0]
        return distances


class _Bounds:
    """Bounds the distances to the vertices that the pivots reach. All pivots lie in one strong component."""

    def __init__(self, csr: Csr, directed: bool, best: float) -> None:
        self.best, self._directed = best, directed
        self._by_head = reversed_graph(csr) if directed else csr
        self._from = _Search(csr, self._by_head)
        self._towards = _Search(self._by_head, csr) if directed else self._from
        self._recent: deque[Array] = deque(maxlen=_SEARCHES_KEPT)
        self._degrees = np.minimum(csr.degrees(), self._by_head.degrees())

    def start(self) -> bool:
        """Take the largest hub as the first pivot. False if its component is too small to matter."""
        outward, inward = self._both_ways(int(self._degrees.argmax()))
        self.is_reached = np.isfinite(outward)
        self._may_pivot = self.is_reached & np.isfinite(inward)
        if np.count_nonzero(self._may_pivot) < _LEAST_SHARE * len(outward):
            return False
        self.is_open = self.is_reached.copy()  # may yet start a path that is longer than the best
        if self._directed:
            self.is_open[
                breadth_first(self._by_head, np.flatnonzero(self.is_reached).astype(np.int32))[0]
            ] = True
        self._upper = np.full(len(outward), np.inf)
        self._to_far, self._from_far = np.zeros((2, len(outward)))  # the longest to and from far-out vertices
        self._take_pivot(outward, inward)
        return True

    def tighten(self, driver: Driver) -> None:
        left = [np.count_nonzero(self.is_open)]
        while len(left) <= _PATIENCE or left[-1 - _PATIENCE] - left[-1] >= _PATIENCE * _LEAST_GAIN:
            if not self._search_far_out() or not self._search_centre():
                return
            left.append(np.count_nonzero(self.is_open))
            if driver.progress:
                driver.progress(0, 0)

    def _search_far_out(self) -> bool:
        """From the open vertex with the largest finite bound. False if there is none, before or after."""
        bounds = np.where(self.is_open & np.isfinite(self._upper), self._upper, -1)
        if bounds[far := int(bounds.argmax())] < 0:
            return False
        outward = self._from(far)
        self._note(outward)
        self.is_open[far] = False
        np.maximum(self._from_far, outward, out=self._from_far)
        if self._directed:
            inward = self._towards(int(np.where(self.is_reached, self._last_outward, -1).argmax()))
            self._note(inward)
            np.maximum(self._to_far, inward, out=self._to_far)
        self._rule_out()
        return bool(self.is_open.any())

    def _search_centre(self) -> bool:
        """Take as a pivot the largest hub among the vertices that the far-out ones are nearest to."""
        remoteness = np.where(self._may_pivot, self._from_far + self._to_far, np.inf)
        if (least := remoteness.min()) == np.inf:
            return False
        self._take_pivot(*self._both_ways(int(np.where(remoteness == least, self._degrees, -1).argmax())))
        return True

    def _both_ways(self, pivot: int) -> tuple[Array, Array]:
        self._pivot, outward = pivot, self._from(pivot)
        return outward, self._towards(pivot) if self._directed else outward

    def _take_pivot(self, outward: Array, inward: Array) -> None:
        self._may_pivot[self._pivot] = self.is_open[self._pivot] = False
        self._note(outward)
        self._last_outward, self._last_inward = outward, inward
        self._rule_out()

    def _rule_out(self) -> None:
        """Without direction, a longer path must also *end* at an open vertex, which tightens the bound."""
        ends = self.is_reached if self._directed else self.is_open
        onward = np.where(ends, self._last_outward, 0).max()
        np.minimum(self._upper, self._last_inward + onward, out=self._upper)
        self.is_open &= self._upper > self.best
        if not self._directed:
            self._rule_out_pairs()

    def _rule_out_pairs(self) -> None:
        """Without direction any search is a pivot, and a few open vertices can be judged pair by pair."""
        left = np.flatnonzero(self.is_open)
        if len(left) <= _MOST_IN_PAIRS:
            bounds = np.full((len(left), len(left)), np.inf)
            for distances in self._recent:
                np.minimum(bounds, np.add.outer(distances[left], distances[left]), out=bounds)
            np.fill_diagonal(bounds, 0)
            self.is_open[left] = bounds.max(axis=1, initial=0) > self.best

    def _note(self, distances: Array) -> None:
        self._recent.append(distances)
        self.best = max(self.best, float(np.where(distances < np.inf, distances, 0).max()))
