"""Distances on paths that pass through no zone: the same question, on the graph with its zones split."""

from dataclasses import replace

from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions
from mpigraph.core.parts.zones import Split, split_zones
from mpigraph.core.weights import real_weights
from mpigraph.engine.distances.ends import Ends
from mpigraph.engine.units import metric_of


def around_zones(ends: Ends, options: LengthOptions, zones: Array | None) -> tuple[Ends, LengthOptions]:
    if zones is None:
        return ends, options
    split, options = split_for_distances(ends.graph, options, zones)
    return Ends(split.graph, split.leaving[ends.sources], split.arriving[ends.targets]), options


def split_for_distances(
    graph: GraphArrays, options: LengthOptions, zones: Array
) -> tuple[Split, LengthOptions]:
    """A zone's own arc has length 0, so hops and strengths become plain lengths first."""
    metric_of(graph, options, counts_paths=False)  # refuses unfit weights
    csr = graph.csr if options.uses_weights else Csr(graph.csr.offsets, graph.csr.heads)
    if options.invert and csr.weights is not None:
        csr = Csr(csr.offsets, csr.heads, 1 / real_weights(csr.weights, csr.decimals))
    split = split_zones(replace(graph, csr=csr.with_weights_or_ones()), zones, 0)
    return split, LengthOptions(allow_zero=True, cutoff=options.cutoff)
