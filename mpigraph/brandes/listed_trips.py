"""What listed trips add up to, and which of them have no path."""

from typing import NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.components import strong_components
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.distances.pairs import distances_of_pairs
from mpigraph.parallel.driver import Driver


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
