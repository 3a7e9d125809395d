"""The one planner: it picks a method for a question, and puts the vertices and sources in its order."""

from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.engine.memory import bytes_for_distances, bytes_to_count_paths
from mpigraph.engine.planner.ordered import around_hubs, is_small_world, single_effort
from mpigraph.engine.planner.quick import quick_plan
from mpigraph.engine.planner.relaxations import by_relaxing
from mpigraph.engine.planner.searches import by_searches, in_masks
from mpigraph.engine.planner.sweeps import by_sweeps
from mpigraph.engine.plans import FORCED, Method, Plan, Question
from mpigraph.parallel.driver import Driver


def plan(question: Question, driver: Driver, quick: Plan | None = None) -> Plan:
    """The quick look's plan, or else a prepared one. A caller that has taken that look passes it on."""
    found: Plan = quick or quick_plan(question)
    if found.needs_preparing:
        return prepared_plan(question, driver.interrupt_check())
    return found if found.is_small else _with_memory(found, question)


def prepared_plan(question: Question, interrupts: InterruptCheck, merged: Question | None = None) -> Plan:
    """`merged` asks the same of a graph with its twins merged, which only plain searches can use."""
    lengths = question.lengths()
    if question.is_backwards and not lengths.is_symmetric:
        lengths = lengths.turned_round()
    found = _by_the_best_method(question.on(lengths), interrupts, merged)
    return _with_memory(found._replace(is_prepared=True), question)


def _by_the_best_method(question: Question, interrupts: InterruptCheck, merged: Question | None) -> Plan:
    by_hops = question.metric.csr.weights is None
    if by_hops and not question.counts_paths and FORCED.method is not Method.SINGLE:
        return in_masks(question)
    must_sweep = question.order is not None or FORCED.method is Method.SWEEP
    # By hops a small world keeps its lanes in step, and its fill is dense.
    if must_sweep or not (by_hops and is_small_world((merged or question).lengths().network)):
        ordered, hubs = around_hubs(question)
        effort = single_effort(ordered, hubs)
        if faster := by_sweeps(ordered, effort, interrupts):
            return faster
        if not by_hops and (faster := by_relaxing(ordered, effort)):
            return faster
        if not merged:
            return by_searches(ordered, hubs)
    return by_searches(*around_hubs(merged or question))._replace(has_merged_twins=bool(merged))


def _with_memory(found: Plan, question: Question) -> Plan:
    needs = bytes_to_count_paths if question.counts_paths else bytes_for_distances
    return found._replace(bytes_a_thread=needs(found))
