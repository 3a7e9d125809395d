"""A *zone* is a vertex at which paths may start or end, but which they may not pass through.

It becomes two vertices side by side: one with its arcs out, and then one with its arcs in.
"""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.errors import InputError


class Split(NamedTuple):
    graph: GraphArrays  # directed, and in the same order of labels
    leaving: Array  # by vertex of the given graph: the one that its paths start at
    arriving: Array  # and end at
    arcs: Array  # each given arc's number

    def by_copy(self, copies: Array, values: Array) -> Array:
        """Values by vertex of the given graph, at one kind of copy. The others get 0."""
        spread = np.zeros(self.graph.num_vertices, values.dtype)
        spread[copies] = values
        return spread


def split_zones(graph: GraphArrays, zones: Array, own_weight: Any) -> Split:
    """An arc leads from each zone's first copy to its second. With weights, it has `own_weight`."""
    csr, is_zone = graph.csr, np.zeros(graph.num_vertices, bool)
    is_zone[zones] = True
    firsts = offsets_of(1 + is_zone)
    leaving, arriving, size = firsts[:-1], firsts[1:] - 1, int(firsts[-1])
    tails = np.append(leaving[csr.tails()], leaving[is_zone])
    heads = np.append(arriving[csr.heads], arriving[is_zone])
    order = np.argsort(tails * size + heads, kind="stable")
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.arange(len(order))
    weights = csr.weights
    if weights is not None:
        weights = np.append(weights, np.full(np.count_nonzero(is_zone), own_weight, weights.dtype))[order]
    offsets = offsets_of(np.bincount(tails, minlength=size))
    split = Csr(offsets, heads[order].astype(np.int32), weights, csr.decimals)
    labels = np.repeat(graph.labels, 1 + is_zone)
    return Split(GraphArrays(labels, split, True), leaving, arriving, numbers[: len(csr.heads)])


def zones_named(graph: GraphArrays, no_through: Any) -> Array | None:
    """From a list of labels, or from the word `zones` for those that the graph's file declares."""
    if not (isinstance(no_through, str) and no_through == "zones"):
        return None if no_through is None else graph.indices(no_through)
    if graph.extras.zones is None:
        raise InputError("only a TNTP file declares zones; list the vertices that paths may not pass through")
    return graph.extras.zones
