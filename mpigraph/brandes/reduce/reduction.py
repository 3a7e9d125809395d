"""A smaller graph with exactly the same answer, and the way back from its sums to the user's."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from mpigraph.brandes.pairs import Pairs
from mpigraph.core.csr import Array
from mpigraph.core.derived import UNCHANGED, Derived
from mpigraph.core.rearrange import in_degrees
from mpigraph.engine.lengths import Lengths
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sums import ExactSums


class Units(NamedTuple):
    """The pieces of work that a checkpoint ticks off. Their names do not depend on any tuning.

    Either each is a source, named by its index; or each is a vertex as the way into one biconnected block,
    named by the index of its first arc in that block.
    """

    kind: Literal["sources", "blocks"]
    name: Array
    vertex: Array  # the vertex of the smaller graph whose search does this unit's work, or -1
    weight: Array
    endpoint_weights: Array


class Terms(NamedTuple):
    """Scores of the smaller graph that need no search: unit[i] adds value[i] at vertex[i]."""

    unit: Array
    vertex: Array
    value: Array


@dataclass(frozen=True, eq=False, kw_only=True)
class Reduction:
    lengths: Lengths
    copies: Array | None  # by vertex, as in `Scoring`
    target_weights: Array
    arrival_weights: Array | None
    units: Units
    names: Array  # by vertex: the name that a unit has, or would have, there
    origin: Derived  # to the user's graph, from this one as it was before any twins were merged
    merged_into: Array | None = None  # for each vertex of that, its class of twins
    terms: Terms | None = None
    between_blocks: Array | None = None  # by the user's vertex; belongs to no unit

    def by_vertex(self, by_unit: Array) -> Array:
        return np.bincount(self.units.vertex + 1, by_unit, len(self.names) + 1)[1:].astype(np.float64)

    def search_weights(self) -> Array:
        return self.by_vertex(self.units.weight)

    def is_source(self) -> Array:
        return self.search_weights() > 0

    def vertices_named(self, names: Array) -> Array:
        """For a graph in which every arc has a reverse. A vertex without arcs has no name of its own."""
        named = np.flatnonzero(in_degrees(self.lengths.csr))
        by_name = named[np.argsort(self.names[named])]
        return by_name[np.searchsorted(self.names[by_name], names)]

    def halved(self, vertices: Array, endpoints: bool) -> "Reduction":
        """With a unit for each of these vertices."""
        kind, ones = self.units.kind, np.ones(len(vertices))
        endpoint_weights = ones * (endpoints and kind == "sources")
        return replace(self, units=Units(kind, self.names[vertices], vertices, ones, endpoint_weights))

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
    sources, ends = np.flatnonzero(pairs.source_weights), float(pairs.endpoints)
    weights = pairs.source_weights[sources]
    return Reduction(
        lengths=pairs.lengths,
        copies=None,
        target_weights=pairs.target_weights,
        arrival_weights=pairs.target_weights if pairs.endpoints else None,
        units=Units("sources", sources, sources, weights, weights * ends),
        names=np.arange(pairs.csr.num_vertices),
        origin=UNCHANGED,
    )
