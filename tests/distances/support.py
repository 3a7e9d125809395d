"""Distances by their definition, and random jobs that take each kernel in turn."""

from fractions import Fraction
from math import inf

import numpy as np

from mpigraph import Graph
from mpigraph.core.host.vectors import available_paths
from mpigraph.engine.plans import Method
from tests.brandes.oracle import exact_lengths
from tests.brandes.support import force
from tests.graphs import grid, knotty_edges

LENGTHS = [[1], [2.5], [0.1, 0.2, 0.3], [0, 1, 2], [1 / 3, 2 / 3, 1], [10**13, 2 * 10**13 + 1], [0, 1 / 3]]
KERNELS = ["direct", "searches", "sweep", "relaxation"]


def choose_kernel(patch, kernel):
    method = {"searches": Method.MASKS, "sweep": Method.SWEEP, "relaxation": Method.RELAX}.get(kernel)
    force(patch, method=method, without=None if method else Method.SWEEP, chunk_cost=2500)


def random_job(seed, patch):
    """A graph, often directed and never connected; its options; and a generator for the rest."""
    choose_kernel(patch, KERNELS[seed // 7 % 4])
    patch.setenv("MPIGRAPH_SIMD", available_paths()[seed % 11 % len(available_paths())])
    random, lengths = np.random.default_rng(seed), LENGTHS[seed % 7]
    pairs = np.vstack([knotty_edges(random, random.integers(3, 40)), grid(3, 5).edges + 9, [[500, 501]]])
    pairs = np.r_[pairs, pairs[random.random(len(pairs)) < 0.6, ::-1]]
    weights, directed = random.choice(lengths, len(pairs)), bool(random.random() < 0.6)
    graph = Graph.from_edges(pairs, weights, directed=directed, vertices=[-1, 999], duplicates="min")
    options = {"allow_zero" if 0 in lengths else "invert" if seed % 5 == 0 else "weighted": True}
    if random.random() < 0.35:
        options["cutoff"] = round(3.1 * max(lengths), 9) if max(lengths) % 1 else 3 * max(lengths)
    return graph, options, random


def arc_lengths(graph, weighted=False, invert=False, allow_zero=False):
    lengths = exact_lengths(graph) if weighted or invert or allow_zero else [1] * graph.num_edges
    arcs = {}
    for (u, v), length in zip(graph.edges.tolist(), lengths, strict=True):
        arcs[graph.index(u), graph.index(v)] = 1 / Fraction(length) if invert else length
    return arcs if graph.directed else arcs | {(v, u): length for (u, v), length in arcs.items()}


def from_source(source, arcs, barred=()):
    """In fractions: each arc shortens what it can, until none does."""
    found, changed = {source: 0}, {source}
    while changed:
        tails, changed = changed - (set(barred) - {source}), set()
        for (u, v), length in arcs.items():
            if u in tails and found[u] + length < found.get(v, inf):
                found[v] = found[u] + length
                changed.add(v)
    return found


def closure(vertices, arcs, cutoff=None, barred=()):
    rows = []
    for source in vertices:
        found = from_source(source, arcs, barred)
        limit = inf if cutoff is None else Fraction(str(cutoff))
        rows.append([found[v] if found.get(v, inf) <= limit and v in found else inf for v in vertices])
    return np.array(rows, float).reshape(len(vertices), len(vertices))


def by_definition(graph, cutoff=None, barred=(), **options):
    return closure(range(len(graph)), arc_lengths(graph, **options), cutoff, barred)


def assert_distances(found, expected, graph):
    """Exact weights give the nearest double. Others add up in some order."""
    is_exact = not graph.weighted or not np.isin(graph.weights, [1 / 3, 2 / 3]).any()
    assert np.shape(found) == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=0 if is_exact and graph.weights.max() < 1e9 else 1e-14)
