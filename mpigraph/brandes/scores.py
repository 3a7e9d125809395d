"""From a graph and options to scores: picks the method and scales its sums."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from mpigraph import engine
from mpigraph.brandes.estimate import draw_sources, from_sources, scale_up
from mpigraph.brandes.exact import exact_totals
from mpigraph.brandes.kernels.inputs import PairWeights, Scoring
from mpigraph.brandes.kernels.scorer import Scorer
from mpigraph.brandes.options import BetweennessOptions
from mpigraph.brandes.pair_totals import Stranded, bands, stranded_trips, total_pair_weight, total_trips
from mpigraph.brandes.pairs import Pairs, job_identity, pairs_of
from mpigraph.core.arguments import seed_or_random
from mpigraph.core.csr import Array, Csr
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.host.interrupts import OverBudget
from mpigraph.core.lengths import Metric
from mpigraph.core.rearrange import arcs_of_edges
from mpigraph.engine import Plan, Question
from mpigraph.errors import InputError
from mpigraph.parallel.driver import Driver

_PLANNING_AN_ITEM, _CHEAPEST_PAIR = 250, 0.25  # nanoseconds of an exact job
_PLANNINGS_WORTH_A_LOOK = 10
_ONCE_EACH = Scoring()


class Scores(NamedTuple):
    values: Array  # in the order of Graph.labels, or of Graph.edges; for a list of radii, a row for each
    seed: int | None = None  # None if they are exact
    samples: int | None = None  # sources or paths drawn
    stranded: Stranded = Stranded()


def score(graph: GraphArrays, options: BetweennessOptions, driver: Driver) -> Scores:
    question = quick = None
    if options.is_plain and not driver.checkpoint:
        question = Question.of(graph, options, True, options.edges)
        if (quick := engine.quick_plan(question)).is_small:
            _note_rounding(question.metric, driver)
            totals = _all_pairs_at_once(quick, options.endpoints, driver)
            return Scores(_scaled(_by_edge_or_vertex(graph, options, totals), graph, options))
    pairs = pairs_of(graph, options, question)
    _note_rounding(pairs.lengths.metric, driver)
    seed = seed_or_random(options.seed) if options.is_random else None
    if driver.checkpoint:  # it settles the seed if the user gave none
        may_differ = ("seed",) if options.seed is None else ()
        seed = driver.checkpoint.open(job_identity(graph, options, pairs, seed), may_differ)["seed"]
    if seed != options.seed:
        options = replace(options, seed=seed)

    if options.epsilon is not None:
        sums = _within_epsilon(graph, pairs, options, driver)
    elif options.samples is not None and options.samples < np.count_nonzero(pairs.source_weights):
        sums = _from_sources(graph, pairs, options, options.samples, driver)
    else:
        sums = Scores(_as_asked(graph, options, pairs, _totals(pairs, options, driver, quick=quick)))
    return sums._replace(
        values=_scaled(sums.values, graph, options), stranded=stranded_trips(pairs, graph, driver)
    )


def _all_pairs_at_once(plan: Plan, endpoints: bool, driver: Driver) -> Array:
    """The one way round the driver. On the karate club, the general way takes three times as long."""
    driver.tell_plan(plan)
    scoring = _ONCE_EACH
    if endpoints:
        ones = np.ones(plan.csr.num_vertices)
        scoring = Scoring(arrival_weights=ones, endpoint_weights=ones)
    totals: Array = Scorer(plan, scoring).all_scores()
    return totals


def _note_rounding(metric: Metric, driver: Driver) -> None:
    if metric.is_real:
        driver.note_once(
            "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
        )


def _scaled(sums: Array, graph: GraphArrays, options: BetweennessOptions) -> Array:
    divisor: Any = options.possible_pairs(graph.num_vertices) if options.normalized else 2.0 - graph.directed
    if not options.weighs_pairs:
        return sums if divisor == 1 else sums / divisor
    if options.trips:  # each counts once, also without direction
        divisor = total_trips(options.trips, options.edges or options.endpoints) if options.normalized else 1
        divisor = np.where(divisor > 0, divisor, 1)
    elif options.normalized:
        ones = np.ones(graph.num_vertices)
        sources, targets = (
            ones if it is None else it for it in (options.source_weights, options.target_weights)
        )
        divisor = total_pair_weight(sources, targets, with_ends=options.edges or options.endpoints)
        divisor = np.where(divisor > 0, divisor, 1)
    with np.errstate(over="ignore"):
        scores: Array = (sums / divisor).astype(np.float64)
    if not np.isfinite(scores).all():
        raise InputError("a score is too large for a double: scale the weights or trips down, or normalise")
    return scores


def _totals(
    pairs: Pairs, options: BetweennessOptions, driver: Driver, name: str = "scores", quick: Plan | None = None
) -> Array:
    """A row for each radius, from the largest down."""
    if pairs.pair_weights and pairs.pair_weights.inner_radii and pairs.csr.weights is None:
        return _radius_by_radius(pairs, pairs.pair_weights, options, driver, name)
    if not options.weighs_pairs:
        return exact_totals(pairs, driver, name, quick=quick)
    parts = list(_in_bands(pairs))
    totals = np.zeros((pairs.columns, pairs.slots), np.longdouble)
    for number, (part, power) in enumerate(parts):
        band = f"band {number}: " if len(parts) > 1 else ""
        with driver.part_of_job(number, len(parts)):
            totals += np.ldexp(exact_totals(part, driver, band + name).astype(np.longdouble), power)
    return totals


def _radius_by_radius(
    pairs: Pairs, pair_weights: PairWeights, options: BetweennessOptions, driver: Driver, name: str
) -> Array:
    """By hops, the kernels that keep no distances are so fast that a job for each radius costs less."""
    radii, rows = [pairs.cutoff, *pair_weights.inner_radii], []
    decay = PairWeights(decay=pair_weights.decay) if pair_weights.decay else None
    for number, radius in enumerate(radii):
        with driver.part_of_job(number, len(radii)):
            part = replace(pairs, question=pairs.question._replace(cutoff=radius), pair_weights=decay)
            rows.append(_totals(part, options, driver, f"radius {number}: {name}"))
    return np.concatenate(rows)


def _in_bands(pairs: Pairs) -> Iterator[tuple[Pairs, int]]:
    """Sums are linear in the weights, so those that differ widely go in parts, each with a power of 2."""
    if pairs.pair_weights and (trips := pairs.pair_weights.trips):
        assert trips.weights is not None
        for amounts, power in bands(trips.weights):
            band = pairs.pair_weights._replace(trips=Csr(trips.offsets, trips.heads, amounts))
            yield replace(pairs, pair_weights=band), power
        return
    for sources, source_power in bands(pairs.source_weights):
        for targets, target_power in bands(pairs.target_weights):
            yield replace(pairs, source_weights=sources, target_weights=targets), source_power + target_power


def _from_sources(
    graph: GraphArrays, pairs: Pairs, options: BetweennessOptions, samples: int, driver: Driver
) -> Scores:
    drawn = draw_sources(pairs, samples + 1, options.seed or 0)
    totals = _totals(from_sources(pairs, drawn[:samples]), options, driver)
    # A lone source learns nothing about itself (NetworkX gives NaN); a second one stands in for that.
    if samples == 1 and not (pairs.edges or pairs.endpoints):
        stand_in = _totals(from_sources(pairs, drawn[1:]), options, driver, "stand-in")
        totals[:, drawn[0]] = stand_in[:, drawn[0]]
    return Scores(
        _as_asked(graph, options, pairs, totals * scale_up(pairs, drawn[:samples])), options.seed, samples
    )


def _within_epsilon(graph: GraphArrays, pairs: Pairs, options: BetweennessOptions, driver: Driver) -> Scores:
    """From sampled paths, unless the exact job is cheaper. A resumed job goes on as it began."""
    from mpigraph.brandes.estimate import paths

    job = paths.path_job(pairs, options)
    most_cost = math.inf if driver.has_begun("scores") else 0.0
    if not (driver.has_begun("scores") or driver.has_begun("pilot")):
        most_cost = paths.sampling_cost(job)
    planning = _PLANNING_AN_ITEM * (pairs.csr.num_vertices + len(pairs.csr.heads))
    cheapest = _CHEAPEST_PAIR * len(job.sources) * len(job.targets)
    if most_cost > min(_PLANNINGS_WORTH_A_LOOK * planning, cheapest):
        with suppress(OverBudget):
            totals = exact_totals(pairs, driver, "scores", most_cost)[0]
            driver.note_once(
                "the exact scores cost less than an estimate to within epsilon, so they are given"
            )
            return Scores(_by_edge_or_vertex(graph, options, totals))
    totals, sampled = paths.estimate_totals(job, driver)
    driver.save()
    return Scores(np.minimum(totals, options.possible_pairs(pairs.csr.num_vertices)), options.seed, sampled)


def _as_asked(graph: GraphArrays, options: BetweennessOptions, pairs: Pairs, totals: Array) -> Array:
    """In the graph's own vertices or edges, and the user's order of radii."""
    if pairs.split:
        slots = len(graph.csr.heads) if options.edges else graph.num_vertices
        totals = pairs.split.origin.added_back(totals, options.edges, slots)
    return _by_edge_or_vertex(graph, options, totals[options.radius_places()])


def _by_edge_or_vertex(graph: GraphArrays, options: BetweennessOptions, totals: Array) -> Array:
    if not options.edges or graph.directed:
        return totals
    forward, backward = arcs_of_edges(graph.csr)
    by_edge: Array = totals.take(forward, -1) + totals.take(backward, -1)
    return by_edge
