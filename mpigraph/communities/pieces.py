"""Parts of a graph that no edge joins, each of which gives up its edges in an order of its own.

A piece is either *searched* afresh after each removal, by the engine on all ranks and threads, or *updated*
on one thread, which is far quicker while few pairs depend on the busiest edge. Counted costs choose between
the two, and both remove the same edges.
"""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mpigraph.brandes.exact import exact_totals
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.pairs import pairs_of
from mpigraph.communities.live_arcs import LiveArcs
from mpigraph.communities.updating import TIE, Updater
from mpigraph.core.assemble import assemble
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.parts.components import weak_components
from mpigraph.core.rearrange import arcs_between, group_arcs
from mpigraph.hierarchy.shortcuts import FINEST_SHARE
from mpigraph.parallel.driver import Driver

FEW_VERTICES = 150  # so few are always updated, and smaller components share a piece
MOST_PAIRS = 36_000_000  # of all updated pieces together, at 16 bytes each
_TIE_OF_LENGTHS = 1 + 7e-13
_STEPS_AT_ONCE = 5_000_000
_ALL = slice(None)

# Costs in steps of an `Updater`, which take about 2 ns.
_A_SEARCHED_JOB, _A_SEARCHED_ARC = 150_000, 0.35  # the second for each source
_AFFECTED_FOR_A_PATH = 6  # pairs, since most share their paths with other edges
_AN_AFFECTED_PAIR, _ITS_READINGS = 60, 5  # and so many times its target's arcs


class Removal(NamedTuple):
    score: float
    edge: int
    splits: bool


@dataclass(frozen=True, eq=False)
class RankedEdges:
    """In the order that breaks ties."""

    vertices: int
    tails: Array  # int32
    heads: Array
    lengths: Array | None
    directed: bool
    numbers: Array  # in the whole graph
    factors: Array | None = None  # an edge's score is its betweenness times this

    def only(self, kept: Array) -> "RankedEdges":
        """On just the vertices that those edges have."""
        used, ends = np.unique(np.array([self.tails[kept], self.heads[kept]]), return_inverse=True)
        tails, heads = ends.reshape(2, -1).astype(np.int32)
        lengths, factors = (None if it is None else it[kept] for it in (self.lengths, self.factors))
        return RankedEdges(len(used), tails, heads, lengths, self.directed, self.numbers[kept], factors)

    def components(self, kept: Array | slice = _ALL) -> Array:
        """Each vertex's component, if only the kept edges join vertices."""
        return weak_components(group_arcs(self.vertices, self.tails[kept], self.heads[kept])[0])

    def apart(self) -> list["RankedEdges"]:
        """A part for each component, but for small ones, which share."""
        if self.vertices <= FEW_VERTICES:
            return [self] if len(self.tails) else []
        component = self.components()
        sizes = np.bincount(component)
        is_small = sizes <= FEW_VERTICES
        shared = np.cumsum(sizes * is_small) // max(FEW_VERTICES, 1)
        part = np.where(is_small, -1 - shared, np.arange(len(sizes)))[component[self.tails]]
        order = np.argsort(part, kind="stable")
        return [self.only(it) for it in np.split(order, np.flatnonzero(np.diff(part[order])) + 1) if len(it)]

    @property
    def searching_cost(self) -> float:
        return _A_SEARCHED_JOB + _A_SEARCHED_ARC * self.vertices * len(self.tails) * (2 - self.directed)

    @property
    def suits_doubles(self) -> bool:
        """Whether doubles tell all its distances apart."""
        if self.lengths is None:
            return True
        longest = self.vertices * float(self.lengths.max())
        return bool(
            self.lengths.min() > FINEST_SHARE * longest if self.lengths.dtype.kind == "f" else longest < 2**53
        )


class Workshop:
    """Makes the pieces, and keeps the updated ones within their memory."""

    def __init__(self, driver: Driver) -> None:
        self.driver, self.pairs_held = driver, 0

    def pieces(self, edges: RankedEdges, searched_size: int = 0) -> list["Piece"]:
        """A part that still has `searched_size` vertices was too costly to update, and is searched."""
        return [self._piece(part, searched_size) for part in edges.apart()]

    def _piece(self, edges: RankedEdges, searched_size: int) -> "Piece":
        may_update = edges.vertices != searched_size and edges.suits_doubles
        if may_update and edges.vertices <= 2 * FEW_VERTICES:  # too few for a count to overflow
            return Updated(edges, self)
        searched = Searched(edges, self, searched_size)
        degree = 2 * len(edges.tails) / edges.vertices
        updating_cost = (
            _AFFECTED_FOR_A_PATH * searched.next_betweenness * (_AN_AFFECTED_PAIR + _ITS_READINGS * degree)
        )
        fits = self.pairs_held + edges.vertices**2 <= MOST_PAIRS
        if not (may_update and fits and updating_cost < edges.searching_cost):
            return searched
        updated = Updated(edges, self)
        return updated if updated.has_next else Searched(edges, self, edges.vertices)


