"""What a measure asks of the searches, and the plan that answers it. A plan is all that a rank needs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mpigraph.core.csr import Array, Csr
from mpigraph.core.derived import UNCHANGED, Derived
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import Metric, metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.engine.lengths import Lengths, Shortcuts, lengths_of
from mpigraph.engine.search.fringe import PrunedArcs
from mpigraph.hierarchy.cuts import Cuts, Spacing

MASK_LANES, RELAX_LANES = 512, 32


class Question(NamedTuple):
    metric: Metric
    directed: bool
    lengths: Callable[[], Lengths]  # with all that is kept for them; only a job that is prepared for asks
    cutoff: int | float | None  # a finished limit
    counts_paths: bool  # or distances are enough
    scores_arcs: bool = False
    is_source: Array | None = None  # by vertex; None if all are
    is_backwards: bool = False  # the searches follow the arcs backwards
    goals: Csr | None = None  # by vertex, the only targets that a search from it needs
    reads_distances: bool = False  # what a pair counts for depends on them
    columns: int = 1  # of scores
    may_halve: bool = False  # a pair may be counted for both directions, from its earlier end alone
    ends_weigh_alike: bool = True  # each vertex weighs as much as a source as it does as a target
    try_cuts: "Callable[[Plan, int, int], Array] | None" = None  # if one lane may serve several sources
    order: Array | None = None  # the vertices in the order that a resumed job was halved by

    @classmethod
    def of(
        cls,
        graph: GraphArrays,
        options: LengthOptions,
        counts_paths: bool = False,
        scores_arcs: bool = False,
        **more: Any,
    ) -> "Question":
        metric = metric_of(graph, options, counts_paths)
        lengths = partial(lengths_of, graph, options, metric, scores_arcs)
        cutoff = metric.limit(options.exact_cutoff)
        return cls(metric, graph.directed, lengths, cutoff, counts_paths, scores_arcs, **more)

    def on(self, lengths: Lengths, **changes: Any) -> "Question":
        """The same question of a graph that was derived from this one."""
        return self._replace(metric=lengths.metric, lengths=lambda: lengths, **changes)


class Method(Enum):
    SINGLE = "one source at a time"
    LEVELS = "breadth first, counting paths in lanes"
    MASKS = "breadth first, a bit for each source"
    RELAX = "relaxing arcs in lanes"
    SWEEP = "a sweep over shortcuts"
    BOTH_ENDS = "searches from both ends of each pair"
    SHORTCUTS = "a query over shortcuts for each pair"


@dataclass
class Forced:
    """What a test or a benchmark settles in the planner's place, by patching `FORCED`."""

    prepares: bool = False  # no job is planned by the quick look
    method: Method | None = None  # wherever it can answer the question; plain searches do elsewhere
    lanes: int = 32  # if that is LEVELS
    without: Method | None = None  # a method that is not tried
    chunk_cost: int | None = None  # in arcs; sweeps and relaxations then get a chunk for each batch
    spacing: Spacing | None = None  # of cuts, which a sweep then makes wherever they are right
    group: int | None = None  # the sources in a chunk of a sweep with cuts

    def allows(self, method: Method) -> bool:
        return self.method in (None, method) and self.without is not method


FORCED = Forced()


class Relaxing(NamedTuple):
    """The graph as a `Relaxation` reads it. Arcs that lie on no shortest path may be missing."""

    forward: Csr
    backward: Csr  # the same arcs by head
    kind: int  # of a row, as in hierarchy/lanes.h
    limit: int | float  # the longest distance that counts
    too_far: float = 0  # if set, a distance from which on the shortest arc could vanish in a sum
    stretches: Array | None = None  # where each component starts, if no arc leaves one
    arcs: Array | None = None  # if they are scored, the plan's number for each arc of `backward`


class Plan(NamedTuple):
    """The way to answer a question. It depends on nothing else: not the team, the CPU or a timing.

    That is why a result is the same bytes for any number of workers, and after a resume.
    """

    csr: Csr
    sources: Array  # int32; those that search well together stand side by side. None of them lacks arcs.
    cutoff: int | float | None
    scores_arcs: bool = False
    columns: int = 1  # of scores
    unit: Fraction = Fraction(1)  # what a length of 1 is to the user
    origin: Derived = UNCHANGED  # to the question's graph, whose vertices without arcs may be missing
    method: Method = Method.SINGLE
    lanes: int = 1  # the sources that are searched at once: a *batch*
    bounds: Array = np.zeros(1, np.int64)  # of the chunks
    cost: float = 0  # of all of them, in nanoseconds by a count
    is_small: bool = False  # one chunk, for the calling thread
    turned: Csr | None = None  # the arcs by head: MASKS and BOTH_ENDS need them, and SINGLE gains from them
    relaxing: Relaxing | None = None  # for RELAX
    is_halved: bool = False
    pruned: PrunedArcs | None = None  # for LEVELS
    shortcuts: Shortcuts | None = None  # for SWEEP and SHORTCUTS
    cuts: Cuts | None = None  # where that merges its sources into classes
    is_prepared: bool = False  # or it comes from the quick look
    has_merged_twins: bool = False
    bytes_a_thread: int = 0  # roughly

    def __repr__(self) -> str:
        return f"<Plan: {', '.join(f'{name} {it}' for name, it in self.summary().items())}>"

    def summary(self) -> dict[str, Any]:
        return {
            "method": self.method.value,
            "prepared": self.is_prepared,
            "halved": self.is_halved,
            "vertices": self.csr.num_vertices,
            "arcs": len(self.csr.heads),
            "sources": len(self.sources),
            "lanes": self.lanes,
            "cuts": int((self.cuts.above >= 0).sum()) if self.cuts else 0,
            "chunks": len(self.bounds) - 1,
        }

    @property
    def needs_preparing(self) -> bool:
        """The quick look says so in place of a plan."""
        return self.cost == math.inf

    @property
    def searched(self) -> Array:
        """The sources, as vertices of the question's graph."""
        return self.origin.earlier(self.sources)

    @property
    def slots(self) -> int:
        """The number of scores in a column."""
        return len(self.csr.heads) if self.scores_arcs else len(self.csr.offsets) - 1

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
