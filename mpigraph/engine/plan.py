"""What a measure asks of the searches, and the plan that answers it. A plan is all that a rank needs."""

from dataclasses import dataclass, field, replace
from enum import Enum
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.engine.lengths import Lengths, Shortcuts
from mpigraph.engine.search.fringe import Thinned


@dataclass(frozen=True, eq=False, kw_only=True)
class Question:
    lengths: Lengths
    is_source: Array  # by vertex
    cutoff: int | float | None  # in those lengths
    counts_paths: bool  # or distances are enough
    scores_arcs: bool = False
    parts_directions: bool = False  # an arc and its reverse get scores of their own
    may_halve: bool = False  # a pair may be counted for both directions, from its earlier end alone
    order: Array | None = None  # the vertices in the order that a resumed job was halved by


class Method(Enum):
    SINGLE = "one source at a time"
    LEVELS = "breadth first, counting paths in lanes"
    MASKS = "breadth first, a bit for each source"
    SWEEP = "a sweep over shortcuts"


@dataclass(frozen=True, eq=False, kw_only=True)
class Plan:
    """It depends on the question alone, never on the team, the CPU or a timing. That is why a result is the
    same bytes for any number of workers, and after a resume."""

    method: Method = Method.SINGLE
    lanes: int = 1  # the sources that are searched at once: a *batch*
    cutoff: int | float | None
    scores_arcs: bool = False
    is_halved: bool = False
    csr: Csr = field(repr=False)
    sources: Array = field(repr=False)  # int32; those that search well together stand side by side
    bounds: Array = field(repr=False, default_factory=lambda: np.zeros(1, np.int64))  # of the chunks
    thinned: Thinned | None = field(repr=False, default=None)  # for LEVELS
    turned: Csr | None = field(repr=False, default=None)  # for MASKS: the arcs by head
    shortcuts: Shortcuts | None = field(repr=False, default=None)  # for SWEEP

    @property
    def chunks(self) -> Array:
        """Rows [first, last) of places in `sources`."""
        return np.column_stack([self.bounds[:-1], self.bounds[1:]])

    def only(self, is_left: Array) -> "Plan":
        """With just the marked sources. A chunk that loses none stays exactly as it is."""
        bounds = np.concatenate([[0], np.cumsum(is_left)])[self.bounds]
        return replace(self, sources=self.sources[is_left], bounds=bounds[np.diff(bounds, prepend=-1) > 0])


class Origin(NamedTuple):
    """Which vertex and arc of the question each one of a plan is. Vertices without arcs may be missing."""

    question: Question
    vertices: Array
    arcs: Array | None  # if they are scored
