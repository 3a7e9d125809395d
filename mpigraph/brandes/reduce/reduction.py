"""A smaller graph with exactly the same answer, and the way back from its sums to the user's."""

from dataclasses import dataclass, field, replace

import numpy as np

from mpigraph.brandes.kernels.inputs import SearchGraph
from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import inverse, subgraph
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums


@dataclass(frozen=True, eq=False, kw_only=True)
class Units:
    """The pieces of work that a checkpoint ticks off. Their names do not depend on any tuning.

    Either each is a source, named by its index; or each is a vertex as the way into one biconnected block,
    named by the index of its first arc in that block.
    """

    kind: str  # "sources" or "blocks", which names their ledger
    name: Array
    vertex: Array  # the vertex of the smaller graph whose search does this unit's work, or -1
    weight: Array
    credit: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Terms:
    """Scores of the smaller graph that need no search: unit[i] adds value[i] at slot[i]."""

    unit: Array = field(default_factory=lambda: np.empty(0, np.int64))
    slot: Array = field(default_factory=lambda: np.empty(0, np.int64))
    value: Array = field(default_factory=lambda: np.empty(0))


@dataclass(frozen=True, eq=False, kw_only=True)
class Reduction:
    """The score at slot[i] of `graph` counts for the user's vertex or arc place[i]. Rank 0 keeps this."""

    graph: SearchGraph
    units: Units
    names: Array  # by vertex: the name that a unit has, or would have, there
    place: Array
    slot: Array
    terms: Terms = field(default_factory=Terms)
    between_blocks: Array | None = None  # by the user's vertex; belongs to no unit

    def renumbered(self, order: Array) -> "Reduction":
        """With its vertices in this order, which may leave out some that have no term, and so their arcs."""
        graph = self.graph
        csr, arcs = subgraph(graph.csr, order, graph.edges or graph.csr.weights is not None)
        number = inverse(order, graph.csr.vertices + 1)  # so that -1 stays -1
        slot = (inverse(arcs, len(arcs)) if graph.edges else number)[self.slot]
        by_vertex = {name: getattr(graph, name)[order] for name in ("copies", "demand", "arrival")}
        return replace(
            self,
            graph=replace(graph, csr=csr.weighted_like(graph.csr, arcs), **by_vertex),
            units=replace(self.units, vertex=number[self.units.vertex]),
            terms=replace(self.terms, slot=number[self.terms.slot]),
            names=self.names[order],
            place=self.place[slot >= 0],
            slot=slot[slot >= 0],
        )

    def sources(self) -> Array:
        """The vertices to search from."""
        is_source = np.zeros(self.graph.csr.vertices + 1, bool)
        is_source[self.units.vertex] = True
        return np.flatnonzero(is_source[:-1] & (self.graph.csr.degrees() > 0)).astype(np.int32)

    def left_after(self, ledger: Ledger) -> "Reduction":
        """Without the units that are done."""
        units, terms, is_open = self.units, self.terms, ~ledger.is_done(self.units.name)
        by_unit = {name: getattr(units, name)[is_open] for name in ("name", "vertex", "weight", "credit")}
        kept = is_open[terms.unit]
        unit = (np.cumsum(is_open) - 1)[terms.unit[kept]]
        terms = Terms(unit=unit, slot=terms.slot[kept], value=terms.value[kept])
        return replace(self, units=replace(units, **by_unit), terms=terms)

    def record(self, sums: ExactSums, waiting: Array, ledger: Ledger) -> Ledger:
        """Enter the sums from all sources but those `waiting`, and tick off the units that they finish."""
        is_waiting = np.zeros(self.graph.csr.vertices + 1, bool)
        is_waiting[waiting] = True
        is_done = ~is_waiting[self.units.vertex]
        counted = is_done[self.terms.unit]
        sums = sums.copy()
        sums.add(self.terms.slot[counted], self.terms.value[counted])
        ledger.sums.merge(sums, self.place, self.slot)
        ledger.tick(self.units.name[is_done], self.units.name[is_done] + 1)
        return ledger


def unreduced(pairs: Pairs) -> Reduction:
    sources = np.flatnonzero(pairs.supply)
    demand, ends = pairs.demand, float(pairs.endpoints)
    graph = SearchGraph(
        csr=pairs.csr,
        copies=np.ones(pairs.csr.vertices),
        demand=demand,
        arrival=demand * ends,
        cutoff=pairs.cutoff,
        edges=pairs.edges,
    )
    weight, slots = pairs.supply[sources], np.arange(graph.slots)
    units = Units(kind="sources", name=sources, vertex=sources, weight=weight, credit=weight * ends)
    return Reduction(graph=graph, units=units, names=np.arange(pairs.csr.vertices), place=slots, slot=slots)
