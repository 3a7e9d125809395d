"""The state of a job: which of its numbered units are done, and their results."""

from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np

from mpigraph.core.csr import Array, ranges
from mpigraph.parallel.sums import ExactSums

Results = TypeVar("Results", ExactSums, Array)  # sums over the units, or a row of doubles for each


class PlanKey(NamedTuple):
    """The choices that settle what a unit of work is. A resumed job must make the same ones."""

    units: Literal["sources", "blocks"]  # a source in the whole graph, or in one biconnected block
    is_reversed: bool  # searches start at the targets, and follow arcs backwards
    order: Array | None  # if each pair is counted from its earlier end alone: the units in that order


@dataclass
class Ledger(Generic[Results]):
    results: Results
    # Rows [first, last): sorted, and neither overlapping nor touching.
    done: Array = field(default_factory=lambda: np.empty((0, 2), np.int64))
    plan: PlanKey | None = None

    def tick(self, firsts: Array, lasts: Array) -> None:
        """Mark these ranges, none of which was done before."""
        firsts, lasts = (
            np.sort(np.append(self.done[:, side], new)) for side, new in enumerate((firsts, lasts))
        )
        is_gap = np.ones(len(firsts) + 1, bool)
        is_gap[1:-1] = firsts[1:] > lasts[:-1]
        self.done = np.column_stack([firsts[is_gap[:-1]], lasts[is_gap[1:]]]).astype(np.int64)

    def untick(self, units: Array) -> None:
        """Mark these units as not done after all."""
        kept = np.setdiff1d(ranges(self.done[:, 0], np.diff(self.done)[:, 0]), units)
        self.done = self.done[:0]
        self.tick(kept, kept + 1)

    def count(self) -> int:
        return int(np.diff(self.done).sum())

    def is_done(self, units: Array) -> Array:
        inside: Array = np.searchsorted(self.done.reshape(-1), units, side="right") % 2 == 1
        return inside

    def has_passed(self, unit: int) -> bool:
        """Whether this unit or a later one is done."""
        return bool(len(self.done) and self.done[-1, 1] > unit)

    def open_chunks(self, last: int, size: int) -> Array:
        """What is not done below `last`, as rows [first, last) of at most `size` units."""
        gaps = np.minimum(np.concatenate([[0], self.done.reshape(-1), [last]]), last).reshape(-1, 2)
        counts = -((gaps[:, 0] - gaps[:, 1]) // size)
        within = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
        firsts = np.repeat(gaps[:, 0], counts) + within * size
        return np.column_stack([firsts, np.minimum(firsts + size, np.repeat(gaps[:, 1], counts))])
