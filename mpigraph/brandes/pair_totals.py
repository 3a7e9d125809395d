"""What the weights of pairs add up to, and which listed trips have no path."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.components import strong_components
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.jobs import distances_of_pairs
from mpigraph.parallel.driver import Driver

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


class Stranded(NamedTuple):
    """The trips that have no path."""

    pairs: int = 0
    amount: float = 0
    warning: str | None = None


def stranded_trips(pairs: Pairs, graph: GraphArrays, driver: Driver) -> Stranded:
    """Only a trip between two strong components needs a search."""
    if not (trips := pairs.pair_weights and pairs.pair_weights.trips):
        return Stranded()
    assert trips.weights is not None
    graph = pairs.split.graph if pairs.split else graph
    origins, component = trips.tails(), strong_components(graph.csr)
    lost = np.flatnonzero(component[origins] != component[trips.heads])
    if len(lost) and graph.directed:
        with driver.aside():
            hops = distances_of_pairs(Ends(graph, origins[lost], trips.heads[lost]), LengthOptions(), driver)
        lost = lost[np.isinf(hops)]
    if not len(lost):
        return Stranded()
    amount, largest = float(trips.weights[lost].sum()), lost[trips.weights[lost].argmax()]
    example = f"from {graph.labels.item(origins[largest])!r} to {graph.labels.item(trips.heads[largest])!r}"
    count = f"{amount:,.10g} of {trips.weights.sum():,.10g} trips ({len(lost):,} of {len(origins):,} pairs)"
    return Stranded(
        len(lost), amount, f"there is no path for {count}, which are left out; the largest is {example}"
    )


def total_trips(trips: Csr, with_ends: bool) -> Array:
    """The amount of all trips; or, for each vertex, of those between the others."""
    assert trips.weights is not None
    total = trips.weights.sum(dtype=np.longdouble)
    if with_ends:
        return np.asarray(total)
    tails, amounts = trips.tails(), trips.weights.astype(np.longdouble)
    own = np.zeros(trips.num_vertices, np.longdouble)
    for ends in (tails, trips.heads):
        np.add.at(own, ends, amounts)
    others: Array = total - own
    # Subtracting the bulk would leave mostly rounding. At most three vertices can have it.
    for v in np.flatnonzero(2 * own > total):
        others[v] = amounts[(tails != v) & (trips.heads != v)].sum()
    return others
