"""A matrix of distances: a search for each row, or for each column if those are far fewer."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpigraph.core.csr import Array, ranges
from mpigraph.core.host.memory import check_memory
from mpigraph.core.host.vectors import vector_kernel
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine import chunks
from mpigraph.engine.distances.ends import Ends, Searches
from mpigraph.engine.distances.job import Collecting
from mpigraph.engine.run import Driver
from mpigraph.engine.sinks import Rows
from mpigraph.parallel.ledger import Ledger

_CELLS_AT_ONCE = 1 << 20
_MOST_CELLS_OF_A_SMALL_JOB = 1 << 22
_TABLE = ("mpigraph.engine.distances.table", "Table")

Put = Callable[[Array, Array, Array], None]  # places, rows, and which of the rows belongs at each place


def matrix_in_memory(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    height, width = len(ends.sources), len(ends.targets)
    if not (has_few_cells := height * width <= _MOST_CELLS_OF_A_SMALL_JOB):
        way_round = "`mpigraph distances IN OUT.npy` writes it to a file, or choose fewer sources or targets"
        check_memory(8 * height * width, f"a matrix of {height:,} by {width:,} distances", way_round)
    backwards = ends.has_few_targets()
    searches = ends.searches(options, backwards, driver)
    if searches.planned.plan.is_small and has_few_cells and not searches.has_repeats:
        matrix = _small_matrix(searches)
    else:
        matrix = np.empty((len(searches.starts), len(searches.goals)))
        is_shared = driver.team.size == 1 and not searches.has_repeats
        fill_rows(searches, partial(_put_in, matrix), driver, matrix if is_shared else None)
    return matrix.T if backwards else matrix


def _small_matrix(searches: Searches) -> Array:
    """A small plan keeps the graph's numbers, and takes its sources in any order."""
    starts, goals = searches.starts.astype(np.int32), searches.goals.astype(np.int32)
    plan = searches.planned.plan._replace(sources=starts)
    matrix: Array = vector_kernel(_TABLE[0]).Table(plan, searches.planned.unit, goals)(0, len(starts))
    return matrix


def _put_in(matrix: Array, places: Array, rows: Array, which: Array) -> None:
    for piece in _pieces(len(places), matrix.shape[1]):
        matrix[places[piece]] = rows[which[piece]]


def rows_ledger(searches: Searches, driver: Driver) -> Ledger[Array]:
    """Which vertices' rows are done. The rows themselves are kept elsewhere."""
    return driver.ledger("rows", np.empty((len(searches.is_start), 0)))


def fill_rows(searches: Searches, put: Put, driver: Driver, shared: Array | None = None) -> None:
    """Put each start's row, unless the ledger has it. Threads write straight to a `shared` matrix."""
    planned, vertices = searches.planned, len(searches.is_start)
    ledger, store = rows_ledger(searches, driver), _Repeats(searches, put)
    whole = chunks.for_long_rows(planned.plan, len(searches.goals))
    plan = whole.only(~ledger.is_done(planned.sources))
    searched = planned.vertices[plan.sources]
    _put_lone_rows(searches, store, ledger)

    in_place = () if shared is None else (shared, inverse(searches.starts, vertices)[searched])
    table = Collecting(*_TABLE, (plan, planned.unit, searches.planned_goals(), *in_place))
    sink = Rows(ledger, plan.chunks, searched, store if shared is None else None)
    progress = driver.resumed_progress(len(plan.chunks), len(whole.chunks))
    driver.run(table.work(plan.chunks, len(searches.goals)), sink, progress)


class _Repeats:
    """The store of a sink. It hands a vertex's row on to each place that lists the vertex."""

    def __init__(self, searches: Searches, put: Put) -> None:
        self.shape = (len(searches.is_start), len(searches.goals))
        self.places, self._put = places_of(searches.starts, self.shape[0]), put
        self.counts = self.places.degrees()

    def __setitem__(self, vertices: Array, rows: Array) -> None:
        counts = self.counts[vertices]
        places = self.places.heads[ranges(self.places.offsets[vertices], counts)]
        self._put(places, rows, np.repeat(np.arange(len(vertices)), counts))


def _put_lone_rows(searches: Searches, store: _Repeats, ledger: Ledger[Array]) -> None:
    """A start with no arc to follow is not searched from. It reaches itself alone."""
    is_lone = searches.is_start.copy()
    is_lone[searches.planned.sources] = False
    lone = np.flatnonzero(is_lone)
    lone = lone[~ledger.is_done(lone)]
    for piece in _pieces(len(lone), len(searches.goals)):
        store[lone[piece]] = np.where(lone[piece, np.newaxis] == searches.goals, 0, np.inf)
    ledger.tick(lone, lone + 1)


def _pieces(rows: int, columns: int) -> list[slice]:
    step = max(_CELLS_AT_ONCE // max(columns, 1), 1)
    return [slice(first, first + step) for first in range(0, rows, step)]
