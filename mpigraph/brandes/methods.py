"""From a graph and options to scores: picks the method and scales its sums."""

from dataclasses import dataclass, replace

import numpy as np

from mpigraph.brandes.exact import exact_totals
from mpigraph.brandes.request import Options, Request, make_request
from mpigraph.brandes.sampling import draw_sources, from_sources, scale_up
from mpigraph.core.csr import Array
from mpigraph.graph import Graph
from mpigraph.parallel.context import Context


@dataclass(frozen=True, eq=False)
class Solution:
    scores: Array  # in the order of Graph.labels, or of Graph.edges
    seed: int | None = None  # None if the scores are exact
    samples: int | None = None  # sources or paths drawn


def solve(task: tuple[Graph, Options] | None, context: Context) -> Solution | None:
    """Collective. Rank 0 passes the task and gets the solution."""
    team = context.team
    request = team.on_root(lambda: task and make_request(*task, context))
    method = team.broadcast(request and _method(request))
    solution = {"exact": _exact, "sources": _from_sources, "paths": _from_paths}[method](request, context)
    context.save()
    return solution


def _method(request: Request) -> str:
    options = request.options
    if options.epsilon is not None:
        return "paths"
    is_sample = options.samples is not None and options.samples < np.count_nonzero(request.question.is_source)
    return "sources" if is_sample else "exact"


def _exact(request: Request | None, context: Context) -> Solution | None:
    totals = exact_totals(request.question if request else None, context)
    return Solution(_finish(request, totals)) if request and totals is not None else None


def _from_sources(request: Request | None, context: Context) -> Solution | None:
    sample = stand_in = None
    if request:
        question, samples, seed = request.question, request.options.samples or 0, request.options.seed or 0
        drawn = draw_sources(question, samples + 1, seed)
        sample = from_sources(question, drawn[:samples])
        # A lone source learns nothing about itself (NetworkX gives NaN); a second one stands in for that.
        if samples == 1 and not (question.edges or question.endpoints):
            stand_in = from_sources(question, drawn[1:])
    totals = exact_totals(sample, context)
    if context.team.broadcast(stand_in is not None):
        other = exact_totals(stand_in, replace(context, checkpoint=None))
        if totals is not None and other is not None:
            totals[drawn[0]] = other[drawn[0]]
    if not request or totals is None:
        return None
    return Solution(_finish(request, totals * scale_up(question, drawn[:samples])), seed, samples)


def _from_paths(request: Request | None, context: Context) -> Solution | None:
    from mpigraph.brandes.adaptive import estimate_totals

    totals, paths = estimate_totals(request, context)
    if not request:
        return None
    return Solution(request.scaled(np.minimum(totals, request.possible_pairs())), request.options.seed, paths)


def _finish(request: Request, totals: Array) -> Array:
    if request.question.edges:
        totals = np.bincount(request.edge_of_arc(), totals, request.graph.num_edges)
    return request.scaled(totals)
