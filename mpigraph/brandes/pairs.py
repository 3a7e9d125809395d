"""A user's options, checked against the graph and turned into arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpigraph.brandes.options import Options
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import metric_of
from mpigraph.core.rearrange import in_degrees, is_symmetric, transpose
from mpigraph.parallel.checkpoint import fingerprint, job_on
from mpigraph.parallel.context import Context

_TARGETS_WORTH_REVERSING = 0.6  # for each source


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """The ordered pairs whose shortest paths count, the arcs that those run on, and what they count for."""

    csr: Csr  # with weights only if they are lengths
    directed: bool
    symmetric: bool  # every arc has a reverse of the same length
    supply: Array  # by vertex: its weight as a source, or 0 if it is none
    demand: Array  # and as a target
    cutoff: int | float | None
    endpoints: bool
    edges: bool

    @property
    def scored(self) -> int:
        """How many vertices or edges get a score."""
        return len(self.csr.heads) // (2 - self.directed) if self.edges else self.csr.vertices

    @property
    def possible(self) -> int:
        """The pairs that could count for one vertex or edge: what normalising divides by."""
        others = self.csr.vertices - (0 if self.edges or self.endpoints else 1)
        return max(others * (others - 1), 1)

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
        csr, origin = transpose(self.csr, self.edges or self.csr.weights is not None)
        return replace(swapped, csr=csr.weighted_like(self.csr, origin)), origin if self.edges else None

    def edge_of_arc(self) -> Array:
        """For each arc, its edge's place in `Graph.edges`."""
        csr = self.csr
        if self.directed:
            return np.arange(len(csr.heads))
        is_first = csr.tails() < csr.heads
        numbers = np.cumsum(is_first) - 1
        return np.where(is_first, numbers, numbers[transpose(csr)[1]])


def pairs_of(graph: GraphArrays, options: Options, context: Context) -> Pairs:
    options.check()
    metric = metric_of(graph, options, parts_zeros=True)
    if metric.is_real:
        context.note_once(
            "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
        )
    return Pairs(
        csr=metric.csr,
        directed=graph.directed,
        symmetric=not graph.directed or is_symmetric(metric.csr),
        supply=_weights(options.sources, options.source_weights, graph.num_vertices),
        demand=_weights(options.targets, options.target_weights, graph.num_vertices),
        cutoff=metric.cutoff,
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
