"""From a graph and options to scores: picks the method and scales its sums."""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from mpigraph.brandes.estimate.sources import draw_sources, from_sources, scale_up
from mpigraph.brandes.exact import TooDear, exact_totals
from mpigraph.brandes.options import Options
from mpigraph.brandes.pairs import Pairs, job_identity, pairs_of
from mpigraph.brandes.small import all_pairs_if_small
from mpigraph.brandes.trips import bands, pair_weights
from mpigraph.core.arguments import seed_or_random
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.rearrange import arcs_of_edges
from mpigraph.engine.run import Driver
from mpigraph.engine.units import Metric, metric_of
from mpigraph.errors import InputError

_PLANNING_AN_ITEM, _CHEAPEST_PAIR = 250, 0.25  # nanoseconds of an exact job
_PLANNINGS_WORTH_A_LOOK = 10
_MOST_FOR_A_GLANCE = 50_000  # vertices; a larger graph does not notice the general way's overhead


class Scores(NamedTuple):
    values: Array  # in the order of Graph.labels, or of Graph.edges
    seed: int | None = None  # None if they are exact
    samples: int | None = None  # sources or paths drawn


def score(graph: GraphArrays, options: Options, driver: Driver) -> Scores:
    options.check()
    if not (options.restricts_pairs or driver.checkpoint) and graph.num_vertices <= _MOST_FOR_A_GLANCE:
        metric = metric_of(graph, options, True)
        if (totals := all_pairs_if_small(metric, graph.directed, options)) is not None:
            _note_rounding(metric, driver)
            return Scores(_scaled(_by_edge_or_vertex(graph, options, totals), graph, options))
    pairs = pairs_of(graph, options)
    _note_rounding(pairs.lengths.metric, driver)
    seed = seed_or_random(options.seed) if options.is_random else None
    if driver.checkpoint:  # it settles the seed if the user gave none
        may_differ = ("seed",) if options.seed is None else ()
        seed = driver.checkpoint.open(job_identity(graph, options, pairs, seed), may_differ)["seed"]
    if seed != options.seed:
        options = replace(options, seed=seed)

    if options.epsilon is not None:
        sums = _within_epsilon(graph, pairs, options, driver)
    elif options.samples is not None and options.samples < np.count_nonzero(pairs.supply):
        sums = _from_sources(graph, pairs, options, options.samples, driver)
    else:
        sums = Scores(_by_edge_or_vertex(graph, options, _totals(pairs, options, driver)))
    driver.save()
    return sums._replace(values=_scaled(sums.values, graph, options))


def _note_rounding(metric: Metric, driver: Driver) -> None:
    if metric.is_real:
        driver.note_once(
            "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
        )


def _scaled(sums: Array, graph: GraphArrays, options: Options) -> Array:
    divisor: Any = options.possible_pairs(graph.num_vertices) if options.normalized else 2.0 - graph.directed
    if not options.weighs_pairs:
        return sums if divisor == 1 else sums / divisor
    if options.normalized:
        ones = np.ones(graph.num_vertices)
        supply, demand = (
            ones if it is None else it for it in (options.source_weights, options.target_weights)
        )
        divisor = pair_weights(supply, demand, with_ends=options.edges or options.endpoints)
        divisor = np.where(divisor > 0, divisor, 1)
    with np.errstate(over="ignore"):
        scores: Array = (sums / divisor).astype(np.float64)
    if not np.isfinite(scores).all():
        raise InputError(
            "a score is too large for a double: scale the source or target weights down, or normalise"
        )
    return scores


def _totals(pairs: Pairs, options: Options, driver: Driver, name: str = "scores") -> Array:
    """Sums are linear in the weights, so those that differ widely are split into bands."""
    if not options.weighs_pairs:
        return exact_totals(pairs, driver, name)
    parts = list(product(bands(pairs.supply), bands(pairs.demand)))
    totals = np.zeros(pairs.slots, np.longdouble)
    for number, ((supply, supply_power), (demand, demand_power)) in enumerate(parts):
        band = f"band {number}: " if len(parts) > 1 else ""
        with driver.part_of_job(number, len(parts)):
            found = exact_totals(replace(pairs, supply=supply, demand=demand), driver, band + name)
        totals += np.ldexp(found.astype(np.longdouble), supply_power + demand_power)
    return totals


def _from_sources(graph: GraphArrays, pairs: Pairs, options: Options, samples: int, driver: Driver) -> Scores:
    drawn = draw_sources(pairs, samples + 1, options.seed or 0)
    totals = _totals(from_sources(pairs, drawn[:samples]), options, driver)
    # A lone source learns nothing about itself (NetworkX gives NaN); a second one stands in for that.
    if samples == 1 and not (pairs.edges or pairs.endpoints):
        totals[drawn[0]] = _totals(from_sources(pairs, drawn[1:]), options, driver, "stand-in")[drawn[0]]
    return Scores(
        _by_edge_or_vertex(graph, options, totals * scale_up(pairs, drawn[:samples])), options.seed, samples
    )


def _within_epsilon(graph: GraphArrays, pairs: Pairs, options: Options, driver: Driver) -> Scores:
    """From sampled paths, unless the exact job is cheaper. A resumed job goes on as it began."""
    from mpigraph.brandes.estimate import paths

    job = paths.path_job(pairs, options)
    most_cost = math.inf if driver.has_begun("scores") else 0.0
    if not (driver.has_begun("scores") or driver.has_begun("pilot")):
        most_cost = paths.sampling_cost(job)
    planning = _PLANNING_AN_ITEM * (pairs.csr.vertices + len(pairs.csr.heads))
    cheapest = _CHEAPEST_PAIR * len(job.sources) * len(job.targets)
    if most_cost > min(_PLANNINGS_WORTH_A_LOOK * planning, cheapest):
        with suppress(TooDear):
            totals = exact_totals(pairs, driver, "scores", most_cost)
            driver.note_once(
                "the exact scores cost less than an estimate to within epsilon, so they are given"
            )
            return Scores(_by_edge_or_vertex(graph, options, totals))
    totals, sampled = paths.estimate_totals(job, driver)
    return Scores(np.minimum(totals, options.possible_pairs(pairs.csr.vertices)), options.seed, sampled)


def _by_edge_or_vertex(graph: GraphArrays, options: Options, totals: Array) -> Array:
    if not options.edges or graph.directed:
        return totals
    forward, backward = arcs_of_edges(graph.csr)
    by_edge: Array = totals[forward] + totals[backward]
    return by_edge
