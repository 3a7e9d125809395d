"""Sums whose value does not depend on the order of their terms, and so not on the number of workers."""

from fractions import Fraction

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.parallel import limbs
from mpigraph.parallel.team import Team

LIMBS = 3
_HALF = 31
_HALF_MASK = (1 << _HALF) - 1
_ROWS_AT_ONCE = 1 << 18


class ExactSums:
    """An array of sums in fixed point. Terms lie in [0, 2^62) and are cut off below 2^-124."""

    def __init__(self, size: int) -> None:
        self.limbs = np.zeros((size, LIMBS), np.int64)

    @classmethod
    def of_limbs(cls, limbs: Array) -> "ExactSums":
        sums = cls(0)
        sums.limbs = limbs
        return sums

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self),)

    def __len__(self) -> int:
        return len(self.limbs)

    def add(self, places: Array, values: Array) -> None:
        """Add float64 values at places, which may repeat."""
        if not limbs.add_values(self.limbs.reshape(-1), places.astype(np.int64, copy=False), values):
            raise OverflowError("a term is outside the range of exact sums")

    def merge(self, other: "ExactSums", places: Array | None = None, picks: Array | None = None) -> None:
        """Add `other[picks[i]]` at `places[i]`; by default, each of its sums at the same place."""
        places = np.arange(len(other)) if places is None else places.astype(np.int64, copy=False)
        picks = np.arange(len(other)) if picks is None else picks.astype(np.int64, copy=False)
        limbs.add_limbs(self.limbs.reshape(-1), places, other.limbs.reshape(-1), picks)

    def allreduce(self, team: Team) -> None:
        """Replace each rank's sums by those of the team."""
        if team.size == 1:
            return
        for start in range(0, len(self), _ROWS_AT_ONCE):
            rows = self.limbs[start : start + _ROWS_AT_ONCE]
            # Half limbs leave room for the carries of 2^32 ranks, so MPI's own integer sum does the job.
            high, low = (rows >> _HALF).T, (rows & _HALF_MASK).T
            digits = team.allreduce(np.array([rows[:, 0], high[1], low[1], high[2], low[2]]))
            for digit in range(4, 0, -1):
                digits[digit - 1] += digits[digit] >> _HALF
                digits[digit] &= _HALF_MASK
            rows[:, 0] = digits[0]
            rows[:, 1:] = (digits[1::2] << _HALF | digits[2::2]).T

    def floats(self) -> Array:
        whole, high, low = self.limbs.T
        rounded = whole.astype(np.float64)
        rest = whole - rounded.astype(np.int64)  # a whole part beyond 2^53 must not be rounded twice
        floats: Array = rounded + (rest + (high + low * 2.0**-62) * 2.0**-62)
        return floats

    def fraction(self, place: int) -> Fraction:
        whole, high, low = self.limbs[place].tolist()
        return Fraction((whole << 124) + (high << 62) + low, 1 << 124)
