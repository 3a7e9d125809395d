"""Where a job's results go: into sums, into a row for each source, or onto a pile of rows.

A *sink* stays on rank 0 and keeps a ledger, so that a checkpoint can be saved after each entry. Every rank
holds the results of its own chunks in a *buffer*, until all ranks hand theirs over.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums
from mpigraph.parallel.team import Team

_BYTES_IN_A_BUFFER = 1 << 25


class SumBuffer:
    is_full = False

    def __init__(self, size: int) -> None:
        self._chunks: list[int] = []
        self._sums = ExactSums(size)

    def add(self, chunk: int, result: tuple[Array, Array]) -> None:
        self._chunks.append(chunk)
        self._sums.add(*result)

    def gathered(self, team: Team) -> tuple[Array, ExactSums]:
        self._sums.allreduce(team)
        return team.joined(self._chunks), self._sums


class RowBuffer:
    def __init__(self, columns: int) -> None:
        self._chunks: list[int] = []
        self._blocks, self._bytes = [np.empty((0, columns))], 0

    @property
    def is_full(self) -> bool:
        return self._bytes > _BYTES_IN_A_BUFFER

    def add(self, chunk: int, result: Array) -> None:
        self._chunks.append(chunk)
        self._blocks.append(result)
        self._bytes += result.nbytes

    def gathered(self, team: Team) -> tuple[Array, list[Array]]:
        """Rank 0 gets the chunks, and blocks of rows that follow each other in their order."""
        chunks = team.joined(self._chunks)
        if not team.is_root:
            return chunks, team.gather(np.concatenate(self._blocks))
        return chunks, self._blocks + team.gather(self._blocks[0])


ResultBuffer = SumBuffer | RowBuffer


class Chunked(Protocol):
    """What the driver and the sinks need to know of a plan."""

    @property
    def sources(self) -> Array: ...
    @property
    def chunks(self) -> Array: ...
    @property
    def is_small(self) -> bool: ...
    @property
    def bytes_a_thread(self) -> int: ...
    def only(self, is_left: Array) -> Self: ...


AnyPlan = TypeVar("AnyPlan", bound=Chunked)


class Sink(Protocol):
    def buffer_maker(self) -> Callable[[], ResultBuffer]:
        """What each rank calls for an empty buffer."""

    def enter(self, chunks: Array, results: Any) -> None:
        """Take the results of these chunks, none of which was entered before."""


class PlanSink(Sink, Protocol):
    """A sink that can take a whole plan's results at once, and can resume."""

    @property
    def ledger(self) -> Ledger[Any]: ...

    def left_of(self, plan: Any) -> Any:
        """The plan without what the ledger has. The chunks that are entered are those of this one."""

    def enter_all(self, plan: Any, worker: Any) -> None:
        """Take the results of a small plan straight from a worker."""


class SlotMap(NamedTuple):
    """Where a worker's slots are not the ledger's: the sum in its slot[i] counts for place[i]."""

    slots: int
    slot: Array
    place: Array

    def merge(self, sums: ExactSums, into: ExactSums, columns: int) -> None:
        for column in range(columns):
            into.merge(sums, self.place + column * (len(into) // columns), self.slot + column * self.slots)


class SumSink:
    """A worker returns slots and the values to add there. Each chunk is a range of the ledger's units."""

    def __init__(self, ledger: Ledger[ExactSums], chunks: Array) -> None:
        self.ledger, self._chunks = ledger, chunks

    def buffer_maker(self) -> Callable[[], ResultBuffer]:
        return partial(SumBuffer, len(self.ledger.results))

    def enter(self, chunks: Array, results: ExactSums) -> None:
        self.ledger.results.merge(results)
        self.ledger.tick(*self._chunks[chunks].T)


class Store(Protocol):
    """Takes rows by their units, as an array does."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __setitem__(self, units: Array, rows: Array) -> None: ...


class RowSink:
    """A worker returns a new array with a row of doubles for each source. `units` has the ledger's for each.

    The rows stay in the ledger, unless they go to a `store`. With `offsets`, which say where each source's
    rows start, a source has any number of rows and units, and the job cannot be resumed.
    """

    def __init__(
        self, ledger: Ledger[Array], units: Array, store: Store | None = None, offsets: Array | None = None
    ) -> None:
        self.ledger, self._units, self._offsets = ledger, units, offsets
        self._store = ledger.results if store is None else store

    def left_of(self, plan: AnyPlan) -> AnyPlan:
        if len(self.ledger.done):
            is_left = ~self.ledger.is_done(self._units)
            plan, self._units = plan.only(is_left), self._units[is_left]
        self.for_chunks(plan.chunks)
        return plan

    def for_chunks(self, chunks: Array) -> Self:
        self._rows_of_chunks = chunks if self._offsets is None else self._offsets[chunks]
        return self

    def enter_all(self, plan: Chunked, worker: Callable[[int, int], Array]) -> None:
        self._store[self._units] = worker(0, len(plan.sources))

    def buffer_maker(self) -> Callable[[], ResultBuffer]:
        return partial(RowBuffer, self._store.shape[1])

    def enter(self, chunks: Array, results: list[Array]) -> None:
        by_chunk = (self._units[slice(*it)] for it in self._rows_of_chunks[chunks])
        units, start = np.concatenate([self._units[:0], *by_chunk]), 0
        for rows in results:
            self._store[units[start : start + len(rows)]] = rows
            start += len(rows)
        self.ledger.tick(units, units + 1)


class PileSink:
    """A worker returns any number of rows. They are kept in no particular order, and are not saved."""

    def __init__(self, columns: int) -> None:
        self.blocks = [np.empty((0, columns))]
        self.ledger = Ledger(self.blocks[0])

    def left_of(self, plan: AnyPlan) -> AnyPlan:
        return plan

    def enter_all(self, plan: Chunked, worker: Callable[[int, int], Array]) -> None:
        self.blocks.append(worker(0, len(plan.sources)))

    def buffer_maker(self) -> Callable[[], ResultBuffer]:
        return partial(RowBuffer, self.blocks[0].shape[1])

    def enter(self, chunks: Array, results: list[Array]) -> None:
        self.blocks += results
