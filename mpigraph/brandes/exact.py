"""The exact sums over a set of pairs: reduce the graph, plan the searches, and run them."""

import math
from dataclasses import replace

from mpigraph.brandes.kernels.inputs import Scoring, Worth
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce import reduce
from mpigraph.brandes.reduce.reduction import ReducedSums, Reduction, unreduced
from mpigraph.brandes.reduce.rules import rules_for
from mpigraph.brandes.reduce.twins import merge_twins
from mpigraph.brandes.small import small_totals
from mpigraph.core.csr import Array
from mpigraph.core.pulse import Pulse
from mpigraph.core.rearrange import inverse
from mpigraph.engine.direct import direct_plan
from mpigraph.engine.lengths import Lengths
from mpigraph.engine.memory import bytes_to_count_paths
from mpigraph.engine.plan import Origin, Plan, Question
from mpigraph.engine.planner import make_plan
from mpigraph.engine.run import Driver, Work
from mpigraph.parallel.ledger import Ledger, PlanKey
from mpigraph.parallel.sums import ExactSums


class TooDear(Exception):
    """The plan would cost more than the caller allows."""


def exact_totals(pairs: Pairs, driver: Driver, ledger_name: str, most_cost: float = math.inf) -> Array:
    """A row for each radius, by vertex or by arc."""
    direct = _direct_plan(pairs)
    if direct and direct.is_small and direct.cost <= most_cost and not driver.has_begun(ledger_name):
        worth = pairs.worth and pairs.worth.for_sources(direct.sources)
        totals: Array = small_totals(direct, pairs.supply, pairs.demand, pairs.endpoints, worth)
        return totals.reshape(pairs.columns, pairs.slots)
    ledger = driver.ledger(ledger_name, ExactSums(pairs.columns * pairs.slots))
    scoring, sums, all_chunks = work_left(pairs, ledger, driver.pulse(), direct)
    if scoring.plan.cost > most_cost:
        driver.drop_ledger(ledger_name)
        raise TooDear
    chunks = scoring.plan.chunks
    work = Work(Scorer, scoring, chunks, bytes_to_count_paths(scoring.plan, scoring.columns))
    driver.run(work, sums, driver.resumed_progress(len(chunks), all_chunks))
    return sums.scores()


def _direct_plan(pairs: Pairs) -> Plan | None:
    plan: Plan | None = direct_plan(
        pairs.csr, pairs.directed, pairs.supply > 0, pairs.cutoff, True, pairs.edges
    )
    return plan


def work_left(
    pairs: Pairs, ledger: Ledger[ExactSums], pulse: Pulse, direct: Plan | None = None
) -> tuple[Scoring, ReducedSums, int]:
    """What the ledger leaves to do, where its sums go, and how many chunks the whole job has."""
    reduction, plan, origin, ledger.plan, worth = _planned(pairs, ledger.plan, pulse, direct)
    all_chunks, supply = len(plan.chunks), None
    if plan.is_halved:
        supply = reduction.supply()[origin.vertices]
        reduction = reduction.halved(origin.vertices, pairs.endpoints)
    reduction = reduction.left_after(ledger)
    plan = plan.only(reduction.is_source()[origin.vertices[plan.sources]])
    searched = origin.vertices[plan.sources]
    credit = reduction.by_vertex(reduction.units.credit)[searched]
    scoring = Scoring(
        plan=plan,
        copies=reduction.copies[origin.vertices] if (reduction.copies > 1).any() else None,
        demand=reduction.demand[origin.vertices],
        arrival=reduction.arrival[origin.vertices] if reduction.arrival.any() else None,
        weight=reduction.supply()[searched],
        credit=credit if credit.any() else None,
        supply=supply,
        worth=worth and worth.for_sources(searched, inverse(origin.vertices, pairs.csr.vertices)),
    )
    return scoring, ReducedSums(ledger, reduction, plan, origin, pairs.columns), all_chunks


def _planned(
    pairs: Pairs, saved: PlanKey | None, pulse: Pulse, direct: Plan | None
) -> tuple[Reduction, Plan, Origin, PlanKey, Worth | None]:
    """A resumed job keeps the choices of its `saved` key. All others are made afresh."""
    is_reversed, arcs = saved.is_reversed if saved else not direct and pairs.has_few_targets, None
    if is_reversed:
        pairs, arcs = pairs.reversed()
        direct = _direct_plan(pairs)
    if direct and (not saved or (saved.units == "sources" and saved.order is None)):
        reduction, plan = unreduced(pairs), direct
        origin = Origin.unchanged(_question(pairs.lengths, pairs.supply > 0, pairs))
    else:
        reduction, plan, origin = _prepared(pairs, saved, pulse)
    if arcs is not None:
        reduction = replace(reduction, place=arcs[reduction.place])
    order = reduction.names[origin.vertices] if plan.is_halved else None
    return reduction, plan, origin, PlanKey(reduction.units.kind, is_reversed, order), pairs.worth


def _prepared(pairs: Pairs, saved: PlanKey | None, pulse: Pulse) -> tuple[Reduction, Plan, Origin]:
    rules = rules_for(pairs)
    reduction = reduce(pairs, rules, saved.units if saved else None)
    question = _question(reduction.lengths, reduction.is_source(), pairs)._replace(
        may_halve=rules.halving and not saved,
        order=reduction.vertices_named(saved.order) if saved and saved.order is not None else None,
    )
    if not (rules.twins and reduction.units.kind == "blocks"):
        return reduction, *make_plan(question, pulse)
    merged = merge_twins(reduction)
    plan, origin = make_plan(question, pulse, _question(merged.lengths, merged.is_source(), pairs))
    return reduction if origin.question is question else merged, plan, origin


def _question(lengths: Lengths, is_source: Array, pairs: Pairs) -> Question:
    return Question(
        lengths,
        is_source,
        pairs.cutoff,
        counts_paths=True,
        scores_arcs=pairs.edges,
        parts_directions=pairs.edges and pairs.directed,
        columns=pairs.columns,
        reads_distances=bool(pairs.worth and (pairs.worth.decay or pairs.worth.inner_radii)),
    )
