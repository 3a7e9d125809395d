"""How a user wants paths measured, and how long one can be."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from mpigraph.core.arguments import checked_flags
from mpigraph.core.csr import Csr
from mpigraph.core.extremes import extremes_of
from mpigraph.errors import InputError


@dataclass(eq=False, kw_only=True, slots=True)
class LengthOptions:
    """`invert` and `allow_zero` each imply `weighted`."""

    weighted: bool = False
    invert: bool = False
    allow_zero: bool = False
    cutoff: Any = None

    @property
    def uses_weights(self) -> bool:
        return self.weighted or self.invert or self.allow_zero

    @property
    def exact_cutoff(self) -> Fraction | None:
        """A float is taken as the decimal that it prints as."""
        return None if self.cutoff is None or self.cutoff == math.inf else Fraction(str(self.cutoff))

    def check(self) -> None:
        if self.cutoff is not None and not _is_length(self.cutoff):
            raise InputError(f"cutoff must be a number of at least 0, not {self.cutoff!r}")


def checked_lengths(graph: Any, weighted: Any, invert: Any, allow_zero: Any, cutoff: Any) -> LengthOptions:
    """From the keywords of a library call."""
    flags = checked_flags({"weighted": weighted, "invert": invert, "allow_zero": allow_zero}, graph)
    options = LengthOptions(cutoff=cutoff, **flags)
    options.check()
    return options


def longest_path(csr: Csr) -> float:
    """A bound on any path's length."""
    return csr.vertices if csr.weights is None else extremes_of(csr.offsets, csr.weights).longest_path


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))
