"""Ways to call betweenness, and small jobs that try every option."""

from dataclasses import replace

from hypothesis import strategies as st

from mpigraph import Graph, betweenness, edge_betweenness
from mpigraph.brandes import batching, reduce, sweeping
from mpigraph.hierarchy.tree import tree_of


def scores_of(graph, edges=False, **options):
    return (edge_betweenness if edges else betweenness)(graph, **{"threads": 1, **options})


def beyond_the_cache(patch, arcs):
    for module in (batching, reduce):
        patch.setattr(module, "ARCS_BEYOND_THE_CACHE", arcs)


def force_sweep(patch):
    """With a chunk for each batch."""
    patch.setattr(batching, "_SMALL_WORLD", -1)
    patch.setattr(
        sweeping, "tree_if_it_pays", lambda csr, symmetric, *rest: tree_of(csr, symmetric, rest[-1], 2**60)
    )
    patch.setattr(sweeping, "_chunks", lambda batches, _: batches.bounds)


def force_lanes(patch, lanes):
    if lanes == 64:
        return force_sweep(patch)
    patch.setattr(batching, "sweep_batches", lambda *_: None)
    patch.setattr(batching, "_in_lanes_if_it_pays", lambda alone, *_: replace(alone, lanes=lanes))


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
