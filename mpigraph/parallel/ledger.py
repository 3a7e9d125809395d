"""The state of a job: which of its numbered units are done, and what they add up to."""

from dataclasses import dataclass, field

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel.sums import ExactSums


@dataclass
class Ledger:
    sums: ExactSums
    # Rows [first, last): sorted, and neither overlapping nor touching.
    done: Array = field(default_factory=lambda: np.empty((0, 2), np.int64))

    def copy(self) -> "Ledger":
        return Ledger(self.sums.copy(), self.done)

    def tick(self, firsts: Array, lasts: Array) -> None:
        """Mark these ranges, none of which was done before."""
        firsts, lasts = (
            np.sort(np.append(self.done[:, side], new)) for side, new in enumerate((firsts, lasts))
        )
        is_gap = np.ones(len(firsts) + 1, bool)
        is_gap[1:-1] = firsts[1:] > lasts[:-1]
        self.done = np.column_stack([firsts[is_gap[:-1]], lasts[is_gap[1:]]]).astype(np.int64)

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
