"""The heap, the shared Dijkstra and the edge sampler."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from scipy import sparse, stats

from mpigraph import Graph, InputError
from mpigraph.core.csr import Csr
from mpigraph.core.dijkstra import DistanceOverflowError, dijkstra
from mpigraph.core.heap import replay
from mpigraph.core.random.sampler import edge_count, pair_at, uniform_edges
from mpigraph.graph import arrays_of


@pytest.mark.parametrize("capacity", [1, 2, 6, 300])
@pytest.mark.parametrize("spread", [3, 2**63 - 1])
def test_heap_pops_a_least_key(capacity, spread):
    rng = random.Random(capacity)
    steps, present = [], {}
    for _ in range(400):
        item = rng.randrange(capacity)
        present[item] = min(rng.choice([spread, rng.randint(-spread, spread)]), present.get(item, spread))
        steps.append((item, present[item]))
        if rng.random() < 0.3:
            steps.append((-1, 0))
    steps += [(-1, 0)] * capacity
    items, keys = zip(*steps, strict=True)
    popped = iter(replay(capacity, np.array(items, np.int32), np.array(keys)))
    present = {}
    for item, key in steps:
        if item >= 0:
            present[item] = key
        elif present:
            assert min(present.values()) == present.pop(next(popped))
    assert next(popped, None) is None


@pytest.mark.parametrize("kind", ["unit", "whole", "real"])
def test_dijkstra_agrees_with_scipy(kind):
    rng = np.random.default_rng(1)
    weights = {"unit": None, "whole": rng.integers(0, 5, 600), "real": rng.random(600)}[kind]
    csr = arrays_of(Graph.from_edges(rng.integers(0, 200, (600, 2)), weights, vertices=range(200))).csr
    lengths = np.ones(len(csr.heads)) if weights is None else csr.weights.astype(float)
    matrix = sparse.csr_matrix((lengths, csr.heads, csr.offsets), (200, 200))
    expected = sparse.csgraph.dijkstra(matrix, indices=0)
    distances, parents, order = dijkstra(csr, 0)
    assert distances.tolist() == np.where(np.isinf(expected), -1, expected).tolist()
    for place, vertex in enumerate(order[1:], 1):
        assert parents[vertex] in order[:place]
        assert distances[parents[vertex]] + matrix[parents[vertex], vertex] == distances[vertex]
    near = dijkstra(csr, 0, int(order[40]))
    assert near.distances.tolist() == np.where(expected <= expected[order[40]], expected, -1).tolist()


@pytest.mark.parametrize("huge", [2**63 - 1, 1.7e308])
def test_only_a_distance_that_overflows_is_an_error(huge):
    chain = Csr(np.array([0, 1, 2, 2]), np.array([1, 2], np.int32), np.array([huge, huge]))
    with pytest.raises(DistanceOverflowError):
        dijkstra(chain, 0)
    assert dijkstra(chain, 0, 1).distances.tolist() == [0, huge, -1]
    loop = Csr(np.array([0, 1, 2]), np.array([1, 0], np.int32), np.array([huge, huge]))
    assert dijkstra(loop, 0).distances.tolist() == [0, huge]


def test_edge_count_takes_the_density_as_written():
    assert [edge_count(25, density) for density in (0.41, np.float32(0.41), 0, 1)] == [123, 123, 0, 300]
    for density in (-0.1, 1.5, math.nan, "0.2"):
        with pytest.raises(InputError, match="density"):
            edge_count(25, density)


@pytest.mark.parametrize("row", [2, 3, 1000, 94906267, 2**30 + 1, 2**31 - 2])
def test_the_inverse_is_exact_at_the_ends_of_rows(row):
    start = row * (row - 1) // 2
    assert [pair_at(start - 1), pair_at(start)] == [(row - 1, row - 2), (row, 0)]


@pytest.mark.parametrize(("vertices", "edges"), [(0, 0), (2, 1), (30, 435), (3000, 9000), (2**31 - 1, 1000)])
def test_edges_are_distinct_and_in_range(vertices, edges):
    pairs = set(zip(*(ends.tolist() for ends in uniform_edges(vertices, edges, 5)), strict=True))
    assert len(pairs) == edges
    assert all(0 <= head < tail < vertices for tail, head in pairs)


def test_every_graph_is_equally_likely():
    graphs = Counter(frozenset(zip(*uniform_edges(5, 3, 1, run), strict=True)) for run in range(12000))
    assert len(graphs) == math.comb(10, 3)
    assert stats.chisquare(list(graphs.values())).pvalue > 0.001


def test_every_pair_is_equally_likely_in_a_sparse_graph():
    pairs = Counter(pair for run in range(10000) for pair in zip(*uniform_edges(50, 4, 2, run), strict=True))
    assert len(pairs) == 1225
    assert stats.chisquare(list(pairs.values())).pvalue > 0.001