class Searched:
    def __init__(self, edges: RankedEdges, workshop: Workshop, searched_size: int) -> None:
        self._edges, self._workshop, self._searched_size = edges, workshop, searched_size
        betweenness = _edge_scores(edges, workshop.driver)
        scores = betweenness if edges.factors is None else betweenness * edges.factors
        top = float(scores.max())
        self._busiest = int(np.argmax(scores >= top * (1 - TIE)))
        self.next_betweenness = float(betweenness[self._busiest])
        is_left = np.arange(len(scores)) != self._busiest
        component = edges.components(is_left)
        splits = bool(component[edges.tails[self._busiest]] != component[edges.heads[self._busiest]])
        self.next = Removal(top, int(edges.numbers[self._busiest]), splits)

    def after_next(self) -> list["Piece"]:
        left = self._edges.only(np.delete(np.arange(len(self._edges.tails)), self._busiest))
        return self._workshop.pieces(left, self._searched_size)


class Updated:
    """It works a few milliseconds ahead."""

    def __init__(self, edges: RankedEdges, workshop: Workshop) -> None:
        self._edges, self._workshop = edges, workshop
        lengths = None if edges.lengths is None else edges.lengths.astype(np.float64)
        graph = LiveArcs(edges.vertices, edges.tails, edges.heads, lengths, edges.directed)
        is_real = edges.lengths is not None and edges.lengths.dtype.kind == "f"
        self._updater: Updater | None = Updater(graph, _TIE_OF_LENGTHS if is_real else 1, edges.factors)
        workshop.pairs_held += edges.vertices**2
        self._ahead: deque[Removal] = deque()
        self._removed: list[int] = []
        self._overspent = 0.0  # beyond what searching would have cost lately
        self._work_ahead()

    @property
    def has_next(self) -> bool:
        """False from the start if the paths are too many to count in doubles."""
        return bool(self._ahead)

    @property
    def next(self) -> Removal:
        return self._ahead[0]

    def after_next(self) -> list["Piece"]:
        self._ahead.popleft()
        if not self._ahead and self._updater:
            self._work_ahead()
        return [self] if self._ahead else self._rest()

    def _rest(self) -> list["Piece"]:
        if len(self._removed) == len(self._edges.tails):
            return []
        left = self._edges.only(np.delete(np.arange(len(self._edges.tails)), self._removed))
        return self._workshop.pieces(left, left.vertices)

    def _work_ahead(self) -> None:
        assert self._updater
        updater, edges = self._updater, self._edges
        before, removed = updater.steps, updater.remove_some(_STEPS_AT_ONCE)
        numbers = [edge for _, edge, _ in removed]
        self._removed += numbers
        self._ahead += [
            Removal(it[0], edge, it[2])
            for it, edge in zip(removed, edges.numbers[numbers].tolist(), strict=True)
        ]
        self._overspent = max(
            self._overspent + updater.steps - before - len(removed) * edges.searching_cost, 0
        )
        start_up = (
            _ITS_READINGS * edges.vertices * len(edges.tails) * 2 + _AN_AFFECTED_PAIR * edges.vertices**2
        )
        if updater.overflows or self._overspent > 2 * start_up or len(self._removed) == len(edges.tails):
            self._updater = None
            self._workshop.pairs_held -= edges.vertices**2


Piece = Searched | Updated


def _edge_scores(edges: RankedEdges, driver: Driver) -> Array:
    csr = assemble(edges.vertices, edges.tails, edges.heads, edges.lengths, directed=edges.directed).csr
    graph = GraphArrays(np.arange(edges.vertices), csr, edges.directed)
    ledger = f"scores of the {len(edges.tails)} edges from edge {edges.numbers[0]} on"
    with driver.aside():
        (by_arc,) = exact_totals(
            pairs_of(graph, BetweennessOptions(edges=True, weighted=graph.weighted)), driver, ledger
        )
    driver.drop_ledger(ledger)
    scores: Array = by_arc[arcs_between(csr, edges.tails, edges.heads)]
    return scores if edges.directed else (scores + by_arc[arcs_between(csr, edges.heads, edges.tails)]) / 2
