"""A smaller graph with exactly the same answer, and the way back from its sums to the user's."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import in_degrees, inverse
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.plan import Origin, Plan
from mpigraph.engine.sinks import Routes, Sums
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums

_NO_SEARCH = -1  # in place of a vertex or a chunk


class Units(NamedTuple):
    """The pieces of work that a checkpoint ticks off. Their names do not depend on any tuning.

    Either each is a source, named by its index; or each is a vertex as the way into one biconnected block,
    named by the index of its first arc in that block.
    """

    kind: Literal["sources", "blocks"]
    name: Array
    vertex: Array  # the vertex of the smaller graph whose search does this unit's work, or -1
    weight: Array
    credit: Array


class Terms(NamedTuple):
    """Scores of the smaller graph that need no search: unit[i] adds value[i] at vertex[i]."""

    unit: Array
    vertex: Array
    value: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Reduction:
    """The score at slot[i] of the smaller graph counts for the user's vertex or arc place[i]."""

    lengths: Lengths
    copies: Array  # by vertex, as in `Scoring`
    demand: Array
    arrival: Array
    units: Units
    names: Array  # by vertex: the name that a unit has, or would have, there
    place: Array
    slot: Array
    terms: Terms | None = None
    between_blocks: Array | None = None  # by the user's vertex; belongs to no unit

    def by_vertex(self, by_unit: Array) -> Array:
        return np.bincount(self.units.vertex + 1, by_unit, len(self.names) + 1)[1:].astype(np.float64)

    def supply(self) -> Array:
        return self.by_vertex(self.units.weight)

    def is_source(self) -> Array:
        return self.supply() > 0

    def vertices_named(self, names: Array) -> Array:
        """For a graph in which every arc has a reverse. A vertex without arcs has no name of its own."""
        named = np.flatnonzero(in_degrees(self.lengths.csr))
        by_name = named[np.argsort(self.names[named])]
        return by_name[np.searchsorted(self.names[by_name], names)]

    def halved(self, vertices: Array, endpoints: bool) -> "Reduction":
        """With a unit for each of these vertices."""
        kind, ones = self.units.kind, np.ones(len(vertices))
        credit = ones * (endpoints and kind == "sources")
        return replace(self, units=Units(kind, self.names[vertices], vertices, ones, credit))

    def left_after(self, ledger: Ledger[ExactSums]) -> "Reduction":
        """Without the units that are done."""
        if not len(ledger.done):
            return self
        is_open, terms = ~ledger.is_done(self.units.name), self.terms
        if terms:
            kept = is_open[terms.unit]
            terms = Terms((np.cumsum(is_open) - 1)[terms.unit[kept]], terms.vertex[kept], terms.value[kept])
        units = Units(self.units.kind, *(by_unit[is_open] for by_unit in self.units[1:]))
        return replace(self, units=units, terms=terms)


def unreduced(pairs: Pairs) -> Reduction:
    sources, ends, slots = np.flatnonzero(pairs.supply), float(pairs.endpoints), np.arange(pairs.slots)
    return Reduction(
        lengths=pairs.lengths,
        copies=np.ones(pairs.csr.vertices),
        demand=pairs.demand,
        arrival=pairs.demand * ends,
        units=Units("sources", sources, sources, pairs.supply[sources], pairs.supply[sources] * ends),
        names=np.arange(pairs.csr.vertices),
        place=slots,
        slot=slots,
    )


class ReducedSums(Sums):
    """Takes the sums of a plan's slots back to the user's, with the terms of each unit that they finish."""

    def __init__(
        self, ledger: Ledger[ExactSums], reduction: Reduction, plan: Plan, origin: Origin, columns: int
    ) -> None:
        n, units = len(reduction.names), reduction.units
        chunk_of_vertex = np.full(n + 1, _NO_SEARCH)
        chunk_of_vertex[origin.vertices[plan.sources]] = np.repeat(
            np.arange(len(plan.chunks)), np.diff(plan.bounds)
        )
        planned = origin.vertices if origin.arcs is None else origin.arcs
        slot = inverse(planned, n if origin.arcs is None else len(reduction.slot))[reduction.slot]
        routes = Routes(len(planned), slot[slot >= 0], reduction.place[slot >= 0])
        super().__init__(
            ledger,
            np.column_stack([units.name, units.name + 1]),
            chunk_of_vertex[units.vertex],
            routes,
            columns,
        )
        self._terms = reduction.terms and (reduction.terms, Routes(n, reduction.slot, reduction.place))
        self._between_blocks = reduction.between_blocks
        self._waiting = [_NO_SEARCH]  # those units go in with the first chunks

    def enter(self, chunks: Array, results: ExactSums) -> None:
        chunks, self._waiting = np.append(chunks, self._waiting).astype(np.int64), []
        super().enter(chunks, results)
        if self._terms:
            terms, routes = self._terms
            is_due, sums = self._finished_by(chunks)[terms.unit], ExactSums(routes.slots)
            sums.add(terms.vertex[is_due], terms.value[is_due])
            routes.merge(sums, self.ledger.results, 1)

    def scores(self) -> Array:
        """A row for each column."""
        totals = self.totals()
        return totals if self._between_blocks is None else totals + self._between_blocks
