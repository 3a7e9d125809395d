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
from mpigraph.errors import InputError
from mpigraph.parallel.context import Context


@dataclass(frozen=True, eq=False)
class Scores:
    values: Array  # in the order of Graph.labels, or of Graph.edges
    seed: int | None = None  # None if they are exact
    samples: int | None = None  # sources or paths drawn


def score(task: tuple[GraphArrays, Options] | None, context: Context) -> Scores | None:
    """Collective. Rank 0 passes the task and gets the scores."""
    team = context.team
    pairs, options = team.on_root(lambda: task and _opened(*task, context)) or (None, Options())
    method = team.broadcast(pairs and _method(pairs, options))
    sums = {"exact": _exact, "sources": _from_sources, "paths": _from_paths}[method](pairs, options, context)
    context.save()
    scaled = team.on_root(lambda: _scaled(sums.values, pairs, options) if pairs and sums else None)
    return None if sums is None or scaled is None else replace(sums, values=scaled)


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


def _totals(pairs: Pairs | None, options: Options, context: Context) -> Array | None:
    """Collective. Sums are linear in the weights, so those that differ widely are split into bands."""
    parts = list(product(bands(pairs.supply), bands(pairs.demand))) if pairs and options.weighs_pairs else []
    count = context.team.broadcast(len(parts))
    if not count:
        return exact_totals(pairs, context)
    totals: Array | None = None
    for number in range(count):
        part = pairs and replace(pairs, supply=parts[number][0][0], demand=parts[number][1][0])
        found = exact_totals(part, _for_part(context, number, count), f"band {number}: " * (count > 1))
        if found is not None:
            found = np.ldexp(found.astype(np.longdouble), parts[number][0][1] + parts[number][1][1])
            totals = found if totals is None else totals + found
    return totals


def _for_part(context: Context, number: int, count: int) -> Context:
    if not (show := context.progress) or count == 1:
        return context
    return replace(
        context, progress=lambda done, total: show(1000 * number + 1000 * done // (total or 1), 1000 * count)
    )


def _opened(graph: GraphArrays, options: Options, context: Context) -> tuple[Pairs, Options]:
    """Opens the checkpoint, which settles the seed if the user gave none."""
    pairs = pairs_of(graph, options, context)
    seed = seed_or_random(options.seed) if options.is_random else None
    if context.checkpoint:
        may_differ = ("seed",) if options.seed is None else ()
        seed = context.checkpoint.open(job_identity(graph, options, pairs, seed), may_differ)["seed"]
    return pairs, replace(options, seed=seed)


def _method(pairs: Pairs, options: Options) -> str:
    if options.epsilon is not None:
        return "paths"
    is_sample = options.samples is not None and options.samples < np.count_nonzero(pairs.supply)
    return "sources" if is_sample else "exact"


def _exact(pairs: Pairs | None, options: Options, context: Context) -> Scores | None:
    totals = _totals(pairs, options, context)
    return Scores(_by_edge_or_vertex(pairs, totals)) if pairs and totals is not None else None


def _from_sources(pairs: Pairs | None, options: Options, context: Context) -> Scores | None:
    sample = stand_in = None
    samples = options.samples or 0
    if pairs:
        drawn = draw_sources(pairs, samples + 1, options.seed or 0)
        sample = from_sources(pairs, drawn[:samples])
        # A lone source learns nothing about itself (NetworkX gives NaN); a second one stands in for that.
        if samples == 1 and not (pairs.edges or pairs.endpoints):
            stand_in = from_sources(pairs, drawn[1:])
    totals = _totals(sample, options, context)
    if context.team.broadcast(stand_in is not None):
        other = _totals(stand_in, options, replace(context, checkpoint=None))
        if totals is not None and other is not None:
            totals[drawn[0]] = other[drawn[0]]
    if not pairs or totals is None:
        return None
    return Scores(_by_edge_or_vertex(pairs, totals * scale_up(pairs, drawn[:samples])), options.seed, samples)


def _from_paths(pairs: Pairs | None, options: Options, context: Context) -> Scores | None:
    from mpigraph.brandes.estimate.paths import estimate_totals

    totals, paths = estimate_totals(pairs, options, context)
    return Scores(np.minimum(totals, pairs.possible), options.seed, paths) if pairs else None


def _by_edge_or_vertex(pairs: Pairs, totals: Array) -> Array:
    if not pairs.edges or pairs.directed:
        return totals
    by_edge = np.zeros(pairs.scored, totals.dtype)
    np.add.at(by_edge, pairs.edge_of_arc(), totals)
    return by_edge
