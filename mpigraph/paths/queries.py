"""The questions about two vertices. They turn indices and units into labels and weights."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import Derived
from mpigraph.core.dijkstra import DistanceOverflowError, dijkstra
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import Metric
from mpigraph.core.parts.zones import with_zones_closed
from mpigraph.core.rearrange import reversed_graph
from mpigraph.errors import InputError
from mpigraph.parallel.progress import Progress
from mpigraph.paths.corridor import Corridor, corridor
from mpigraph.paths.longest import heaviest
from mpigraph.paths.ranked import ranked_paths
from mpigraph.paths.shortest import Trip, fewest_hops, on_shortest_paths
from mpigraph.paths.walker import Walker, count_acyclic

_NO_LIMIT = 2**62


class WeightedPath(NamedTuple):
    """A path, as a named tuple.

    Attributes:
        vertices: Its labels, from the source to the target.
        total: The sum of its lengths. It is an `int` if the weights are whole numbers.

    Examples:
        >>> vertices, total = mpigraph.shortest_path(mpigraph.Graph.from_edges([(1, 2), (2, 3)]), 1, 3)
        >>> vertices, total
        ((1, 2, 3), 2)
    """

    vertices: tuple[Any, ...]
    total: Any


@dataclass(frozen=True)
class LongestPath:
    """What `longest_path` returns.

    Attributes:
        vertices: The labels of the best path that was found.
        total: The sum of its weights.
        proven: Whether it is known to be the longest.
        upper_bound: No path is longer than this. It is the total, if that is proven.
        ties: The other paths of that total, if they were asked for.
        all_ties: Whether those are known to be all.

    Examples:
        >>> found = mpigraph.longest_path(mpigraph.Graph.from_edges([(1, 2), (2, 3), (1, 3)]), 1, 3)
        >>> found.vertices, found.upper_bound
        ((1, 2, 3), 2)
    """

    vertices: tuple[Any, ...]
    total: Any
    proven: bool
    upper_bound: Any
    ties: tuple[tuple[Any, ...], ...]
    all_ties: bool


class Query:
    """Two vertices of a graph. With `in_units`, totals stay in the stored weights' units, and so exact."""

    def __init__(
        self,
        graph: GraphArrays,
        source: Hashable,
        target: Hashable,
        metric: Metric,
        zones: Array | None,
        in_units: bool = False,
    ) -> None:
        self.source, self.target, self.labels = graph.index(source), graph.index(target), graph.labels
        self._graph, self._metric = graph, metric
        self._arcs = with_zones_closed(metric.csr, zones, self.source)
        self._scale = None if in_units or not self._arcs.decimals else 10**self._arcs.decimals

    @cached_property
    def csr(self) -> Csr:
        return self._arcs.with_weights_or_ones()

    def paths(self, limit: int | None, max_edges: int | None, cutoff: Any) -> Iterator[WeightedPath]:
        most, (part, walker) = _checked_limit(limit), self._walker(max_edges, cutoff)
        if part is None or walker is None:
            return iter([] if part is None else [self._path([self.source], 0)][:most])
        paths = walker.paths(self.labels[part.vertices].tolist(), WeightedPath, self._scale)
        return paths if limit is None else islice(paths, most)

    def count(self, limit: int | None, max_edges: int | None, cutoff: Any, progress: Progress | None) -> int:
        most, (part, walker) = _checked_limit(limit), self._walker(max_edges, cutoff)
        if part is None or walker is None:
            return min(int(part is not None), most)
        if part.acyclic and max_edges is None and cutoff is None:
            return count_acyclic(part) if limit is None else min(count_acyclic(part), limit)
        return walker.count(most, progress)

    def shortest(self) -> WeightedPath | None:
        if self._arcs.weights is None:
            steps = fewest_hops(self._graph, self._arcs, self.source, self.target)
            return self._path(steps, len(steps) - 1) if steps else None
        if (trip := self._trip()) is None:
            return None
        found, steps = dijkstra(trip.csr, trip.source, trip.target), [trip.target]
        if found.distances[trip.target] < 0:
            return None
        while steps[-1] != trip.source:
            steps.append(found.parents.item(steps[-1]))
        return self._path(trip.origin.earlier(np.array(steps[::-1])), found.distances.item(trip.target))

    def k_shortest(self, k: int | None) -> Iterator[WeightedPath]:
        most = _NO_LIMIT if k is None else min(whole_number("k", k, 0), _NO_LIMIT)
        if self.source == self.target:
            return iter([self._path([self.source], 0)][:most])
        if (trip := self._trip()) is None:
            return iter([])
        paths = ranked_paths(trip.csr, trip.source, dijkstra(trip.turned(), trip.target))
        return (self._path(trip.origin.earlier(steps), total) for steps, total in islice(paths, most))

    def all_shortest(self) -> Iterator[WeightedPath]:
        if self.source == self.target:
            return iter([self._path([self.source], 0)])
        if (trip := self._trip()) is None or (part := on_shortest_paths(trip)) is None:
            return iter([])
        labels = self.labels[trip.origin.earlier(part.vertices)].tolist()
        paths = Walker(part, -1, None, None).paths(labels, WeightedPath, None)
        return (WeightedPath(vertices, self._weight(total)) for vertices, total in paths)

    def _trip(self) -> Trip | None:
        """On a graph without negative weights; or None, if that shows that there is no path."""
        if np.min(_weights(self.csr), initial=0) >= 0:
            is_symmetric = not self._graph.directed and self._arcs is self._metric.csr
            return Trip(self.csr, self.source, self.target, is_symmetric)
        if (part := corridor(self.csr, self.source, self.target)) is None:  # those off the way do no harm
            return None
        self._refuse_negative(part, "the shortest path needs `mpigraph sssp` or shortest_paths")
        return Trip(part.csr, part.source, part.target, False, Derived(part.vertices))

    def longest(
        self, deadline: float, ties: bool, limit: int | None, progress: Progress | None
    ) -> LongestPath | None:
        if limit is not None and not ties:
            raise InputError("a limit on longest paths goes with ties")
        most = _checked_limit(limit, 1) if ties else 1
        found = heaviest(self.csr, self.source, self.target, deadline, most, progress)
        if found is None:
            return None
        best, *others = (self._path(steps, found.total) for steps in found.paths)
        tied = tuple(path.vertices for path in others)
        return LongestPath(*best, found.proven, self._weight(found.upper_bound), tied, found.all_ties)

    def _walker(self, max_edges: int | None, cutoff: Any) -> tuple[Corridor | None, Walker | None]:
        """No corridor means no path; no walker, that the source is the target."""
        most_edges = -1 if max_edges is None else min(whole_number("max_edges", max_edges, 0), _NO_LIMIT)
        cutoff, part = self._in_units(cutoff), corridor(self.csr, self.source, self.target)
        if part is None or self.source == self.target:
            return part, None
        remaining = None
        if cutoff is not None:
            self._refuse_negative(part, "a cutoff cannot be used")
            try:
                remaining = dijkstra(reversed_graph(part.csr), part.target).distances
            except DistanceOverflowError:
                remaining = np.zeros(part.csr.num_vertices, np.int64)
        return part, Walker(part, most_edges, cutoff, remaining)

    def _in_units(self, cutoff: Any) -> Any:
        if cutoff is None or str(cutoff).lower() in ("inf", "infinity"):
            return None
        try:
            exact = Fraction(str(cutoff))
            if exact < 0:
                raise ValueError
            if _weights(self.csr).dtype.kind == "f":
                return float(exact)
            return min(math.floor(exact * 10**self.csr.decimals), 2**100)
        except (ValueError, ArithmeticError):
            raise InputError(f"cutoff must be a number from 0 on, not {cutoff!r}") from None

    def _refuse_negative(self, part: Corridor, consequence: str) -> None:
        if (negative := _weights(part.csr) < 0).any():
            arc = negative.argmax()
            tail, head = self.labels[part.vertices[[part.csr.tails()[arc], part.csr.heads[arc]]]]
            raise InputError(f"edge {tail} {head} has a negative weight, so {consequence}")

    def _path(self, steps: Any, total: Any) -> WeightedPath:
        return WeightedPath(tuple(self.labels[steps].tolist()), self._weight(total))

    def _weight(self, units: Any) -> Any:
        if self._metric.is_inverted:
            return self._metric.in_users_unit(units)
        return units if self._scale is None else units / self._scale


def _weights(csr: Csr) -> Any:
    return csr.weights


def _checked_limit(limit: int | None, least: int = 0) -> int:
    return _NO_LIMIT if limit is None else min(whole_number("limit", limit, least), _NO_LIMIT)
