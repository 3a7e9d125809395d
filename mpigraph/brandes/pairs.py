"""A user's options, checked against the graph and turned into arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpigraph.brandes.kernels.inputs import Worth
from mpigraph.brandes.options import Options
from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.parts.zones import Split, split_zones
from mpigraph.core.rearrange import arcs_of_edges, in_degrees, reversed_graph
from mpigraph.engine.lengths import Lengths, lengths_of
from mpigraph.engine.units import metric_of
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
    worth: Worth | None = None
    split: Split | None = None  # if there are zones, the vertices and arcs here are those of its graph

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
    def columns(self) -> int:
        return 1 + len(self.worth.inner_radii) if self.worth else 1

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
        if self.worth and self.worth.trips:
            swapped = replace(swapped, worth=self.worth._replace(trips=reversed_graph(self.worth.trips)))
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
    supply = _weights(options.sources, options.source_weights, graph.num_vertices)
    demand = _weights(options.targets, options.target_weights, graph.num_vertices)
    trips, split = options.trips, None
    if trips:
        trips, supply, demand = _between(trips, supply, demand)
    if options.no_through is not None:
        split = _split(graph, options.no_through, options)
        graph, supply, demand = (
            split.graph,
            split.by_copy(split.leaving, supply),
            split.by_copy(split.arriving, demand),
        )
        if trips:
            offsets = offsets_of(split.by_copy(split.leaving, trips.degrees()))
            trips = Csr(offsets, split.arriving[trips.heads].astype(np.int32), trips.weights)

    needs_lengths = bool(trips or (options.decay and options.endpoints))  # which the kernels for hops lack
    lengths = lengths_of(graph, options, counts_paths=True, traces_arcs=options.edges or needs_lengths)
    metric, worth = lengths.metric, None
    inner_radii: Any = tuple(metric.limit(radius) for radius in options.falling_radii[1:])
    if trips or options.decay or inner_radii:
        decay = metric.in_users_unit(float(options.decay or 0) * metric.stretch)
        worth = Worth(trips, decay, metric.stretch, inner_radii)
    return Pairs(
        lengths=lengths.spelled_out() if needs_lengths and metric.csr.weights is None else lengths,
        directed=graph.directed,
        supply=supply,
        demand=demand,
        cutoff=metric.limit(options.exact_cutoff),
        endpoints=options.endpoints,
        edges=options.edges,
        worth=worth,
        split=split,
    )


def _between(trips: Csr, supply: Array, demand: Array) -> tuple[Csr, Array, Array]:
    """The trips from a source to a target, and marks of the vertices where those start and end."""
    if not (supply.all() and demand.all()):
        kept = np.flatnonzero(supply[trips.tails()] * demand[trips.heads])
        trips = Csr(np.searchsorted(kept, trips.offsets), trips.heads[kept]).weighted_like(trips, kept)
    return trips, 1.0 * (trips.degrees() > 0), 1.0 * (in_degrees(trips) > 0)


def _split(graph: GraphArrays, zones: Array, options: Options) -> Split:
    """A zone's own arc is as short as any, so it beats each round trip, and that pair adds to no score."""
    metric_of(graph, options, counts_paths=True)  # refuses an unfit weight by the name of its own edge
    weights = graph.csr.weights
    if weights is None or not len(weights):
        return split_zones(graph, zones, 1)
    return split_zones(graph, zones, weights.max() if options.invert else weights.min())


def job_identity(graph: GraphArrays, options: Options, pairs: Pairs, seed: int | None) -> dict[str, Any]:
    """All that the sums depend on. Scaling and the layout of the output may change between runs."""
    return job_on("brandes", graph, options) | {
        "edges": pairs.edges,
        "endpoints": pairs.endpoints,
        "sources": fingerprint(np.flatnonzero(pairs.supply)),
        "targets": fingerprint(np.flatnonzero(pairs.demand)),
        "source weights": None if options.source_weights is None else fingerprint(pairs.supply),
        "target weights": None if options.target_weights is None else fingerprint(pairs.demand),
        "trips": options.trips
        and fingerprint(options.trips.offsets, options.trips.heads, options.trips.weights),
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
