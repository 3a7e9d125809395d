"""How a user wants paths measured, and how long one can be."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.extremes import extremes_of
from mpigraph.errors import InputError

STREETS_IN_HOPS = "this counts hops, so every piece of a street is one step, however long it is"
HOPS_NOTE = "the graph has weights, but a cutoff, a radius or a decay counts hops"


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
        return None if self.cutoff is None else _exact(self.cutoff)

    @property
    def limits_distance(self) -> bool:
        return self.cutoff is not None

    def check(self) -> None:
        if self.cutoff is not None and not _is_length(self.cutoff):
            raise InputError(f"cutoff must be a number of at least 0, not {self.cutoff!r}")


@dataclass(eq=False, kw_only=True, slots=True)
class ReachOptions(LengthOptions):
    """What betweenness and closeness take besides."""

    decay: Any = None
    radii: Any = None  # a number, or several
    no_through: Array | None = None  # vertices

    @property
    def exact_radii(self) -> list[Fraction | None]:
        """As listed; None stands for an infinite one."""
        return [] if self.radii is None else [_exact(it) for it in np.array(self.radii, object, ndmin=1)]

    @property
    def falling_radii(self) -> list[Fraction | None]:
        """Each once, from the largest down."""
        return sorted(set(self.exact_radii), key=lambda it: math.inf if it is None else it, reverse=True)

    @property
    def exact_cutoff(self) -> Fraction | None:
        if self.radii is not None:
            return self.falling_radii[0]
        return None if self.cutoff is None else _exact(self.cutoff)

    @property
    def limits_distance(self) -> bool:
        return not (self.cutoff is None and self.radii is None and self.decay is None)

    def in_order_of_radii(self, values: Array, axis: int = 0) -> Array:
        """From an axis of the `falling_radii` to one of those listed. Without a list, that axis goes."""
        places = [self.falling_radii.index(it) for it in self.exact_radii] if np.ndim(self.radii) else 0
        return values.take(places, axis)

    def check(self) -> None:
        LengthOptions.check(self)
        if self.decay is not None and not (_is_length(self.decay) and self.decay < math.inf):
            raise InputError(f"decay must be a finite number of at least 0, not {self.decay!r}")
        if self.radii is None:
            return
        radii = np.array(self.radii, object, ndmin=1)
        if radii.ndim > 1 or not len(radii) or not all(map(_is_length, radii)):
            raise InputError(f"radii must be a list of numbers of at least 0, not {self.radii!r}")
        if self.cutoff is not None:
            raise InputError("each of the radii is a cutoff: add the cutoff to them, or leave it out")


def longest_path(csr: Csr) -> float:
    """A bound on any path's length."""
    return csr.vertices if csr.weights is None else extremes_of(csr.offsets, csr.weights).longest_path


def _exact(length: Any) -> Fraction | None:
    """A float is taken as the decimal that it prints as."""
    return None if length == math.inf else Fraction(str(length))


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))
