"""What a user asks of betweenness: the flags, or the keywords."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any

from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array
from mpigraph.errors import InputError


@dataclass(frozen=True, eq=False, kw_only=True)
class Options:
    weighted: bool = False
    edges: bool = False
    normalized: bool = False
    endpoints: bool = False
    cutoff: Any = None
    sources: Array | None = None  # indices
    targets: Array | None = None
    samples: int | None = None
    epsilon: float | None = None
    delta: float = 0.1
    seed: int | None = None

    @property
    def is_random(self) -> bool:
        return self.samples is not None or self.epsilon is not None

    @property
    def exact_cutoff(self) -> Fraction | None:
        """A float is taken as the decimal that it prints as."""
        return None if self.cutoff in (None, math.inf) else Fraction(str(self.cutoff))

    def check(self) -> None:
        if self.edges and self.endpoints:
            raise InputError(
                "endpoints has no meaning for edge scores: a path's first and last edge always count"
            )
        if self.cutoff is not None and not _is_length(self.cutoff):
            raise InputError(f"cutoff must be a number of at least 0, not {self.cutoff!r}")
        if self.samples is not None:
            whole_number("samples", self.samples)
        if self.epsilon is not None:
            if self.samples is not None:
                raise InputError("samples and epsilon are two ways to estimate: choose one")
            if self.weighted:
                raise InputError(
                    "epsilon works on unweighted paths only: use samples for a weighted estimate"
                )
            for name, value in (("epsilon", self.epsilon), ("delta", self.delta)):
                if not (isinstance(value, Real) and 0 < value < 1):
                    raise InputError(f"{name} must lie between 0 and 1, not {value}")


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))
