"""The exact sums over a set of pairs: reduce the graph, plan the searches, and run them."""

import math
from dataclasses import replace
from functools import partial

from mpigraph import engine
from mpigraph.brandes.kernels.scorer import Scorer, try_cuts
from mpigraph.brandes.pairs import Pairs
from mpigraph.brandes.reduce import reduce, rules_for
from mpigraph.brandes.reduce.reduction import Reduction, unreduced
from mpigraph.brandes.reduce.sums import ReducedSums
from mpigraph.brandes.reduce.twins import merge_twins
from mpigraph.core.csr import Array
from mpigraph.core.derived import UNCHANGED
from mpigraph.core.host.interrupts import OverBudget
from mpigraph.engine import Plan, Question
from mpigraph.parallel.driver import Driver
from mpigraph.parallel.ledger import Ledger, PlanKey
from mpigraph.parallel.sums import ExactSums


def exact_totals(
    pairs: Pairs, driver: Driver, ledger_name: str, most_cost: float = math.inf, quick: Plan | None = None
) -> Array:
    """A row for each radius, by vertex or by arc. `quick` is the quick look's plan, if the caller has it."""
    ledger = driver.ledger(ledger_name, ExactSums(pairs.columns * pairs.slots))
    plan, sums = planned(pairs, ledger, driver, quick)
    if plan.cost > most_cost:
        driver.drop_ledger(ledger_name)
        raise OverBudget
    driver.do(plan, partial(Scorer, scoring=sums.scoring), sums)
    return sums.scores()


def planned(
    pairs: Pairs, ledger: Ledger[ExactSums], driver: Driver, quick: Plan | None = None
) -> tuple[Plan, ReducedSums]:
    """The plan and its sink. A resumed job keeps the choices that its ledger has."""
    saved, way_back = ledger.plan if ledger.count() else None, UNCHANGED
    question = _whole(pairs)
    quick = quick or engine.quick_plan(question)
    if is_reversed := saved.is_reversed if saved else quick.needs_preparing and pairs.has_few_targets:
        pairs, way_back = pairs.reversed()
        quick = engine.quick_plan(question := _whole(pairs))
    if quick.needs_preparing or (saved and (saved.units != "sources" or saved.order is not None)):
        reduction, plan = _reduced(pairs, saved, driver)
    else:
        reduction, plan = unreduced(pairs), engine.plan(question, driver, quick)
    order = plan.origin.carried(reduction.names) if plan.is_halved else None
    ledger.plan = PlanKey(reduction.units.kind, is_reversed, order)
    return plan, ReducedSums(ledger, pairs, replace(reduction, origin=reduction.origin.of(way_back)), plan)


def _whole(pairs: Pairs) -> Question:
    return pairs.asked_of(pairs.lengths, pairs.source_weights > 0)


def _reduced(pairs: Pairs, saved: PlanKey | None, driver: Driver) -> tuple[Reduction, Plan]:
    rules = rules_for(pairs)
    reduction = reduce(pairs, rules, saved.units if saved else None)
    question = pairs.asked_of(reduction.lengths, reduction.is_source())._replace(
        may_halve=rules.halving and not saved,
        ends_weigh_alike=pairs.ends_weigh_alike,
        try_cuts=try_cuts if rules.classes else None,
        order=reduction.vertices_named(saved.order) if saved and saved.order is not None else None,
    )
    if not (rules.twins and reduction.units.kind == "blocks"):
        return reduction, engine.prepared_plan(question, driver.interrupt_check())
    merged = merge_twins(reduction)
    of_merged = pairs.asked_of(merged.lengths, merged.is_source())
    plan = engine.prepared_plan(question, driver.interrupt_check(), of_merged)
    return merged if plan.has_merged_twins else reduction, plan
