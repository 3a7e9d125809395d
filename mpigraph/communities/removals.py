"""Girvan and Newman's order of removal (2002): always the edge of the highest betweenness that is left."""

import math
from collections.abc import Iterator
from heapq import heappop, heappush

import numpy as np

from mpigraph.communities.pieces import Piece, RankedEdges, Removal, Workshop
from mpigraph.communities.updating import TIE
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.lengths import metric_of
from mpigraph.core.options import LengthOptions
from mpigraph.parallel.driver import Driver


def edges_of(graph: GraphArrays, options: LengthOptions) -> RankedEdges:
    csr = metric_of(graph, options, counts_paths=True).csr
    tails, heads, lengths = GraphArrays(graph.labels, csr, graph.directed).edge_list()
    return RankedEdges(graph.num_vertices, tails, heads, lengths, graph.directed, np.arange(len(tails)))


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
