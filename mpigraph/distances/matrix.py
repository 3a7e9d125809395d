"""A matrix of distances: a search for each row, or for each column if those are far fewer."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpigraph import engine
from mpigraph.core.csr import Array, ranges
from mpigraph.core.host.resources import check_memory
from mpigraph.core.options import LengthOptions
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine import Plan, chunks
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.matrix_rows import MatrixRows
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import RowSink

_CELLS_AT_ONCE = 1 << 20
_CELLS_THAT_SURELY_FIT = 1 << 22

Put = Callable[[Array, Array, Array], None]  # places, rows, and which of the rows belongs at each place


def matrix_in_memory(ends: Ends, options: LengthOptions, driver: Driver) -> Array:
    height, width = len(ends.sources), len(ends.targets)
    if height * width > _CELLS_THAT_SURELY_FIT:
        way_round = "`mpigraph distances IN OUT.npy` writes it to a file, or choose fewer sources or targets"
        check_memory(8 * height * width, f"a matrix of {height:,} by {width:,} distances", way_round)
    ends = ends.around_zones(options).from_the_fewer()
    question = ends.question(options)
    assert question.is_source is not None
    plan = chunks.for_long_rows(engine.plan(question, driver), len(ends.goals))
    matrix = np.empty((len(ends.starts), len(ends.goals)))
    has_repeats = np.count_nonzero(question.is_source) < len(ends.starts)
    if not (has_repeats or ends.has_zones) and (plan.is_small or driver.team.size == 1):
        _fill_in_place(matrix, ends, plan, driver)
    else:
        _fill(ends, plan, partial(_put_in, matrix), driver)
    return matrix.T if ends.is_backwards else matrix


def _fill_in_place(matrix: Array, ends: Ends, plan: Plan, driver: Driver) -> None:
    """The threads of one rank write their rows straight to the matrix."""
    if len(plan.sources) < len(ends.starts):
        _put_lone_rows(ends, plan, _RowsByPlace(ends, partial(_put_in, matrix)))
    places = plan.origin.carried(inverse(ends.starts, ends.graph.num_vertices))
    kernel = partial(MatrixRows, targets=ends.goals_in(plan), matrix=matrix, places=places)
    driver.do(plan, kernel, RowSink(rows_ledger(ends, driver), plan.searched))


def _put_in(matrix: Array, places: Array, rows: Array, which: Array) -> None:
    for piece in _pieces(len(places), matrix.shape[1]):
        matrix[places[piece]] = rows[which[piece]]


def rows_ledger(ends: Ends, driver: Driver) -> Ledger[Array]:
    """Which vertices' rows are done. The rows themselves are kept elsewhere."""
    return driver.ledger("rows", np.empty((ends.graph.num_vertices, 0)))


def fill_rows(ends: Ends, plan: Plan, put: Put, driver: Driver) -> None:
    """Put each start's row, unless the ledger has it."""
    _fill(ends, chunks.for_long_rows(plan, len(ends.goals)), put, driver)


def _fill(ends: Ends, plan: Plan, put: Put, driver: Driver) -> None:
    ledger, store = rows_ledger(ends, driver), _RowsByPlace(ends, put)
    _put_lone_rows(ends, plan, store)
    driver.do(plan, partial(MatrixRows, targets=ends.goals_in(plan)), RowSink(ledger, plan.searched, store))


def _put_lone_rows(ends: Ends, plan: Plan, store: "_RowsByPlace") -> None:
    """A start with no arc to follow is not searched from. It reaches itself alone."""
    is_lone = store.counts > 0
    is_lone[plan.searched] = False
    lone = np.flatnonzero(is_lone)
    for piece in _pieces(len(lone), len(ends.goals)):
        store[lone[piece]] = np.where(lone[piece, np.newaxis] == ends.goals, 0, np.inf)


class _RowsByPlace:
    """The store of a sink. It hands a vertex's row on to each place that lists the vertex."""

    def __init__(self, ends: Ends, put: Put) -> None:
        self.shape = (ends.graph.num_vertices, len(ends.goals))
        self._ends, self._places, self._put = ends, places_of(ends.starts, self.shape[0]), put
        self.counts = self._places.degrees()

    def __setitem__(self, vertices: Array, rows: Array) -> None:
        if self._ends.has_zones:
            rows = np.where(self._ends.are_the_same(vertices[:, np.newaxis], self._ends.goals), 0, rows)
        counts = self.counts[vertices]
        places = self._places.heads[ranges(self._places.offsets[vertices], counts)]
        self._put(places, rows, np.repeat(np.arange(len(vertices)), counts))


def _pieces(rows: int, columns: int) -> list[slice]:
    step = max(_CELLS_AT_ONCE // max(columns, 1), 1)
    return [slice(first, first + step) for first in range(0, rows, step)]
