"""A matrix of distances: a search for each row, or for each column if those are far fewer."""

from collections.abc import Callable

import numpy as np

from mpigraph.core.csr import Array, ranges
from mpigraph.core.host.memory import check_memory
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.distances.ends import Ends, Searches
from mpigraph.engine import chunks
from mpigraph.engine.distances.job import Collecting
from mpigraph.engine.run import Driver
from mpigraph.engine.sinks import Rows
from mpigraph.parallel.ledger import Ledger

_CELLS_AT_ONCE = 1 << 20
_MOST_CELLS_OF_A_SMALL_JOB = 1 << 22

Put = Callable[[Array, Array, Array], None]  # places, rows, and which of the rows belongs at each place


def matrix_in_memory(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    height, width = len(ends.sources), len(ends.targets)
    way_round = "`mpigraph distances IN OUT.npy` writes it to a file, or choose fewer sources or targets"
    check_memory(8 * height * width, f"a matrix of {height:,} by {width:,} distances", way_round)
    backwards = ends.has_few_targets()
    searches = ends.searches(options, backwards, driver)
    matrix = np.empty((len(searches.starts), len(searches.goals)))

    def put(places: Array, rows: Array, which: Array) -> None:
        for piece in _pieces(len(places), matrix.shape[1]):
            matrix[places[piece]] = rows[which[piece]]

    fill_rows(searches, ends.graph.num_vertices, put, driver, matrix)
    return matrix.T if backwards else matrix


def fill_rows(
    searches: Searches, vertices: int, put: Put, driver: Driver, matrix: Array | None = None
) -> None:
    """Put a row for each start that the driver's ledger lacks. Threads may write straight to a `matrix`."""
    ledger = driver.ledger("rows", np.empty((vertices, 0)))
    store, planned = _Repeats(searches, vertices, put), searches.planned
    whole = chunks.for_long_rows(planned.plan, len(searches.goals))
    plan = whole.only(~ledger.is_done(planned.sources)) if ledger.count() else whole
    searched = planned.vertices[plan.sources]
    _put_lone_rows(searches, store, ledger)

    is_in_place = matrix is not None and not store.has_repeats
    is_small = plan.is_small and len(searched) * len(searches.goals) <= _MOST_CELLS_OF_A_SMALL_JOB
    is_in_place &= is_small or driver.team.size == 1
    in_place = (matrix, inverse(searches.starts, vertices)[searched]) if is_in_place else ()
    table = Collecting(
        "mpigraph.engine.distances.table", "Table", (plan, planned.unit, searches.planned_goals, *in_place)
    )
    if is_in_place and is_small:
        worker = table.worker()
        for first, last in plan.chunks.tolist():
            worker(first, last)
        return
    sink = Rows(ledger, plan.chunks, searched, None if is_in_place else store)
    driver.run(table.work(plan.chunks), sink, driver.resumed_progress(len(plan.chunks), len(whole.chunks)))


class _Repeats:
    """The store of a sink. It hands a vertex's row on to each place that lists the vertex."""

    def __init__(self, searches: Searches, vertices: int, put: Put) -> None:
        self.shape = (vertices, len(searches.goals))
        self.places, self._put = places_of(searches.starts, vertices), put
        self.counts = self.places.degrees()
        self.has_repeats = bool(self.counts.max(initial=0) > 1)

    def __setitem__(self, vertices: Array, rows: Array) -> None:
        counts = self.counts[vertices]
        places = self.places.heads[ranges(self.places.offsets[vertices], counts)]
        self._put(places, rows, np.repeat(np.arange(len(vertices)), counts))


def _put_lone_rows(searches: Searches, store: _Repeats, ledger: Ledger[Array]) -> None:
    """A start with no arc to follow is not searched from. It reaches itself alone."""
    is_lone = store.counts > 0
    is_lone[searches.planned.sources] = False
    if not is_lone.any():
        return
    lone = np.flatnonzero(is_lone)
    lone = lone[~ledger.is_done(lone)]
    for piece in _pieces(len(lone), len(searches.goals)):
        store[lone[piece]] = np.where(lone[piece, np.newaxis] == searches.goals, 0, np.inf)
    ledger.tick(lone, lone + 1)


def _pieces(rows: int, columns: int) -> list[slice]:
    step = max(_CELLS_AT_ONCE // max(columns, 1), 1)
    return [slice(first, first + step) for first in range(0, rows, step)]
