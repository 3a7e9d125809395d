"""A user's options, checked against the graph and turned into arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpigraph.brandes.options import Options
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rearrange import arcs_of_edges, in_degrees
from mpigraph.engine.lengths import Lengths, lengths_of
from mpigraph.parallel.checkpoint.identity import fingerprint, job_on

_TARGETS_WORTH_REVERSING = 0.6  # for each source


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """The ordered pairs whose shortest paths count, the arcs that those run on, and what they count for."""

    lengths: Lengths
    directed: bool
    supply: Array  # by vertex: its weight as a source, or 0 if it is none
    demand: Array  # and as a target
    cutoff: int | float | None
    endpoints: bool
    edges: bool

    @property
    def csr(self) -> Csr:
        return self.lengths.csr

    @property
    def symmetric(self) -> bool:
        return self.lengths.is_symmetric

    @property
    def slots(self) -> int:
        """How many vertices or arcs get a sum."""
        return len(self.csr.heads) if self.edges else self.csr.vertices

    @property
    def scored(self) -> int:
        """How many vertices or edges get a score."""
        return len(self.csr.heads) // (2 - self.directed) if self.edges else self.csr.vertices

    @property
    def has_few_targets(self) -> bool:
        """Whether it pays to search back from them."""
        outgoing = self.csr.degrees()
        incoming = outgoing if self.symmetric else in_degrees(self.csr)
        targets = np.count_nonzero(self.demand[incoming > 0])
        return bool(targets < _TARGETS_WORTH_REVERSING * np.count_nonzero(self.supply[outgoing > 0]))

    def reversed(self) -> tuple["Pairs", Array | None]:
        """The same paths from their other ends; and, for edge scores, the arc that each of its arcs was."""
        swapped = replace(self, supply=self.demand, demand=self.supply)
        if self.symmetric and not self.edges:
            return swapped, None
        turned = self.lengths.network.turned_round()
        return replace(swapped, lengths=self.lengths.on(turned)), turned.arcs if self.edges else None

    def edge_of_arc(self) -> Array:
        """For each arc, its edge's place in `Graph.edges`."""
        csr = self.csr
        if self.directed:
            return np.arange(len(csr.heads))
        edges = np.empty(len(csr.heads), np.int64)
        for arcs in arcs_of_edges(csr):
            edges[arcs] = np.arange(len(arcs))
        return edges


def pairs_of(graph: GraphArrays, options: Options) -> Pairs:
    lengths = lengths_of(graph, options, counts_paths=True, traces_arcs=options.edges)
    return Pairs(
        lengths=lengths,
        directed=graph.directed,
        supply=_weights(options.sources, options.source_weights, graph.num_vertices),
        demand=_weights(options.targets, options.target_weights, graph.num_vertices),
        cutoff=lengths.metric.limit(options.exact_cutoff),
        endpoints=options.endpoints,
        edges=options.edges,
    )


def job_identity(graph: GraphArrays, options: Options, pairs: Pairs, seed: int | None) -> dict[str, Any]:
    """All that the sums depend on. Scaling and the layout of the output may change between runs."""
    return job_on("brandes", graph, options) | {
        "edges": pairs.edges,
        "endpoints": pairs.endpoints,
        "sources": fingerprint(np.flatnonzero(pairs.supply)),
        "targets": fingerprint(np.flatnonzero(pairs.demand)),
        "source weights": None if options.source_weights is None else fingerprint(pairs.supply),
        "target weights": None if options.target_weights is None else fingerprint(pairs.demand),
        "samples": options.samples and int(options.samples),
        "epsilon": options.epsilon and float(options.epsilon),
        "delta": options.epsilon and float(options.delta),
        "seed": seed,
    }


def _weights(indices: Array | None, weights: Array | None, size: int) -> Array:
    marks = np.full(size, float(indices is None))
    if indices is not None:
        marks[indices] = 1
    return marks if weights is None else marks * weights
