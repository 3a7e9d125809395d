"""What a measure asks of the searches, and the plan that answers it. A plan is all that a rank needs."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.engine.lengths import Lengths, Shortcuts
from mpigraph.engine.search.fringe import Thinned

MASK_LANES, RELAX_LANES = 512, 32


class Question(NamedTuple):
    lengths: Lengths
    is_source: Array | None  # by vertex; None if all are
    cutoff: int | float | None  # in those lengths
    counts_paths: bool  # or distances are enough
    scores_arcs: bool = False
    parts_directions: bool = False  # an arc and its reverse get scores of their own
    reads_distances: bool = False  # what a pair counts for depends on them, so they must not be rounded
    columns: int = 1  # of scores
    may_halve: bool = False  # a pair may be counted for both directions, from its earlier end alone
    order: Array | None = None  # the vertices in the order that a resumed job was halved by


class Method(Enum):
    SINGLE = "one source at a time"
    TINY = "all arcs of a tiny component at each level"
    LEVELS = "breadth first, counting paths in lanes"
    MASKS = "breadth first, a bit for each source"
    RELAX = "relaxing arcs in lanes"
    SWEEP = "a sweep over shortcuts"


class Rounding(NamedTuple):
    """Wide lengths were rounded to fit narrow rows, which then show only the arcs that *may* be links."""

    exact: Array  # the true lengths, by arc of `backward`
    most_hops: int  # up to which the rounding errors of a path stay within the slack

    @property
    def slack(self) -> int:
        """A lane's paths have at most twice that many arcs, each off by 1 on both sides of a comparison."""
        return 4 * self.most_hops + 2


class Relaxing(NamedTuple):
    """The graph as a `Relaxation` reads it. Arcs that lie on no shortest path may be missing."""

    forward: Csr
    backward: Csr  # the same arcs by head
    kind: int  # of a row, as in hierarchy/lanes.h
    limit: int | float  # the longest distance that counts
    too_far: float = 0  # if set, a distance from which on the shortest arc could vanish in a sum
    stretches: Array | None = None  # where each component starts, if no arc leaves one
    arcs: Array | None = None  # if they are scored, the plan's number for each arc of `backward`
    rounding: Rounding | None = None


class Plan(NamedTuple):
    """It depends on the question alone, never on the team, the CPU or a timing. That is why a result is the
    same bytes for any number of workers, and after a resume."""

    csr: Csr
    sources: Array  # int32; those that search well together stand side by side
    cutoff: int | float | None
    scores_arcs: bool = False
    method: Method = Method.SINGLE
    lanes: int = 1  # the sources that are searched at once: a *batch*
    bounds: Array = np.zeros(1, np.int64)  # of the chunks
    cost: float = 0  # of all of them, in nanoseconds by a count
    is_small: bool = False  # one chunk, for the calling thread
    turned: Csr | None = None  # the arcs by head: MASKS needs them, and SINGLE gains from them
    relaxing: Relaxing | None = None  # for RELAX
    is_halved: bool = False
    thinned: Thinned | None = None  # for LEVELS
    shortcuts: Shortcuts | None = None  # for SWEEP

    def __repr__(self) -> str:
        work = f"{len(self.sources):,} sources in {len(self.bounds) - 1:,} chunks of {self.lanes} lanes"
        return f"<Plan: {self.method.value}{', halved' * self.is_halved}; {work}>"

    @property
    def chunks(self) -> Array:
        """Rows [first, last) of places in `sources`."""
        return np.column_stack([self.bounds[:-1], self.bounds[1:]])

    @property
    def largest_chunk(self) -> int:
        return len(self.sources) if len(self.bounds) <= 2 else int(np.diff(self.bounds).max())

    def only(self, is_left: Array) -> "Plan":
        """With just the marked sources. A chunk that loses none stays exactly as it is."""
        bounds = np.concatenate([[0], np.cumsum(is_left)])[self.bounds]
        return self._replace(sources=self.sources[is_left], bounds=bounds[np.diff(bounds, prepend=-1) > 0])


class Origin(NamedTuple):
    """Which vertex and arc of the question each one of a plan is. Vertices without arcs may be missing."""

    question: Question
    vertices: Array
    arcs: Array | None  # if they are scored

    @classmethod
    def unchanged(cls, question: Question) -> "Origin":
        csr = question.lengths.csr
        return cls(
            question, np.arange(csr.vertices), np.arange(len(csr.heads)) if question.scores_arcs else None
        )
