"""Ways to call betweenness, and small jobs that try every option."""

import logging

from hypothesis import strategies as st

from mpigraph import Graph, betweenness, edge_betweenness
from mpigraph.engine import costs
from mpigraph.engine.plans import FORCED, Method


def scores_of(graph, edges=False, **options):
    return (edge_betweenness if edges else betweenness)(graph, **{"threads": 1, **options})


def beyond_the_cache(patch, arcs):
    patch.setattr(costs, "ARCS_BEYOND_THE_CACHE", arcs)


def force(patch, **settled):
    """Settle these fields of `Forced` in the planner's place."""
    for name, value in settled.items():
        patch.setattr(FORCED, name, value)


def force_sweep(patch):
    """With a chunk for each batch."""
    force(patch, method=Method.SWEEP, without=None, chunk_cost=FORCED.chunk_cost or 1 << 18)


def force_lanes(patch, lanes):
    if lanes == 64:
        return force_sweep(patch)
    force(patch, method=Method.SINGLE if lanes == 1 else Method.LEVELS, lanes=lanes)


def force_relaxing(patch):
    """With long arcs dropped, and a chunk for each batch."""
    force(patch, method=Method.RELAX, chunk_cost=FORCED.chunk_cost or 1 << 18)


def watch_plans(patch):
    """Returns a list, which gets each plan that the debug log shows from now on."""
    plans = []
    patch.setattr(logging.getLogger("mpigraph"), "debug", lambda _, plan: plans.append(plan))
    return plans


@st.composite
def small_jobs(draw):
    n = draw(st.integers(1, 8))
    vertex = st.integers(0, n - 1)
    pairs = draw(st.lists(st.tuples(vertex, vertex), max_size=13))
    heaviest = draw(st.sampled_from([1, 1e6]))  # buckets or the heap
    weights = [draw(st.sampled_from([0.1, 0.2, 0.3, 0.5, heaviest])) for _ in pairs]
    if draw(st.booleans()):  # a directed graph may turn out symmetric
        pairs, weights = pairs + [pair[::-1] for pair in pairs], weights * 2
    graph = Graph.from_edges(
        pairs, weights, directed=draw(st.booleans()), vertices=range(n), duplicates="min"
    )
    options = {name: draw(st.booleans()) for name in ("weighted", "edges", "normalized")}
    if not options["edges"]:
        options["endpoints"] = draw(st.booleans())
    options["cutoff"] = draw(st.none() | st.sampled_from([0, 0.3, 0.6, 1, 2, 2.5, 3]))
    options["sources"], options["targets"] = (draw(st.none() | st.lists(vertex)) for _ in range(2))
    return graph, options
