"""All that the kernels see. Rank 0 sends it to the others."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr, offsets_of, ranges
from mpigraph.engine.plan import Plan


class Worth(NamedTuple):
    """Further factors of what a pair counts for. They depend on both its ends, so no reduction holds."""

    trips: Csr | None = None  # for each source, its targets and their amounts; any other pair counts for 0
    decay: float = 0  # a pair at the distance d counts exp(-decay × (d // stretch))
    stretch: int = 1  # as in `Metric`
    # The cutoff gives the first column of scores. Each of these, from the largest down, gives another.
    inner_radii: tuple[int | float, ...] = ()

    def for_sources(self, sources: Array, numbers: Array | None = None) -> "Worth":
        """With the trips of just these vertices. `numbers` has each target's new one, or -1 to drop it."""
        if not (trips := self.trips):
            return self
        counts = trips.degrees()[sources]
        picked = ranges(trips.offsets[sources], counts)
        listed = Csr(offsets_of(counts), trips.heads[picked]).weighted_like(trips, picked)
        if numbers is not None:
            kept = np.flatnonzero((targets := numbers[listed.heads]) >= 0)
            listed = Csr(np.searchsorted(kept, listed.offsets), targets[kept]).weighted_like(listed, kept)
        return self._replace(trips=listed)


class Scoring(NamedTuple):
    """A plan for a reduced graph, whose vertices may stand for several of the user's, and their weights.

    For each source s and each vertex v ≠ s that it reaches, a kernel adds to the score of v

        weight(s) × (arrival(v) + the sum over t ≠ s, v of demand(t) × the share of s-t paths through v),

    and to the score of s, credit(s) × the demand that it reaches. A vertex with several copies is a class of
    twins, and its score is that of each one. If the plan scores arcs, each gets its share instead.
    """

    plan: Plan
    copies: Array | None  # float64, by vertex; None if all are 1
    demand: Array | None  # likewise
    arrival: Array | None  # None if all are 0
    weight: Array | None  # by source; None if all are 1
    credit: Array | None  # None if all are 0
    # If the plan is halved: by vertex, its weight as a source. Then each source s has weight 1, only later
    # vertices t are its targets, and the pair counts both ways: supply(s) demand(t) + demand(s) supply(t).
    supply: Array | None = None
    worth: Worth | None = None  # by hops, only with a decay alone and no arrivals

    @property
    def columns(self) -> int:
        return 1 + len(self.worth.inner_radii) if self.worth else 1

    @property
    def slots(self) -> int:
        """The number of scores in a column."""
        return len(self.plan.csr.heads) if self.plan.scores_arcs else self.plan.csr.vertices
