"""What the pairs count for, as the kernels see it. Rank 0 sends it to the others, with the plan."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import Derived


class PairWeights(NamedTuple):
    """Factors of what a pair counts for that depend on both its ends, so that no reduction holds.

    The properties declare what a factor needs. All rules of planning and reducing follow from them.
    """

    trips: Csr | None = None  # for each source, its targets and their amounts; any other pair counts for 0
    decay: float = 0  # a pair at the distance d counts exp(-decay × (d // stretch))
    stretch: int = 1  # as in `Metric`
    # The cutoff gives the first column of scores. Each of these, from the largest down, gives another.
    inner_radii: tuple[int | float, ...] = ()

    @property
    def reads_distances(self) -> bool:
        return bool(self.decay or self.inner_radii)

    @property
    def is_symmetric(self) -> bool:
        """Whether a pair counts as much as its way back."""
        return self.trips is None

    def needs_lengths(self, endpoints: bool) -> bool:
        """Whether the kernels that count hops cannot apply it, as they keep no distances."""
        return bool(self.trips or (self.decay and endpoints))

    def on(self, origin: Derived) -> "PairWeights":
        """For a graph that has some of these vertices, in another order."""
        if not (self.trips and origin.vertices is not None):
            return self
        listed = self.trips.rows(origin.vertices)
        targets = origin.numbers(self.trips.num_vertices)[listed.heads]
        return self._replace(trips=Csr(listed.offsets, targets, listed.weights).with_arcs(targets >= 0))


class Scoring(NamedTuple):
    """Weights by vertex of a plan's graph, whose vertices may stand for several of the user's.

    For each source s and each vertex v ≠ s that it reaches, a kernel adds to the score of v

        search(s) × (arrival(v) + the sum over t ≠ s, v of target(t) × the share of s-t paths through v),

    and to the score of s, endpoint(s) × the weight of the targets that it reaches. A vertex with several
    copies is a class of twins, and its score is that of each one. If the plan scores arcs, each arc gets its
    share instead.
    """

    copies: Array | None = None  # float64; None if all are 1
    search_weights: Array | None = None  # likewise
    target_weights: Array | None = None  # likewise
    arrival_weights: Array | None = None  # None if all are 0
    endpoint_weights: Array | None = None  # likewise
    # If the plan is halved, each search has weight 1, only later vertices t are its targets, and the pair
    # counts both ways: source(s) × target(t) + target(s) × source(t).
    source_weights: Array | None = None
    pair_weights: PairWeights | None = None

    def for_sources(self, sources: Array) -> "Scoring":
        """As a kernel takes it: the weights of searches and endpoints, and the trips, by source."""
        searches, endpoints, pairs = self.search_weights, self.endpoint_weights, self.pair_weights
        if searches is None and endpoints is None and pairs is None:
            return self
        has_endpoints = endpoints is not None and np.any(endpoints := endpoints[sources])
        return self._replace(
            search_weights=None if searches is None else searches[sources],
            endpoint_weights=endpoints if has_endpoints else None,
            pair_weights=pairs._replace(trips=pairs.trips.rows(sources)) if pairs and pairs.trips else pairs,
        )
