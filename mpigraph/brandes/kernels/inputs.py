"""All that the kernels see. Rank 0 sends it to the others."""

from typing import NamedTuple

from mpigraph.core.csr import Array
from mpigraph.engine.plan import Plan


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

    @property
    def slots(self) -> int:
        """The number of scores."""
        return len(self.plan.csr.heads) if self.plan.scores_arcs else self.plan.csr.vertices
