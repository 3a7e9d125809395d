"""Where a job's results go: into sums, into a row for each source, or onto a pile of rows.

A *sink* stays on rank 0 and keeps a ledger, so that a checkpoint can be saved after each entry. Every rank
collects the results of its own chunks on a *tray*.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.trays import RowTray, SumTray, Tray


class Sink(Protocol):
    make_tray: Callable[[], Tray]

    def enter(self, chunks: Array, results: Any) -> None:
        """Take the results of these chunks, none of which was entered before."""


class Routes(NamedTuple):
    """Where a worker's slots are not the ledger's: the sum in its slot[i] counts for place[i]."""

    slots: int
    slot: Array
    place: Array

    def merge(self, sums: ExactSums, into: ExactSums, columns: int) -> None:
        for column in range(columns):
            into.merge(sums, self.place + column * (len(into) // columns), self.slot + column * self.slots)


class Sums:
    """A worker returns slots and the values to add there. Several columns of slots follow each other.

    Row i of `units` is a range [first, last) of the ledger's units, which chunk `chunk_of[i]` finishes.
    """

    def __init__(
        self,
        ledger: Ledger[ExactSums],
        units: Array,
        chunk_of: Array,
        routes: Routes | None = None,
        columns: int = 1,
    ) -> None:
        self.ledger, self._units, self._chunk_of = ledger, units, chunk_of
        self._routes, self._columns = routes, columns
        size = columns * routes.slots if routes else len(ledger.results)
        self.make_tray: Callable[[], Tray] = partial(SumTray, size)

    def enter(self, chunks: Array, results: ExactSums) -> None:
        if self._routes:
            self._routes.merge(results, self.ledger.results, self._columns)
        else:
            self.ledger.results.merge(results)
        self.ledger.tick(*self._units[self._finished_by(chunks)].T)

    def _finished_by(self, chunks: Array) -> Array:
        return np.isin(self._chunk_of, chunks, kind="table")

    def totals(self) -> Array:
        """A row for each column."""
        return self.ledger.results.floats().reshape(self._columns, len(self.ledger.results) // self._columns)


class Store(Protocol):
    """Takes rows by their units, as an array does."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __setitem__(self, units: Array, rows: Array) -> None: ...


class Rows:
    """A worker returns a new array with a row of doubles for each source, which is the ledger's `unit`.

    The rows stay in the ledger, unless they go to a `store`.
    """

    def __init__(self, ledger: Ledger[Array], chunks: Array, unit: Array, store: Store | None = None) -> None:
        self.ledger, self._sources, self._unit = ledger, chunks, unit
        self._store = ledger.results if store is None else store
        self.make_tray: Callable[[], Tray] = partial(RowTray, self._store.shape[1])

    def enter(self, chunks: Array, results: list[Array]) -> None:
        units = np.concatenate([self._unit[:0], *(self._unit[slice(*it)] for it in self._sources[chunks])])
        start = 0
        for rows in results:
            self._store[units[start : start + len(rows)]] = rows
            start += len(rows)
        self.ledger.tick(units, units + 1)


class Pile:
    """A worker returns any number of rows. They are kept in no particular order, and are not saved."""

    def __init__(self, columns: int) -> None:
        self.blocks = [np.empty((0, columns))]
        self.make_tray: Callable[[], Tray] = partial(RowTray, columns)

    def enter(self, chunks: Array, results: list[Array]) -> None:
        self.blocks += results
