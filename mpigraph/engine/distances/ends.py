"""The sources and targets of a table of distances, and the side that the searches start from."""

from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.metric import LengthOptions
from mpigraph.core.rearrange import inverse
from mpigraph.engine.distances.job import Planned, plan_distances
from mpigraph.engine.run import Driver

_TARGETS_WORTH_REVERSING = 0.5  # for each source


class Ends(NamedTuple):
    """Vertices in the order that the user gave, perhaps with repeats."""

    graph: GraphArrays
    sources: Array
    targets: Array

    @classmethod
    def of(cls, graph: GraphArrays, sources: Array | None, targets: Array | None) -> "Ends":
        """None stands for all vertices."""
        everyone = np.arange(graph.num_vertices, dtype=np.int32)
        return cls(graph, everyone if sources is None else sources, everyone if targets is None else targets)

    def has_few_targets(self) -> bool:
        """Whether it pays to search back from them."""
        if self.sources is self.targets:
            return False
        sources, targets = (np.count_nonzero(self.graph.marks(it)) for it in (self.sources, self.targets))
        return bool(targets < _TARGETS_WORTH_REVERSING * sources)

    def searches(self, options: LengthOptions, backwards: bool, driver: Driver) -> "Searches":
        starts, goals = (self.targets, self.sources) if backwards else (self.sources, self.targets)
        is_start = self.graph.marks(starts)
        planned = plan_distances(self.graph, options, is_start, backwards, driver)
        return Searches(planned, is_start, starts, goals)


class Searches(NamedTuple):
    planned: Planned
    is_start: Array  # by vertex
    starts: Array  # the sources, or the targets if the searches go backwards
    goals: Array  # and the others

    @property
    def has_repeats(self) -> bool:
        return bool(np.count_nonzero(self.is_start) < len(self.starts))

    def planned_goals(self) -> Array:
        """In the plan's numbers; -1 for a vertex that it leaves out."""
        numbers: Array = inverse(self.planned.vertices, len(self.is_start))[self.goals]
        return numbers
