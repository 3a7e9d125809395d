"""Girvan and Newman's method (2002): removes edges by their betweenness, and judges each division."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush

import numpy as np

from mpigraph.communities.live_arcs import LiveArcs
from mpigraph.communities.modularity import modularities
from mpigraph.communities.pieces import Piece, RankedEdges, Removal, Workshop
from mpigraph.communities.updating import TIE
from mpigraph.core.arguments import whole_number
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import Kind, LengthOptions, option
from mpigraph.core.parts.pieces import from_the_largest
from mpigraph.errors import InputError
from mpigraph.parallel.checkpoint.identity import job_on
from mpigraph.parallel.driver import Driver

_LEAST_FACTOR = 1e-300  # a score must not vanish
_ROUNDING = 1e-12  # of a modularity


@dataclass(eq=False, kw_only=True, slots=True)
class CommunityOptions(LengthOptions):
    strengths: bool = option(Kind.FLAG)

    @property
    def uses_weights(self) -> bool:
        return self.weighted or self.takes_strengths

    @property
    def takes_strengths(self) -> bool:
        return self.invert or self.strengths

    def check_together(self) -> None:
        if self.strengths and (self.weighted or self.invert):
            raise InputError(
                "strengths counts hops, so it goes with neither weighted nor invert: pass one of them"
            )


def edges_of(graph: GraphArrays, options: CommunityOptions) -> RankedEdges:
    """With strengths, Newman (2004) takes the betweenness by hops, and divides it by each edge's weight."""
    metric = metric_of(graph, LengthOptions(invert=True) if options.strengths else options, counts_paths=True)
    tails, heads, lengths = GraphArrays(graph.labels, metric.csr, graph.directed).edge_list()
    edges = RankedEdges(graph.num_vertices, tails, heads, lengths, graph.directed, np.arange(len(tails)))
    if options.strengths and lengths is not None:
        return replace(edges, lengths=None, factors=np.maximum(lengths / lengths.max(), _LEAST_FACTOR))
    return edges


def removals(edges: RankedEdges, driver: Driver) -> Iterator[Removal]:
    """A removal changes the scores of its own piece alone, so the pieces wait in a heap by their next one."""
    waiting: list[tuple[float, int, Piece]] = []
    levels: dict[int, float] = {}
    pieces = Workshop(driver).pieces(edges)
    while pieces or waiting:
        if waiting or len(pieces) > 1:
            for piece in pieces:
                heappush(waiting, (-_level_of(piece.next.score, levels), piece.next.edge, piece))
            pieces = [heappop(waiting)[2]]
        yield pieces[0].next
        pieces = pieces[0].after_next()


def _level_of(score: float, levels: dict[int, float]) -> float:
    """The first score met that ties with this one. A heap needs ties to be exactly equal."""
    step = round(math.log(score) / TIE)
    return levels.get(step - 1) or levels.get(step + 1) or levels.setdefault(step, score)


@dataclass(frozen=True, eq=False)
class Communities:
    """What `girvan_newman` returns.

    Attributes:
        membership: A community for each of `graph.labels`. They are numbered from 0, the largest first.
        modularity: The modularity of that division.
        removed: A row of two labels for each removed edge, in the order of removal.
        counts: Each number of communities that the removals gave, rising.
        modularities: The modularity at each of `counts`.

    Examples:
        >>> path = mpigraph.Graph.from_edges([(0, 1), (1, 2), (2, 3)], directed=False)
        >>> found = mpigraph.girvan_newman(path)
        >>> found.counts.tolist(), found.cut(2).tolist()
        ([1, 2, 3, 4], [0, 0, 1, 1])
    """

    membership: Array
    modularity: float
    removed: Array
    counts: Array
    modularities: Array
    _edges: RankedEdges = field(repr=False)  # in the order of removal
    _removed_by_count: Array = field(repr=False)

    def cut(self, k: int) -> Array:
        """The membership at another point of the removals.

        Args:
            k: The number of communities, which must be one of `counts`.

        Examples:
            >>> path = mpigraph.Graph.from_edges([(1, 2), (2, 3), (3, 4)], directed=False)
            >>> mpigraph.girvan_newman(path).cut(2).tolist()
            [0, 0, 1, 1]
        """
        if whole_number("k", k, 0) not in self.counts:
            raise InputError(
                f"the removals gave from {self.counts[0]:,} to {self.counts[-1]:,} communities, not {k:,}"
            )
        return _membership(self._edges, self._removed_by_count[k - self.counts[0]])


def divide(graph: GraphArrays, options: CommunityOptions, count: int | None, driver: Driver) -> Communities:
    edges = edges_of(graph, options)
    if count is not None:
        _check_count(whole_number("count", count), edges)
    if driver.checkpoint:
        driver.checkpoint.open(job_on("communities", graph, options))
    order = _order_of_removal(edges, count, driver)

    strengths = graph.edge_list()[2] if options.takes_strengths and len(order) else None
    strengths = None if strengths is None else strengths / strengths.max()
    values, removed = modularities(
        LiveArcs(edges.vertices, edges.tails, edges.heads, strengths, edges.directed), order
    )
    counts = np.arange(edges.vertices + 1 - len(values), (edges.vertices if count is None else count) + 1)
    values, removed = values[: len(counts)], removed[: len(counts)]
    best = len(counts) - 1 if count else int(np.argmax(values >= values.max() - _ROUNDING))
    edges = replace(edges, tails=edges.tails[order], heads=edges.heads[order], lengths=None, factors=None)
    ends = graph.labels[np.column_stack([edges.tails, edges.heads])[: removed[-1]]]
    return Communities(
        _membership(edges, removed[best]), float(values[best]), ends, counts, values, edges, removed
    )


def _check_count(count: int, edges: RankedEdges) -> None:
    if count > edges.vertices:
        raise InputError(f"{edges.vertices:,} vertices cannot form {count:,} communities")
    if count < (fewest := _count_parts(edges)):
        advice = "ask for more, or take the largest component (--largest-component)"
        raise InputError(
            f"the graph has {fewest:,} components, so it cannot form {count:,} communities; {advice}"
        )


def _count_parts(edges: RankedEdges) -> int:
    return int(np.count_nonzero(edges.components() == np.arange(edges.vertices)))


def _membership(edges: RankedEdges, removed: int) -> Array:
    return from_the_largest(edges.components(slice(removed, None)))


def _order_of_removal(edges: RankedEdges, count: int | None, driver: Driver) -> Array:
    """All the edges. Those that are left once there are `count` communities come last, as they stand."""
    total = len(edges.tails)
    ledger = driver.ledger("removed", np.zeros((total, 1)))
    order, done, left = ledger.results[:, 0], ledger.count(), edges
    if done:
        driver.note(f"resuming after {done:,} of {total:,} edges")
        left = edges.only(np.delete(edges.numbers, order[:done].astype(np.int64)))
    splits_wanted = total if count is None else count - (edges.vertices - left.vertices + _count_parts(left))
    for _, edge, splits in removals(left, driver) if splits_wanted > 0 else ():
        order[done], done, splits_wanted = edge, done + 1, splits_wanted - splits
        if driver.progress:
            driver.progress(done, total)
        if driver.checkpoint:
            ledger.done = np.array([[0, done]])
            driver.save_if_due()
        if not splits_wanted:
            break
    driver.save()
    removed = order[:done].astype(np.int64)
    return removed if done == total else np.append(removed, np.delete(edges.numbers, removed))
