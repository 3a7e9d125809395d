"""Arcs that are very short beside the paths of a relaxation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from mpigraph import Graph
from tests.brandes.oracle import by_counting
from tests.brandes.support import force_relaxing, scores_of, watch_plans


def by_walking(graph):
    """Where no paths tie: walk back along each pair's path. Returns the scores of vertices and of edges."""
    n, (tails, heads) = len(graph), graph.edges.T
    matrix = sparse.csr_matrix((graph.weights, (tails, heads)), (n, n))
    parents = dijkstra(matrix, directed=False, return_predecessors=True)[1]
    by_vertex, by_pair = np.zeros(n), np.zeros((n, n))
    rows, here = np.nonzero(parents >= 0)
    while len(rows):
        before = parents[rows, here]
        np.add.at(by_pair, (before, here), 0.5)
        is_inner = before != rows
        rows, here = rows[is_inner], before[is_inner]
        by_vertex += np.bincount(here, minlength=n) / 2
    return by_vertex, by_pair[tails, heads] + by_pair[heads, tails]


def small_world_and_triangle(random):
    triangle = [(1000, 1001), (1001, 1002), (1000, 1002)]
    return Graph.from_edges(np.r_[random.integers(0, 1000, (6000, 2)), triangle], directed=False).edges


def two_short_edges_at_a_vertex(random, count):
    return np.r_[1e-7, 2e-7, random.random(count - 2)]


def fourth_powers(random, count):
    return random.random(count) ** 4


# Most seeds give a fourth power that is too small for any relaxation.
@pytest.mark.parametrize(
    ("lengths", "seed"), [(two_short_edges_at_a_vertex, 0), (fourth_powers, 121), (fourth_powers, 1273)]
)
def test_short_edges_at_a_source_of_a_small_world(lengths, seed, monkeypatch):
    random, plans = np.random.default_rng(seed), watch_plans(monkeypatch)
    edges = small_world_and_triangle(random)
    graph = Graph.from_edges(edges, lengths(random, len(edges)), directed=False)
    for by_edge, expected in enumerate(by_walking(graph)):
        assert_allclose(scores_of(graph, by_edge, weighted=True), expected, rtol=1e-12)
        assert plans[-1].relaxing


@pytest.mark.usefixtures("prepared")
@pytest.mark.parametrize("seed", range(24))
def test_clusters_of_short_edges_that_tie(seed, monkeypatch):
    """Short edges form stars and cycles, in which a false link would lead into a root or round in circles."""
    force_relaxing(monkeypatch)
    random, plans = np.random.default_rng(seed), watch_plans(monkeypatch)
    short = 4 * random.integers(0, 10, (24, 1)) + random.integers(0, 4, (24, 2))
    pairs = np.r_[short, random.integers(0, 40, (90, 2)), [(40, 41), (41, 42), (40, 42)]]
    lengths = random.integers(1, 4, len(pairs)) * np.where(np.arange(len(pairs)) < len(short), 1, 10**12)
    graph = Graph.from_edges(pairs, lengths, directed=False)
    options = {"weighted": True, "edges": seed % 3 == 1} | ({"endpoints": True} if seed % 3 == 2 else {})
    assert_allclose(scores_of(graph, **options), by_counting(graph, **options), rtol=1e-11)
    assert plans[0].relaxing
