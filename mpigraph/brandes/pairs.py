"""A user's options, checked against the graph and turned into arrays."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mpigraph.brandes.kernels.inputs import PairWeights
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.core.csr import Array, Csr, offsets_of
from mpigraph.core.derived import UNCHANGED, Derived
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.parts.zones import Split, split_zones
from mpigraph.core.rearrange import arcs_of_edges, in_degrees, reversed_graph
from mpigraph.engine import Question
from mpigraph.engine.lengths import Lengths, lengths_of
from mpigraph.parallel.checkpoint.identity import fingerprint, job_on

_TARGETS_WORTH_REVERSING = 0.6  # for each source


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairs:
    """The ordered pairs whose shortest paths count, the arcs that those run on, and what they count for."""

    question: Question  # for all sources
    lengths: Lengths
    source_weights: Array  # by vertex: its weight as a source, or 0 if it is none
    target_weights: Array  # and as a target
    endpoints: bool
    pair_weights: PairWeights | None = None
    split: Split | None = None  # if there are zones, the vertices and arcs here are those of its graph

    @property
    def directed(self) -> bool:
        return self.question.directed

    @property
    def cutoff(self) -> int | float | None:
        return self.question.cutoff

    @property
    def edges(self) -> bool:
        return self.question.scores_arcs

    @property
    def csr(self) -> Csr:
        return self.lengths.csr

    @property
    def symmetric(self) -> bool:
        return self.lengths.is_symmetric

    @property
    def slots(self) -> int:
        """How many vertices or arcs get a sum."""
        return len(self.csr.heads) if self.edges else self.csr.num_vertices

    @property
    def columns(self) -> int:
        return 1 + len(self.pair_weights.inner_radii) if self.pair_weights else 1

    @property
    def scored(self) -> int:
        """How many vertices or edges get a score."""
        return len(self.csr.heads) // (2 - self.directed) if self.edges else self.csr.num_vertices

    @property
    def has_few_targets(self) -> bool:
        """Whether it pays to search back from them."""
        outgoing = self.csr.degrees()
        incoming = outgoing if self.symmetric else in_degrees(self.csr)
        targets = np.count_nonzero(self.target_weights[incoming > 0])
        return bool(targets < _TARGETS_WORTH_REVERSING * np.count_nonzero(self.source_weights[outgoing > 0]))

    @property
    def ends_weigh_alike(self) -> bool:
        return np.array_equal(self.source_weights, self.target_weights)

    def asked_of(self, lengths: Lengths, is_source: Array) -> Question:
        """The question that the planner gets, for these lengths or those of a reduced graph."""
        weights = self.pair_weights or PairWeights()
        return self.question.on(
            lengths,
            is_source=is_source,
            goals=weights.trips,
            reads_distances=weights.reads_distances,
            columns=self.columns,
        )

    def reversed(self) -> tuple["Pairs", Derived]:
        """The same paths from their other ends, and the way back."""
        weights = self.pair_weights
        if weights and weights.trips:
            weights = weights._replace(trips=reversed_graph(weights.trips))
        swapped = replace(
            self, source_weights=self.target_weights, target_weights=self.source_weights, pair_weights=weights
        )
        if self.symmetric and not self.edges:
            return swapped, UNCHANGED
        turned = self.lengths.turned_round()
        return replace(swapped, lengths=turned), turned.network.origin

    def edge_of_arc(self) -> Array:
        """For each arc, its edge's place in `Graph.edges`."""
        csr = self.csr
        if self.directed:
            return np.arange(len(csr.heads))
        edges = np.empty(len(csr.heads), np.int64)
        for arcs in arcs_of_edges(csr):
            edges[arcs] = np.arange(len(arcs))
        return edges


def pairs_of(graph: GraphArrays, options: BetweennessOptions, question: Question | None = None) -> Pairs:
    """A caller that has the `question` of a plain job passes it on."""
    sources = _weights(options.sources, options.source_weights, graph.num_vertices)
    targets = _weights(options.targets, options.target_weights, graph.num_vertices)
    if trips := options.trips:
        trips, sources, targets = _between(trips, sources, targets)
    if split := split_zones(graph, options):
        graph = split.graph
        sources, targets = split.by_copy(split.leaving, sources), split.by_copy(split.arriving, targets)
        if trips:
            offsets = offsets_of(split.by_copy(split.leaving, trips.degrees()))
            trips = Csr(offsets, split.arriving[trips.heads].astype(np.int32), trips.weights)

    question = question or Question.of(graph, options, counts_paths=True, scores_arcs=options.edges)
    metric, pair_weights = question.metric, None
    inner_radii: Any = tuple(metric.limit(radius) for radius in options.falling_radii[1:])
    if trips or options.decay or inner_radii:
        decay = metric.in_users_unit(float(options.decay or 0) * metric.stretch)
        pair_weights = PairWeights(trips, decay, metric.stretch, inner_radii)
    if pair_weights and pair_weights.needs_lengths(options.endpoints) and metric.csr.weights is None:
        lengths = lengths_of(graph, options, metric, traces_arcs=True).spelled_out()
    else:
        lengths = question.lengths()
    return Pairs(
        question=question,
        lengths=lengths,
        source_weights=sources,
        target_weights=targets,
        endpoints=options.endpoints,
        pair_weights=pair_weights,
        split=split,
    )


def _between(trips: Csr, sources: Array, targets: Array) -> tuple[Csr, Array, Array]:
    """The trips from a source to a target, and marks of the vertices where those start and end."""
    if not (sources.all() and targets.all()):
        trips = trips.with_arcs(sources[trips.tails()] * targets[trips.heads])
    return trips, 1.0 * (trips.degrees() > 0), 1.0 * (in_degrees(trips) > 0)


def job_identity(
    graph: GraphArrays, options: BetweennessOptions, pairs: Pairs, seed: int | None
) -> dict[str, Any]:
    """All that the sums depend on. Scaling and the layout of the output may change between runs."""
    return job_on("brandes", graph, options) | {
        "sources": fingerprint(np.flatnonzero(pairs.source_weights)),
        "targets": fingerprint(np.flatnonzero(pairs.target_weights)),
        "source weights": None if options.source_weights is None else fingerprint(pairs.source_weights),
        "target weights": None if options.target_weights is None else fingerprint(pairs.target_weights),
        "delta": options.epsilon and float(options.delta),
        "seed": seed,
    }


def _weights(indices: Array | None, weights: Array | None, size: int) -> Array:
    marks = np.full(size, float(indices is None))
    if indices is not None:
        marks[indices] = 1
    return marks if weights is None else marks * weights
