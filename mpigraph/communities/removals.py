"""Girvan and Newman's order of removal (2002): always the edge of the highest betweenness that is left."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import heappop, heappush

import numpy as np

from mpigraph.communities.pieces import Piece, RankedEdges, Removal, Workshop
from mpigraph.communities.updating import TIE
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import Kind, LengthOptions, option
from mpigraph.errors import InputError
from mpigraph.parallel.driver import Driver

_LEAST_FACTOR = 1e-300  # a score must not vanish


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
