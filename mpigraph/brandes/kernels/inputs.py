"""All that the kernels see. Rank 0 broadcasts it."""

from dataclasses import dataclass
from typing import NamedTuple

from mpigraph.core.csr import Array, Csr
from mpigraph.hierarchy.shortcuts import Hierarchy
from mpigraph.hierarchy.unpacking import Contents


@dataclass(frozen=True, eq=False, kw_only=True)
class SearchGraph:
    """A graph whose vertices stand for several of the user's.

    For each source s and each vertex v ≠ s that it reaches, a kernel adds to the score of v

        weight(s) × (arrival(v) + the sum over t ≠ s, v of demand(t) × the share of s-t paths through v),

    and to the score of s, credit(s) × the demand that it reaches. A vertex with several copies is a class of
    twins, and its score is that of each one. With `edges`, arcs are scored instead.
    """

    csr: Csr
    copies: Array  # float64, by vertex
    demand: Array
    arrival: Array
    cutoff: int | float | None  # hops, or in the unit of the weights
    edges: bool

    @property
    def slots(self) -> int:
        """The number of scores."""
        return len(self.csr.heads) if self.edges else self.csr.vertices


class Fringe(NamedTuple):
    ahead: Csr  # the arcs to it
    members: Array  # int32: those with an arc to them
    feeders: Csr  # a row for each member: the other vertices that have one
    inner: int  # how many vertices are not in it


class Thinned(NamedTuple):
    """The graph as a search by hops reads it: see thinning.py."""

    core: Csr  # without the arcs to any fringe
    covers: tuple[Array, Array] | None  # by vertex: its cover, and where its covered arcs begin
    fringe: Fringe | None


class Sweep(NamedTuple):
    hierarchy: Hierarchy
    contents: Contents


@dataclass(frozen=True, eq=False, kw_only=True)
class Batches:
    """The sources to search a graph from, cut into the chunks of the work queue."""

    graph: SearchGraph
    sources: Array  # int32, those that search well together side by side
    weight: Array  # float64, by source
    credit: Array
    lanes: int  # sources searched at once: 64 in a sweep, 32 or 16 by hops, or 1
    bounds: Array  # int64: chunk c is sources bounds[c] to bounds[c + 1]
    thinned: Thinned | None = None
    sweep: Sweep | None = None
    # If the work is halved: by vertex, its weight as a source. Then each source s has weight 1, only later
    # vertices t are its targets, and the pair counts both ways: supply(s) demand(t) + demand(s) supply(t).
    supply: Array | None = None

    @property
    def is_halved(self) -> bool:
        return self.supply is not None

    @property
    def chunks(self) -> int:
        return len(self.bounds) - 1
