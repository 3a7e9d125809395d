"""What stays with a graph between calls."""

import copy
import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from mpigraph import betweenness, distance_stats, edge_betweenness
from mpigraph.core.pulse import Pulse
from mpigraph.engine import keeping, lengths, network
from mpigraph.graph import arrays_of
from tests.graphs import streets

pytestmark = pytest.mark.usefixtures("prepared")

CALLS = [
    betweenness,
    partial(betweenness, weighted=True),
    partial(betweenness, weighted=True, samples=700, seed=1),
    partial(betweenness, weighted=True, samples=70, seed=1),
    partial(betweenness, invert=True, cutoff=9),
    partial(betweenness, weighted=True, cutoff=30),
    partial(betweenness, weighted=True, targets=range(100, 110)),
    partial(edge_betweenness, weighted=True),
    lambda graph: distance_stats(graph, weighted=True).harmonic,
    lambda graph: distance_stats(graph, weighted=True, cutoff=30).harmonic,
    lambda graph: distance_stats(graph).harmonic,
]


def town(directed=False):
    return streets(45, directed, lambda random, count: random.integers(1, 9, count))


@pytest.mark.parametrize("directed", [False, True])
def test_earlier_calls_and_other_threads_change_no_bit(directed):
    graph = town(directed)
    expected, pickled = [call(copy.copy(graph)).tobytes() for call in CALLS], pickle.dumps(graph)
    turns = np.random.default_rng(1).permutation(3 * len(CALLS)) % len(CALLS)
    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(lambda turn: CALLS[turn](graph).tobytes() == expected[turn], turns))
    assert pickle.dumps(graph) == pickled


@pytest.mark.parametrize(
    ("module", "limit", "builds"),
    [(keeping, None, (1, 1)), (keeping, "_MOST_BYTES", (1, 2)), (network, "_LARGEST_KEPT", (2, 2))],
)
def test_a_second_call_builds_only_what_was_too_large_to_keep(module, limit, builds, monkeypatch):
    graph, built = town(), []

    def count(module, name):
        build = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: built.append(name) or build(*given))

    count(network, "tree_of")
    count(lengths, "hierarchy_of")
    if limit:
        monkeypatch.setattr(module, limit, 100)
    for _ in range(2):
        betweenness(graph, weighted=True)
    assert (built.count("tree_of"), built.count("hierarchy_of")) == builds


def test_what_is_kept_goes_with_its_graph():
    graph = town()
    betweenness(graph, weighted=True)
    gc.collect()
    before = len(network._NETWORKS)
    assert arrays_of(graph) in network._NETWORKS
    del graph
    gc.collect()
    assert len(network._NETWORKS) == before - 1


def test_a_kept_tree_is_not_given_to_a_call_that_could_not_afford_it():
    known = network.network_of(arrays_of(town()), False)
    tree = known.elimination_tree(10**9, 10**6, Pulse())
    assert known.elimination_tree(10**9, 10**7, Pulse()) is tree
    assert (
        known.elimination_tree(1000, 10**6, Pulse()) is known.elimination_tree(10**9, 1000, Pulse()) is None
    )
