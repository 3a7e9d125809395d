"""Weights of sources and targets: the pair (s, t) counts for their product."""

from collections.abc import Iterator

import numpy as np

from mpigraph.core.csr import Array

_BAND_BITS = 40  # between the heaviest and the lightest weight of a band
_TOTAL_BITS = 29  # of a band's total, so that a product of two totals fits the exact sums


def bands(weights: Array) -> Iterator[tuple[Array, int]]:
    """Parts of like magnitude, each with a power of two, that add up to the weights. There is mostly one."""
    lightest, heaviest = weights.min(where=weights > 0, initial=np.inf), weights.max(initial=0)
    if 1e-100 < heaviest < 1e100 and heaviest < lightest * 2.0 ** (
        _BAND_BITS - 1
    ):  # the usual case, in few passes
        shift = int(np.frexp(weights.sum())[1]) - _TOTAL_BITS
        yield weights * 2.0**-shift, shift
        return
    exponents, is_positive = np.frexp(weights)[1], weights > 0
    top = exponents[is_positive].max(initial=-2000)
    numbers = np.where(is_positive, (top - exponents) // _BAND_BITS, -1)
    for number in np.unique(numbers[is_positive]).tolist() or [0]:
        power = int(top) - number * _BAND_BITS
        part = np.ldexp(np.where(numbers == number, weights, 0), -power)
        shift = int(np.frexp(part.sum())[1]) - _TOTAL_BITS
        yield np.ldexp(part, -shift), power + shift


def total_pair_weight(sources: Array, targets: Array, with_ends: bool) -> Array:
    """The weight of all ordered pairs; or, for each vertex, of those between the others."""

    def running(sources: Array, targets: Array) -> tuple[Array, Array, Array]:
        starts, ends = (np.append(0, np.cumsum(it, dtype=np.longdouble)) for it in (sources, targets))
        return starts, ends, np.append(0, np.cumsum(starts[:-1] * targets + ends[:-1] * sources))

    before = running(sources, targets)
    if with_ends:
        return np.asarray(before[2][-1])
    starts, ends, within = (it[:-1] for it in before)
    later_starts, later_ends, later = (it[::-1][1:] for it in running(sources[::-1], targets[::-1]))
    total: Array = within + later + starts * later_ends + ends * later_starts
    return total
