"""The sources and targets of a table of distances, and the side that the searches start from."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import UNCHANGED, Derived
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.options import LengthOptions
from mpigraph.core.parts.zones import split_zones
from mpigraph.core.rearrange import inverse, places_of
from mpigraph.engine.plans import Plan, Question
from mpigraph.errors import InputError

_TARGETS_WORTH_REVERSING = 0.5  # for each source; it decides how a matrix is stored, so it is no tuning


class Ends(NamedTuple):
    """Vertices in the order that the user gave, perhaps with repeats.

    A search leads from a *start* to the *goals*. Those are the targets and the sources if it goes backwards.
    """

    graph: GraphArrays
    sources: Array
    targets: Array
    origin: Derived = UNCHANGED  # to the user's graph, if this one has its zones split
    is_backwards: bool = False

    @classmethod
    def of(cls, graph: GraphArrays, sources: Array | None, targets: Array | None) -> "Ends":
        """None stands for all vertices."""
        everyone = np.arange(graph.num_vertices, dtype=np.int32)
        return cls(graph, everyone if sources is None else sources, everyone if targets is None else targets)

    @property
    def starts(self) -> Array:
        return self.targets if self.is_backwards else self.sources

    @property
    def goals(self) -> Array:
        return self.sources if self.is_backwards else self.targets

    @property
    def has_zones(self) -> bool:
        return self.origin is not UNCHANGED

    def around_zones(self, options: LengthOptions) -> "Ends":
        if not (split := split_zones(self.graph, options)):
            return self
        return Ends(split.graph, split.leaving[self.sources], split.arriving[self.targets], split.origin)

    def from_the_fewer(self) -> "Ends":
        """Backwards, if the targets are so few that it pays."""
        if self.sources is self.targets:
            return self
        sources, targets = (np.count_nonzero(self.graph.marks(it)) for it in (self.sources, self.targets))
        return self._replace(is_backwards=bool(targets < _TARGETS_WORTH_REVERSING * sources))

    def question(self, options: LengthOptions, counts_paths: bool = False) -> Question:
        is_start = self.graph.marks(self.starts)
        return Question.of(
            self.graph, options, counts_paths, is_source=is_start, is_backwards=self.is_backwards
        )

    def goals_in(self, plan: Plan) -> Array:
        """In the plan's numbers; -1 for a vertex that it leaves out."""
        numbers: Array = plan.origin.numbers(self.graph.num_vertices)[self.goals]
        return numbers

    def are_the_same(self, starts: Array, goals: Array) -> Array:
        """Such a pair is 0 apart, though no search says so for a zone, or for a vertex without arcs."""
        is_same: Array = self.origin.earlier(starts) == self.origin.earlier(goals)
        return is_same

    def check_paired(self) -> None:
        """For the methods below, which take each source with the target at the same place."""
        if len(self.sources) != len(self.targets):
            counts = f"{len(self.sources):,} and {len(self.targets):,}"
            raise InputError(
                f"sources and targets must be equally long, not {counts}; or see distance_matrix"
            )

    def goals_by_start(self) -> Csr:
        by_start = places_of(self.starts, self.graph.num_vertices)
        return Csr(by_start.offsets, self.goals[by_start.heads].astype(np.int32))

    def pairs_by_search(self, plan: Plan) -> tuple[Plan, Array, Csr]:
        """The plan with just the needed searches; the places of their pairs; and each one's goals."""
        search_of, goals = inverse(plan.searched, self.graph.num_vertices)[self.starts], self.goals_in(plan)
        is_open = (search_of >= 0) & (goals >= 0) & ~self.are_the_same(self.starts, self.goals)
        open_pairs = np.flatnonzero(is_open)
        by_search = places_of(search_of[open_pairs], len(plan.sources))
        places, has_pairs = open_pairs[by_search.heads], by_search.degrees() > 0
        return plan.only(has_pairs), places, Csr(by_search.offsets[np.append(has_pairs, True)], goals[places])
