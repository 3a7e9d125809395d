"""One shortest path for each of some pairs."""

import math
import operator
from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import Metric, in_users_unit, metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.planner.routes import plan_routes
from mpigraph.engine.routes import router_for
from mpigraph.engine.routes.router import in_order_of_pairs, lengths_along
from mpigraph.errors import InputError
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.sinks import PileSink


class Routes:
    """A shortest path for each pair, as `routes` returns them.

    `found[i]` is the list of labels along route i, with both ends. It is empty if the pair has no path.

    Attributes:
        distances: The length of each route, or `inf` if there is none.

    Examples:
        >>> graph = mpigraph.Graph.from_edges([("a", "b"), ("b", "c")])
        >>> found = mpigraph.routes(graph, ["a", "c"], ["c", "a"])
        >>> len(found), found[0], found[1]
        (2, ['a', 'b', 'c'], [])
    """

    distances: Array

    def __init__(self, graph: GraphArrays, distances: Array, paths: Csr) -> None:
        self.distances, self._paths, self._labels = distances, paths, graph.labels
        self._map = None if graph.extras.coordinates is None else graph

    def __len__(self) -> int:
        return len(self.distances)

    def __getitem__(self, number: int) -> list[Hashable]:
        if isinstance(number, slice):
            raise TypeError("routes are taken one by one; list(found) can be sliced")
        number = range(len(self))[operator.index(number)]
        first, last = self._paths.offsets[number : number + 2].tolist()
        return list(self._labels[self._paths.heads[first:last]].tolist())

    def __iter__(self) -> Iterator[list[Hashable]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<Routes: {np.isfinite(self.distances).sum():,} of {len(self):,} pairs have one>"

    def geometry(self) -> Array:
        """A Shapely line for each route, in the direction of travel, or None if the pair has no path.

        The graph must have coordinates, as one of lines does. A route that ends where it starts is a line of
        two equal points.

        Examples:
            >>> from shapely import LineString
            >>> streets = mpigraph.Graph.from_lines([LineString([(0, 0), (0, 3), (4, 3)])])
            >>> mpigraph.routes(streets, [1], [0], weighted=True).geometry()[0].wkt
            'LINESTRING (4 3, 0 3, 0 0)'
        """
        if self._map is None:
            raise InputError("the graph has no coordinates, so its routes have no lines")
        from mpigraph.interchange.geometry.attaching import path_shapes

        return path_shapes(self._map, self._paths)


def find_routes(ends: Ends, options: LengthOptions, driver: Driver) -> tuple[Array, Csr]:
    """Each pair's distance, and a row of vertices for its route."""
    ends.check_paired()
    given, ends = ends, ends.around_zones(options).from_the_fewer()
    # As where paths are counted, a zero is a step too small to matter. So no route goes round in a circle.
    question = ends.question(options, counts_paths=True)._replace(goals=ends.goals_by_start())
    plan, places, pairs = ends.pairs_by_search(plan_routes(question, driver.interrupt_check()))
    pile = PileSink(1)
    driver.do(plan, partial(router_for, pairs=pairs), pile)

    is_same = given.sources == given.targets
    original = ends.origin.earlier(plan.origin.slots(False, plan.csr.num_vertices)).astype(np.int32)
    lengths, paths = in_order_of_pairs(
        pile.blocks, places.astype(np.int32), is_same.astype(np.int64), original, ends.is_backwards
    )
    paths.heads[paths.offsets[:-1][is_same]] = given.sources[is_same]
    distances = _as_distances(lengths, question.metric)
    if (own := metric_of(given.graph, options, True) if ends.has_zones else question.metric).is_real:
        distances = lengths_along(own.csr, paths)
    return np.where(paths.degrees() > 0, distances, math.inf), paths


def _as_distances(lengths: Array, metric: Metric) -> Array:
    if metric.is_real:
        return lengths.view(np.float64)
    distances: Array = in_users_unit(lengths // metric.stretch, metric.unit * metric.stretch)
    return distances
