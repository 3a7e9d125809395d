"""A *zone* is a vertex at which paths may start or end, but which they may not pass through.

It becomes two vertices side by side: one with its arcs out, and then one with its arcs in. An arc that is as
short as any leads from the first to the second. It beats every round trip, so that pair adds to no score,
and it changes neither the unit of the lengths nor the kernels that suit them.
"""

from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.derived import NEW, Derived
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.errors import InputError


class Split(NamedTuple):
    graph: GraphArrays  # directed, and in the same order of labels
    origin: Derived
    leaving: Array  # by vertex of the given graph: the copy that its paths start at
    arriving: Array  # and end at

    def by_copy(self, copies: Array, values: Array) -> Array:
        """Values by vertex of the given graph, at one kind of copy. The others get 0."""
        spread = np.zeros(self.graph.num_vertices, values.dtype)
        spread[copies] = values
        return spread


def split_zones(graph: GraphArrays, options: LengthOptions) -> Split | None:
    """None if the options bar no vertex."""
    if options.no_through is None or not len(options.no_through):
        return None
    metric_of(graph, options, counts_paths=False)  # refuses an unfit weight by the name of its own edge
    csr, is_zone = graph.csr, graph.marks(options.no_through)
    firsts = offsets_of(1 + is_zone)
    leaving, arriving, size = firsts[:-1], firsts[1:] - 1, int(firsts[-1])
    tails = np.append(leaving[csr.tails()], leaving[is_zone])
    heads = np.append(arriving[csr.heads], arriving[is_zone])
    order = np.argsort(tails * size + heads, kind="stable")
    arcs, weights = np.where(order < len(csr.heads), order, NEW), csr.weights
    if weights is not None:
        shortest = 1 if not len(weights) else weights.max() if options.invert else weights.min()
        weights = np.append(weights, np.array(shortest, weights.dtype))[arcs]
    offsets = offsets_of(np.bincount(tails, minlength=size))
    split = Csr(offsets, heads[order].astype(np.int32), weights, csr.decimals)
    origin = Derived(np.repeat(np.arange(graph.num_vertices), 1 + is_zone), arcs)
    return Split(GraphArrays(origin.carried(graph.labels), split, True), origin, leaving, arriving)


def zones_named(graph: GraphArrays, no_through: Any) -> Array | None:
    """From a list of labels, or from the word `zones` for those that the graph's file declares."""
    if not (isinstance(no_through, str) and no_through == "zones"):
        return None if no_through is None else graph.indices(no_through)
    if graph.extras.zones is None:
        raise InputError("only a TNTP file declares zones; list the vertices that paths may not pass through")
    return graph.extras.zones


def with_zones_closed(csr: Csr, zones: Array | None, source: int) -> Csr:
    """With one source, no zone needs two copies: it keeps its arcs in, or as the source its arcs out."""
    if zones is None or not len(zones):
        return csr
    is_zone, tails = np.isin(np.arange(csr.num_vertices), zones), csr.tails()
    return csr.with_arcs((~is_zone[tails] | (tails == source)) & ~(is_zone[source] & (csr.heads == source)))
