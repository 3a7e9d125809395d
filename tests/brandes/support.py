"""Ways to call betweenness, and small jobs that try every option."""

from hypothesis import strategies as st

from mpigraph import Graph, betweenness, edge_betweenness
from mpigraph.brandes import exact
from mpigraph.engine import chunks, costs, planner, relaxing
from mpigraph.engine.plan import Method
from mpigraph.engine.planner import relaxations, searches, sweeps
from mpigraph.hierarchy.tree import tree_of


def scores_of(graph, edges=False, **options):
    return (edge_betweenness if edges else betweenness)(graph, **{"threads": 1, **options})


def beyond_the_cache(patch, arcs):
    patch.setattr(costs, "ARCS_BEYOND_THE_CACHE", arcs)


def force_sweep(patch):
    """With a chunk for each batch."""
    patch.setattr(planner, "is_small_world", lambda _: False)
    patch.setattr(sweeps, "_tree_if_it_pays", lambda lengths, *rest: any_tree(lengths, rest[-1]))
    patch.setattr(chunks, "for_counting_sweeps", lambda plan, *_: chunks.evenly(plan, 64))


def any_tree(lengths, pulse):
    return tree_of(lengths.network.csr, lengths.network.is_two_way, pulse, 2**60)


def force_lanes(patch, lanes):
    if lanes == 64:
        return force_sweep(patch)
    method = Method.SINGLE if lanes == 1 else Method.LEVELS
    patch.setattr(planner, "by_sweeps", lambda *_: None)
    patch.setattr(planner, "by_relaxing", lambda *_: None)
    patch.setattr(
        searches, "_in_lanes_if_it_pays", lambda alone, *_: alone._replace(method=method, lanes=lanes)
    )


def force_relaxing(patch):
    """With long arcs dropped, and a chunk for each batch."""
    patch.setattr(planner, "by_sweeps", lambda *_: None)
    for name in ("_BATCHES_WORTH_RELAXING", "_BATCHES_WORTH_DROPPING", "_LANES_WORTH_RELAXING"):
        patch.setattr(relaxations, name, 0)
    patch.setattr(planner, "single_effort", lambda layout, _: costs.Effort(len(layout.plan.sources), 1, 1e30))
    patch.setattr(relaxing, "_FEW_DROPPED", 0)
    patch.setattr(chunks, "_RELAXING_A_CHUNK", 0)


def watch_plans(patch):
    """Returns a list, which gets the plan of each exact job from now on."""
    plans, scorer = [], exact.Scorer
    patch.setattr(exact, "Scorer", lambda scoring: plans.append(scoring.plan) or scorer(scoring))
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
    graph = Graph.from_edges(pairs, weights, directed=draw(st.booleans()), vertices=range(n))
    options = {name: draw(st.booleans()) for name in ("weighted", "edges", "normalized")}
    if not options["edges"]:
        options["endpoints"] = draw(st.booleans())
    options["cutoff"] = draw(st.none() | st.sampled_from([0, 0.3, 0.6, 1, 2, 2.5, 3]))
    options["sources"], options["targets"] = (draw(st.none() | st.lists(vertex)) for _ in range(2))
    return graph, options
