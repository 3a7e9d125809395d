"""From a graph and options to scores: picks the method and scales its sums."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from mpigraph.brandes.estimate.sources import draw_sources, from_sources, scale_up
from mpigraph.brandes.exact import exact_totals
from mpigraph.brandes.options import Options
from mpigraph.brandes.pairs import Pairs, job_identity, pairs_of
from mpigraph.brandes.trips import bands, pair_weights
from mpigraph.core.arguments import seed_or_random
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.engine.run import Driver
from mpigraph.errors import InputError


@dataclass(frozen=True, eq=False)
class Scores:
    values: Array  # in the order of Graph.labels, or of Graph.edges
    seed: int | None = None  # None if they are exact
    samples: int | None = None  # sources or paths drawn


def score(graph: GraphArrays, options: Options, driver: Driver) -> Scores:
    pairs = pairs_of(graph, options)
    if pairs.lengths.is_real:
        driver.note_once(
            "the weights do not add exactly in 64 bits, so lengths within about 1e-12 of each other tie"
        )
    seed = seed_or_random(options.seed) if options.is_random else None
    if driver.checkpoint:  # it settles the seed if the user gave none
        may_differ = ("seed",) if options.seed is None else ()
        seed = driver.checkpoint.open(job_identity(graph, options, pairs, seed), may_differ)["seed"]
    options = replace(options, seed=seed)

    if options.epsilon is not None:
        sums = _from_paths(pairs, options, driver)
    elif options.samples is not None and options.samples < np.count_nonzero(pairs.supply):
        sums = _from_sources(pairs, options, options.samples, driver)
    else:
        sums = Scores(_by_edge_or_vertex(pairs, _totals(pairs, options, driver)))
    driver.save()
    return replace(sums, values=_scaled(sums.values, pairs, options))


def _scaled(sums: Array, pairs: Pairs, options: Options) -> Array:
    divisor: Any = pairs.possible if options.normalized else 2 - pairs.directed
    if options.normalized and options.weighs_pairs:
        ones = np.ones(pairs.csr.vertices)
        supply, demand = (
            ones if it is None else it for it in (options.source_weights, options.target_weights)
        )
        divisor = pair_weights(supply, demand, with_ends=pairs.edges or pairs.endpoints)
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


def _from_sources(pairs: Pairs, options: Options, samples: int, driver: Driver) -> Scores:
    drawn = draw_sources(pairs, samples + 1, options.seed or 0)
    totals = _totals(from_sources(pairs, drawn[:samples]), options, driver)
    # A lone source learns nothing about itself (NetworkX gives NaN); a second one stands in for that.
    if samples == 1 and not (pairs.edges or pairs.endpoints):
        totals[drawn[0]] = _totals(from_sources(pairs, drawn[1:]), options, driver, "stand-in")[drawn[0]]
    return Scores(_by_edge_or_vertex(pairs, totals * scale_up(pairs, drawn[:samples])), options.seed, samples)


def _from_paths(pairs: Pairs, options: Options, driver: Driver) -> Scores:
    from mpigraph.brandes.estimate.paths import estimate_totals

    totals, paths = estimate_totals(pairs, options, driver)
    return Scores(np.minimum(totals, pairs.possible), options.seed, paths)


def _by_edge_or_vertex(pairs: Pairs, totals: Array) -> Array:
    if not pairs.edges or pairs.directed:
        return totals
    by_edge = np.zeros(pairs.scored, totals.dtype)
    np.add.at(by_edge, pairs.edge_of_arc(), totals)
    return by_edge
