"""The exact sums over a set of pairs: reduce the graph, plan the searches, and run them."""

from dataclasses import replace

from mpigraph.brandes.kernels.inputs import Scoring
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce import reduce
from mpigraph.brandes.reduce.reduction import ReducedSums, Reduction
from mpigraph.brandes.reduce.rules import rules_for
from mpigraph.brandes.reduce.twins import merge_twins
from mpigraph.core.csr import Array
from mpigraph.core.pulse import Pulse
from mpigraph.engine.plan import Origin, Plan, Question
from mpigraph.engine.planner import make_plan
from mpigraph.engine.run import Driver, Work
from mpigraph.parallel.ledger import Ledger, PlanKey
from mpigraph.parallel.sums import ExactSums


def exact_totals(pairs: Pairs, driver: Driver, ledger_name: str) -> Array:
    """By vertex or by arc."""
    ledger = driver.ledger(ledger_name, ExactSums(pairs.slots))
    scoring, sums, all_chunks = work_left(pairs, ledger, driver.pulse())
    chunks = scoring.plan.chunks
    driver.run(Work(Scorer, scoring, chunks), sums, driver.resumed_progress(len(chunks), all_chunks))
    return sums.scores()


def work_left(pairs: Pairs, ledger: Ledger[ExactSums], pulse: Pulse) -> tuple[Scoring, ReducedSums, int]:
    """What the ledger leaves to do, where its sums go, and how many chunks the whole job has."""
    reduction, plan, origin, ledger.plan = _planned(pairs, ledger.plan, pulse)
    all_chunks, supply = len(plan.chunks), None
    if plan.is_halved:
        supply, reduction = (
            reduction.supply()[origin.vertices],
            reduction.halved(origin.vertices, pairs.endpoints),
        )
    reduction = reduction.left_after(ledger)
    plan = plan.only(reduction.is_source()[origin.vertices[plan.sources]])
    searched = origin.vertices[plan.sources]
    scoring = Scoring(
        plan=plan,
        copies=reduction.copies[origin.vertices],
        demand=reduction.demand[origin.vertices],
        arrival=reduction.arrival[origin.vertices],
        weight=reduction.supply()[searched],
        credit=reduction.by_vertex(reduction.units.credit)[searched],
        supply=supply,
    )
    return scoring, ReducedSums(ledger, reduction, plan, origin), all_chunks


def _planned(pairs: Pairs, saved: PlanKey | None, pulse: Pulse) -> tuple[Reduction, Plan, Origin, PlanKey]:
    """A resumed job keeps the choices of its `saved` key. All others are made afresh."""
    is_reversed = saved.is_reversed if saved else pairs.has_few_targets
    pairs, arcs = pairs.reversed() if is_reversed else (pairs, None)
    rules = rules_for(pairs)
    reduction = reduce(pairs, rules, saved.units if saved else None)
    if arcs is not None:
        reduction = replace(reduction, place=arcs[reduction.place])
    merged = merge_twins(reduction) if rules.twins and reduction.units.kind == "blocks" else None

    question = replace(_question(reduction, pairs), may_halve=rules.halving and not saved)
    if saved and saved.order is not None:
        question = replace(question, order=reduction.vertices_named(saved.order))
    plan, origin = make_plan(question, pulse, _question(merged, pairs) if merged else None)
    if merged and origin.question is not question:
        reduction = merged
    order = reduction.names[origin.vertices] if plan.is_halved else None
    return reduction, plan, origin, PlanKey(reduction.units.kind, is_reversed, order)


def _question(reduction: Reduction, pairs: Pairs) -> Question:
    return Question(
        lengths=reduction.lengths,
        is_source=reduction.is_source(),
        cutoff=pairs.cutoff,
        counts_paths=True,
        scores_arcs=pairs.edges,
        parts_directions=pairs.edges and pairs.directed,
    )
