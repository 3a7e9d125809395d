"""Takes the sums of a plan's slots back to the user's, with the terms of each unit that they finish."""

from collections.abc import Callable
from functools import partial

import numpy as np

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce.reduction import Reduction
from mpigraph.core.csr import Array
from mpigraph.core.rearrange import inverse
from mpigraph.engine import Plan
from mpigraph.parallel.ledger import Ledger
from mpigraph.parallel.sinks import ResultBuffer, SlotMap, SumBuffer
from mpigraph.parallel.sums import ExactSums

_NO_SEARCH = -1  # in place of a vertex or a chunk


class ReducedSums:
    """The sink of an exact job. Its `scoring` has the weights of the units that the ledger leaves to do."""

    def __init__(self, ledger: Ledger[ExactSums], pairs: Pairs, reduction: Reduction, plan: Plan) -> None:
        carried, source_weights = plan.origin.carried, None
        if plan.is_halved:
            source_weights = carried(reduction.search_weights())
            reduction = reduction.halved(plan.searched, pairs.endpoints)
        self.ledger, self._plan, self._left = ledger, plan, reduction.left_after(ledger)
        self._small_totals: Array | None = None

        def unless_all(value: float, by_vertex: Array | None) -> Array | None:
            return None if by_vertex is None or (by_vertex == value).all() else carried(by_vertex)

        left = self._left
        self.scoring = Scoring(
            copies=unless_all(1, left.copies),
            search_weights=carried(left.search_weights()),
            target_weights=carried(left.target_weights),
            arrival_weights=unless_all(0, left.arrival_weights),
            endpoint_weights=carried(left.by_vertex(left.units.endpoint_weights)),
            source_weights=source_weights,
            pair_weights=pairs.pair_weights and pairs.pair_weights.on(plan.origin),
        )

    def enter_all(self, plan: Plan, worker: Scorer) -> None:
        """A small job is not reduced. Its sums are plain doubles, as any team does its one chunk alike."""
        by_slot = worker.all_scores().reshape(plan.columns, plan.slots)
        self._small_totals = plan.origin.of(self._left.origin).added_back(
            by_slot, plan.scores_arcs, plan.slots
        )

    def left_of(self, plan: Plan) -> Plan:
        left, by_arc = self._left, plan.scores_arcs
        plan = plan.only(left.is_source()[plan.searched])
        chunk_of_vertex = np.full(len(left.names) + 1, _NO_SEARCH)
        chunk_of_vertex[plan.searched] = np.repeat(np.arange(len(plan.chunks)), np.diff(plan.bounds))
        self._chunk_of_unit = chunk_of_vertex[left.units.vertex]
        self._waiting = [_NO_SEARCH]  # those units go in with the first chunks

        slots = len(left.lengths.csr.heads) if by_arc else len(left.names)
        slot = np.arange(slots) if left.merged_into is None else left.merged_into
        self._of_terms = SlotMap(slots, slot, left.origin.slots(by_arc, slots))
        planned = inverse(plan.origin.slots(by_arc, slots), slots)[slot]
        self._of_searches = SlotMap(plan.slots, planned[planned >= 0], self._of_terms.place[planned >= 0])
        return plan

    def buffer_maker(self) -> Callable[[], ResultBuffer]:
        return partial(SumBuffer, self._plan.columns * self._plan.slots)

    def enter(self, chunks: Array, results: ExactSums) -> None:
        chunks, self._waiting = np.append(chunks, self._waiting).astype(np.int64), []
        is_finished = np.isin(self._chunk_of_unit, chunks, kind="table")
        self._of_searches.merge(results, self.ledger.results, self._plan.columns)
        self.ledger.tick(self._left.units.name[is_finished], self._left.units.name[is_finished] + 1)
        if terms := self._left.terms:
            is_due, sums = is_finished[terms.unit], ExactSums(self._of_terms.slots)
            sums.add(terms.vertex[is_due], terms.value[is_due])
            self._of_terms.merge(sums, self.ledger.results, 1)

    def scores(self) -> Array:
        """A row for each column."""
        if self._small_totals is not None:
            return self._small_totals
        columns, between_blocks = self._plan.columns, self._left.between_blocks
        totals = self.ledger.results.floats().reshape(columns, len(self.ledger.results) // columns)
        return totals if between_blocks is None else totals + between_blocks
