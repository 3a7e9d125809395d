"""From a graph's weights to the lengths that kernels add: hops, exact whole units, or doubles."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.errors import InputError

_LONGEST_WHOLE = 0.999 * 2**63


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthOptions:
    """How a user wants paths measured. `invert` and `allow_zero` each imply `weighted`."""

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
        return None if self.cutoff in (None, math.inf) else Fraction(str(self.cutoff))

    def check(self) -> None:
        if self.cutoff is not None and not _is_length(self.cutoff):
            raise InputError(f"cutoff must be a number of at least 0, not {self.cutoff!r}")


class Metric(NamedTuple):
    csr: Csr  # without weights if all lengths are equal
    unit: Fraction  # what a length of 1 is to the user
    cutoff: int | float | None

    @property
    def is_real(self) -> bool:
        return self.csr.weights is not None and self.csr.weights.dtype == np.float64


def metric_of(graph: GraphArrays, options: LengthOptions, parts_zeros: bool = False) -> Metric:
    """If it `parts_zeros`, whole lengths are stretched so that a zero can be a step too small to matter."""
    csr, cutoff = graph.csr, options.exact_cutoff
    if not (options.uses_weights and len(csr.heads)):
        return _whole(csr, None, Fraction(1), cutoff)
    weights = _checked_weights(graph, options)
    if weights.dtype.kind == "i":
        lengths, unit = (
            _inverses(weights, csr.decimals) if options.invert else (weights, Fraction(1, 10**csr.decimals))
        )
        stretch = 1 + min(int(np.count_nonzero(weights == 0)), csr.vertices) * parts_zeros
        if lengths is not None and longest_path(replace(csr, weights=lengths)) * stretch < _LONGEST_WHOLE:
            if stretch > 1:
                lengths = np.maximum(lengths * stretch, 1)
                cutoff = None if cutoff is None else (math.floor(cutoff / unit) + 1) * unit - unit / stretch
            return _whole(csr, lengths, unit / stretch, cutoff)
    reals = real_weights(weights, csr.decimals).astype(np.float64) + 0.0  # no negative zero
    with np.errstate(over="ignore"):
        csr = Csr(csr.offsets, csr.heads, 1 / reals if options.invert else reals)
        if not math.isfinite(longest := longest_path(csr)):
            size, way = ("small", "up") if options.invert else ("large", "down")
            raise InputError(
                f"the weights are so {size} that a path's length could overflow: scale them {way}"
            )
    return Metric(csr, Fraction(1), None if cutoff is None else float(min(cutoff, Fraction(longest))))


def longest_path(csr: Csr) -> float:
    """A bound: no path leaves a vertex twice, and a search looks one arc further."""
    if csr.weights is None or not len(csr.heads):
        return csr.vertices
    longest_arcs = np.maximum.reduceat(csr.weights, csr.offsets[:-1][csr.degrees() > 0])
    return float(longest_arcs.sum(dtype=np.float64) + longest_arcs.max())


def _whole(csr: Csr, lengths: Array | None, unit: Fraction, cutoff: Fraction | None) -> Metric:
    if lengths is not None and 0 < lengths.min() == lengths.max():
        unit *= lengths.item(0)
        lengths = None
    limit = None if cutoff is None else min(math.floor(cutoff / unit), 2**63 - 2)
    return Metric(Csr(csr.offsets, csr.heads, lengths), unit, limit)


def _inverses(weights: Array, decimals: int) -> tuple[Array | None, Fraction]:
    """In whole units, if the weights have a common multiple of 64 bits."""
    multiple = 1
    for part in (weights[:256], weights):
        for weight in np.unique(part).tolist():
            if (multiple := math.lcm(multiple, weight)) >= _LONGEST_WHOLE:
                return None, Fraction(1)
    return multiple // weights, Fraction(10**decimals, multiple)


def _checked_weights(graph: GraphArrays, options: LengthOptions) -> Array:
    csr = graph.csr
    if csr.weights is None:
        raise InputError("weighted paths were asked for, but the graph has no weights")
    arc = int(csr.weights.argmin())
    if (least := csr.weights.item(arc)) < 0 or (least == 0 and (options.invert or not options.allow_zero)):
        ends = " ".join(map(str, graph.labels[[csr.tails()[arc], csr.heads[arc]]]))
        cause = f"edge {ends} has weight {weight_text(least, csr.decimals)}"
        if options.invert:
            raise InputError(f"{cause}, but only a strength above zero can be inverted: leave that edge out")
        advice = "; --allow-zero (allow_zero=True) counts a zero as infinitely small" * (least == 0)
        raise InputError(f"{cause}, but a length must be above zero{advice}")
    return csr.weights


def _is_length(value: Any) -> bool:
    if isinstance(value, Decimal):
        return not value.is_nan() and value >= 0
    return isinstance(value, Real) and not isinstance(value, bool) and bool(value == abs(value))
