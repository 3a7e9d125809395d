"""Each vertex's nearest targets: by one search from them all, or by a row of distances for each."""

from dataclasses import dataclass

import numpy as np

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.memory import check_memory
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import reversed_graph
from mpigraph.distances.barred import split_for_distances
from mpigraph.distances.matrix import fill_rows
from mpigraph.distances.shortlists import Shortlists
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.run import Driver
from mpigraph.engine.units import metric_of

_BYTES_AN_ENTRY = 30  # of the result, and of the lists that it is made from
_STEPS_BETWEEN_REPORTS = 1 << 22
_ROWS_FOR_ONE_SEARCH = 8  # searches in lanes that cost as much as settling each vertex once
_LIST_THAT_DOUBLES_A_SEARCH = 32  # entries, since each offer looks through the list


@dataclass(frozen=True, eq=False)
class Nearest:
    """What `nearest` returns. Both arrays have a row for each of `graph.labels`, nearest target first.

    Attributes:
        distances: The distances, and `inf` where the vertex reaches fewer targets.
        places: The targets' positions in `graph.labels`, and -1 where the vertex reaches fewer.

    Examples:
        >>> found = mpigraph.nearest(mpigraph.Graph.from_edges([("a", "b"), ("b", "c")]), ["b"])
        >>> found.places.tolist(), found.distances.tolist()
        ([[1], [1], [-1]], [[1.0], [0.0], [inf]])
    """

    distances: Array
    places: Array


def find_nearest(
    graph: GraphArrays, targets: Array, k: int, options: LengthOptions, zones: Array | None, driver: Driver
) -> Nearest:
    if zones is None:
        return _nearest(graph, targets, k, options, driver)
    split, options = split_for_distances(graph, options, zones)
    found = _nearest(split.graph, split.arriving[targets], k, options, driver)
    places = found.places[split.leaving]
    return Nearest(
        found.distances[split.leaving], np.where(places < 0, -1, np.searchsorted(split.arriving, places))
    )


def _nearest(graph: GraphArrays, targets: Array, k: int, options: LengthOptions, driver: Driver) -> Nearest:
    k, n = whole_number("k", k), graph.num_vertices
    listings, targets = np.bincount(targets, minlength=n), np.unique(targets)
    check_memory(_BYTES_AN_ENTRY * n * k, f"a list of the {k:,} nearest for {n:,} vertices", "ask for fewer")
    length = max(min(k, len(targets)), 1)
    lists = Shortlists(n, length)
    if length > 1 and len(targets) <= _ROWS_FOR_ONE_SEARCH * length * (
        1 + length / _LIST_THAT_DOUBLES_A_SEARCH
    ):
        distances = _by_rows(lists, Ends.of(graph, None, targets), options, driver)
    else:
        distances = _by_one_search(lists, graph, targets, options, driver)
    found = Nearest(np.full((n, k), np.inf), np.full((n, k), -1))
    found.places[:, :length] = lists.arrays[1]
    np.copyto(found.distances[:, :length], distances, where=lists.arrays[1] >= 0)
    return _with_repeats(found, listings) if listings.max(initial=0) > 1 and k > 1 else found


def _with_repeats(found: Nearest, listings: Array) -> Nearest:
    """Each target as often as it is listed, as two shops at one junction are."""
    vertices, k = found.places.shape
    rows, rank = np.arange(vertices), np.zeros(vertices, np.int64)
    used = np.zeros(vertices, np.int64)  # the listings of the target at that rank that are taken
    repeated = Nearest(np.empty_like(found.distances), np.empty_like(found.places))
    for column in range(k):
        target = found.places[rows, rank]
        repeated.places[:, column], repeated.distances[:, column] = target, found.distances[rows, rank]
        is_used_up = used + 1 >= listings[target]
        rank, used = rank + is_used_up, np.where(is_used_up, 0, used + 1)
    return repeated


def _by_rows(lists: Shortlists, ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    def put(places: Array, rows: Array, which: Array) -> None:
        for place, row in zip(places, which, strict=True):
            lists.merge(ends.targets[place], rows[row])

    fill_rows(ends.searches(options, True, driver), put, driver)
    distances: Array = lists.arrays[0].view(np.float64)
    return distances


def _by_one_search(
    lists: Shortlists, graph: GraphArrays, targets: Array, options: LengthOptions, driver: Driver
) -> Array:
    metric, keys = metric_of(graph, options, counts_paths=False), lists.arrays[0]
    by_head = reversed_graph(metric.csr) if graph.directed else metric.csr
    lists.start(by_head, targets, metric.limit(options.exact_cutoff))
    while lists.search(_STEPS_BETWEEN_REPORTS):
        if driver.progress:
            driver.progress(min(lists.settled, keys.size - 1), keys.size)
    distances: Array = keys.view(np.float64) if metric.is_real else metric.in_users_unit(keys)
    return distances
