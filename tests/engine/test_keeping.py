"""What stays with a graph between calls."""

import copy
import gc
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

from mpigraph import betweenness, distance_stats, edge_betweenness
from mpigraph.core.host.interrupts import InterruptCheck
from mpigraph.core.options import LengthOptions
from mpigraph.engine import Question, keeping, lengths, network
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
    [(keeping, None, (1, 1)), (keeping, "_MOST_BYTES", (1, 2)), (keeping, "_LARGEST_KEPT", (2, 2))],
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


@pytest.mark.parametrize("call", CALLS[::3])
@pytest.mark.parametrize("directed", [False, True])
def test_what_is_kept_goes_with_its_graph_and_needs_no_collection(call, directed):
    def networks():
        return sum(isinstance(it, network.Network | lengths.Lengths) for it in gc.get_objects())

    gc.collect()
    gc.disable()
    try:
        before, graph = networks(), town(directed)
        call(graph)
        assert networks() > before
        del graph
        assert networks() == before
    finally:
        gc.enable()


def test_a_kept_tree_is_not_given_to_a_call_that_could_not_afford_it():
    known = Question.of(arrays_of(town()), LengthOptions()).lengths().network
    tree = known.elimination_tree(10**9, 10**6, InterruptCheck())
    assert known.elimination_tree(10**9, 10**7, InterruptCheck()) is tree
    assert (
        known.elimination_tree(1000, 10**6, InterruptCheck())
        is known.elimination_tree(10**9, 1000, InterruptCheck())
        is None
    )
