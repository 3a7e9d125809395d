"""Weights of sources and targets: the pair (s, t) counts for their product."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import InputError

_BAND_BITS = 40  # between the heaviest and the lightest weight of a band
_TOTAL_BITS = 29  # of a band's total, so that a product of two totals fits the exact sums


def vertex_weights(name: str, given: Any, graph: GraphArrays) -> Array | None:
    """From an array in the order of the labels, or from a mapping or a pandas Series by label."""
    if given is None:
        return None
    is_keyed = isinstance(given, Mapping) or (hasattr(given, "iloc") and given.ndim == 1)
    try:
        values = np.asarray([value for _, value in given.items()] if is_keyed else given)
        values = values.astype(np.float64) if values.dtype.kind in "biufO" else np.array(None)
    except (TypeError, ValueError, OverflowError):
        values = np.array(None)
    places = graph.indices(list(given.keys())) if is_keyed else np.arange(graph.num_vertices)
    if values.shape != places.shape:
        count = f"one number for each of the {graph.num_vertices:,} vertices"
        raise InputError(
            f"{name} must be a mapping from labels to numbers, or {count} in the order of the labels"
        )
    if is_keyed and len(np.unique(places)) < len(places):
        raise InputError(f"{name} names a vertex twice")
    if (is_unfit := ~np.isfinite(values) | (values < 0)).any():
        label, value = graph.labels.item(places[is_unfit.argmax()]), values[is_unfit.argmax()]
        raise InputError(f"{name} must be finite and not negative, but vertex {label!r} has {value:g}")
    weights = np.zeros(graph.num_vertices)
    weights[places] = values + 0.0
    return weights


def bands(weights: Array) -> Iterator[tuple[Array, int]]:
    """Parts of like magnitude, each with a power of two, that add up to the weights. There is mostly one."""
    exponents, is_positive = np.frexp(weights)[1], weights > 0
    top = exponents[is_positive].max(initial=-2000)
    numbers = np.where(is_positive, (top - exponents) // _BAND_BITS, -1)
    for number in np.unique(numbers[is_positive]).tolist() or [0]:
        power = int(top) - number * _BAND_BITS
        part = np.ldexp(np.where(numbers == number, weights, 0), -power)
        shift = int(np.frexp(part.sum())[1]) - _TOTAL_BITS
        yield np.ldexp(part, -shift), power + shift


def pair_weights(sources: Array, targets: Array, with_ends: bool) -> Array:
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
