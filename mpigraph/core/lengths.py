"""From a graph's weights to numbers that kernels can add: hops, exact whole units, or else doubles.

The rule for cutoffs is here too. A kernel gets a finished *limit*, and counts each distance up to it.
"""

import math
from bisect import bisect_right
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.extremes import Extremes, extremes_of, with_ties
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.core.weights import real_weights, weight_text
from mpigraph.errors import InputError

_LONGEST_WHOLE = 0.999 * 2**63
_LONGEST_LIMIT = 2**63 - 2
_ROUNDED_BITS = 48  # a reported distance is off by less than 2 to the minus this
_ONE = Fraction(1)


class Metric(NamedTuple):
    csr: Csr  # without weights if all lengths are equal
    unit: Fraction = _ONE  # what a length of 1 is to the user
    stretch: int = 1  # whole lengths were multiplied by this, so that a zero could become a harmless 1
    is_inverted: bool = False  # whole lengths stand for inverses, which no decimal can name exactly

    @property
    def is_real(self) -> bool:
        return self.csr.weights is not None and self.csr.weights.dtype == np.float64

    def in_users_unit(self, lengths: Any) -> Any:
        return in_users_unit(lengths, self.unit)

    def limit(self, cutoff: Fraction | None) -> int | float | None:
        """The longest of these lengths that is within the user's cutoff, or ties with it."""
        if cutoff is None:
            return None
        if self.is_real:
            return with_ties(float(min(cutoff, Fraction(longest_path(self.csr)))))
        limit = (math.floor(cutoff / (self.unit * self.stretch)) + 1) * self.stretch - 1
        if self.is_inverted and limit < _LONGEST_LIMIT:  # what is reported as the cutoff is within it
            just_beyond = range(limit + 1, limit + 2 + (limit >> _ROUNDED_BITS))
            limit += bisect_right(just_beyond, float(cutoff), key=self.in_users_unit)
        return min(limit, _LONGEST_LIMIT)


def in_users_unit(lengths: Any, unit: Fraction) -> Any:
    return lengths * float(unit.numerator) / float(unit.denominator)


def longest_path(csr: Csr) -> float:
    """A bound on any path's length."""
    return csr.num_vertices if csr.weights is None else extremes_of(csr.offsets, csr.weights).longest_path


def metric_of(graph: GraphArrays, options: LengthOptions, counts_paths: bool) -> Metric:
    """To count paths, a zero must become a step too small to matter, or a cycle could be of no length."""
    csr = graph.csr
    if not (options.uses_weights and len(csr.heads)):
        return Metric(csr if csr.weights is None else Csr(csr.offsets, csr.heads))
    if (weights := csr.weights) is None:
        raise InputError("weighted paths were asked for, but the graph has no weights")
    extremes = extremes_of(csr.offsets, weights)
    if extremes.least < 0 or (extremes.zeros and (options.invert or not options.allow_zero)):
        raise _unfit_weight(graph, weights, options.invert)
    if weights.dtype.kind == "i" and (whole := _whole(csr, weights, extremes, options.invert, counts_paths)):
        return whole
    lengths = real_weights(weights, csr.decimals).astype(np.float64, copy=False)
    longest = extremes.longest_path
    if options.invert:
        with np.errstate(over="ignore"):
            lengths = 1 / lengths
        longest = extremes_of(csr.offsets, lengths).longest_path
    if not math.isfinite(longest):
        size, way = ("small", "up") if options.invert else ("large", "down")
        raise InputError(f"the weights are so {size} that a path's length could overflow: scale them {way}")
    without_negative_zeros = lengths + 0.0 if extremes.zeros else lengths
    return Metric(Csr(csr.offsets, csr.heads, without_negative_zeros))


def signed_metric(graph: GraphArrays, by_hops: bool, invert: bool) -> Metric:
    """For the searches that take any weights as they stand, even negative ones."""
    if invert and by_hops:
        raise InputError("invert takes the weights as strengths, so it does not go with counting hops")
    if invert:
        return metric_of(graph, LengthOptions(invert=True), counts_paths=False)
    csr = graph.csr
    return Metric(Csr(csr.offsets, csr.heads) if by_hops and csr.weights is not None else csr)


def _whole(csr: Csr, weights: Array, extremes: Extremes, invert: bool, parts_zeros: bool) -> Metric | None:
    lengths, unit = _inverses(weights, csr.decimals) if invert else (weights, _decimal_unit(csr.decimals))
    if lengths is None:
        return None
    longest = extremes_of(csr.offsets, lengths).longest_path if invert else extremes.longest_path
    stretch = 1 + min(extremes.zeros, csr.num_vertices) * parts_zeros
    if longest * stretch >= _LONGEST_WHOLE:
        return None
    if stretch > 1:
        lengths, unit = np.maximum(lengths * stretch, 1), unit / stretch
    if extremes.are_equal and lengths[0]:
        return Metric(Csr(csr.offsets, csr.heads), unit * lengths.item(0), stretch, invert)
    return Metric(Csr(csr.offsets, csr.heads, lengths), unit, stretch, invert)


@cache
def _decimal_unit(decimals: int) -> Fraction:
    return Fraction(1, 10**decimals)


def _inverses(weights: Array, decimals: int) -> tuple[Array | None, Fraction]:
    """In whole units, if the weights have a common multiple of 64 bits."""
    multiple = 1
    for part in (weights[:256], weights):
        for weight in np.unique(part).tolist():
            if (multiple := math.lcm(multiple, weight)) >= _LONGEST_WHOLE:
                return None, Fraction(1)
    return multiple // weights, Fraction(10**decimals, multiple)


def _unfit_weight(graph: GraphArrays, weights: Array, invert: bool) -> InputError:
    csr, arc = graph.csr, int(weights.argmin())
    ends = " ".join(map(str, graph.labels[[csr.tails()[arc], csr.heads[arc]]]))
    cause = f"edge {ends} has weight {weight_text(weights.item(arc), csr.decimals)}"
    if invert:
        cure = "leave that edge out, as --above 0 (above=0) does"
        return InputError(f"{cause}, but only a strength above zero can be inverted: {cure}")
    advice = "; --allow-zero (allow_zero=True) counts a zero as infinitely small" * int(weights[arc] == 0)
    return InputError(f"{cause}, but a length must be above zero{advice}")
