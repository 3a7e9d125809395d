"""Each vertex's nearest targets: by one search from them all, or by a row of distances for each."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from mpigraph import engine
from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.resources import check_memory
from mpigraph.core.lengths import longest_path
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import reversed_graph
from mpigraph.distances.matrix import fill_rows
from mpigraph.distances.shortlists import Shortlists
from mpigraph.engine import Question
from mpigraph.engine.distances.ends import Ends
from mpigraph.parallel.driver import Driver

_BYTES_AN_ENTRY = 30  # of the result, and of the lists that it is made from
_LONGEST_EXACT_DOUBLE = 2**53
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
    graph: GraphArrays, targets: Array, k: int, options: LengthOptions, driver: Driver
) -> Nearest:
    k, n = whole_number("k", k), graph.num_vertices
    listings, targets = np.bincount(targets, minlength=n), np.unique(targets)
    check_memory(_BYTES_AN_ENTRY * n * k, f"a list of the {k:,} nearest for {n:,} vertices", "ask for fewer")
    length = max(min(k, len(targets)), 1)
    ends = Ends.of(graph, None, targets).around_zones(options)._replace(is_backwards=True)
    question = ends.question(options)
    metric, rows_a_search = question.metric, _ROWS_FOR_ONE_SEARCH * (1 + length / _LIST_THAT_DOUBLES_A_SEARCH)
    are_rows_faster = length > 1 and len(targets) <= rows_a_search * length
    if are_rows_faster and (metric.is_real or longest_path(metric.csr) < _LONGEST_EXACT_DOUBLE):
        lengths, places = _by_rows(ends, question, length, driver)
    else:
        lengths, places = _by_one_search(ends, question, length, driver)
    found = Nearest(np.full((n, k), np.inf), np.full((n, k), -1))
    found.places[:, :length] = np.where(places < 0, -1, ends.origin.earlier(places))
    np.copyto(found.distances[:, :length], metric.in_users_unit(lengths), where=places >= 0)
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


def _by_rows(ends: Ends, question: Question, length: int, driver: Driver) -> tuple[Array, Array]:
    """For each source, the lengths to its nearest targets in the metric's own unit, and those targets."""
    lists = Shortlists(len(ends.sources), length)

    def put(places: Array, rows: Array, which: Array) -> None:
        for place, row in zip(places, which, strict=True):
            lists.merge(ends.targets[place], rows[row])

    fill_rows(ends, engine.plan(question, driver)._replace(unit=Fraction(1)), put, driver)
    keys, targets = lists.arrays
    return keys.view(np.float64), targets


def _by_one_search(ends: Ends, question: Question, length: int, driver: Driver) -> tuple[Array, Array]:
    """As `_by_rows`."""
    lists, metric = Shortlists(ends.graph.num_vertices, length), question.metric
    by_head = reversed_graph(metric.csr) if question.directed else metric.csr
    lists.start(by_head, ends.targets, ends.sources[ends.origin.earlier(ends.targets)], question.cutoff)
    keys, targets = lists.arrays
    while lists.search(_STEPS_BETWEEN_REPORTS):
        if driver.progress:
            driver.progress(min(lists.settled, keys.size - 1), keys.size)
    if ends.has_zones:
        keys, targets = keys[ends.sources], targets[ends.sources]
    return keys.view(np.float64) if metric.is_real else keys, targets
