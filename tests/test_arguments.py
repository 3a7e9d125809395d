"""A library call does what its user means, or says what to write instead."""

import gzip
import io
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mpigraph
from mpigraph import Graph, HashGraph, InputError, betweenness
from tests.graphs import grid, long_job
from tests.support import edges_of

RING = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)], [1, 1, 1, 1, 9], directed=False)


def test_a_mask_marks_vertices():
    expected = betweenness(RING, sources=[2, 4]).tolist()
    mask = np.isin(RING.labels, [2, 4])
    for given in (mask, mask.tolist(), pd.Series(mask), pd.Series(mask)[::-1]):
        assert betweenness(RING, sources=given).tolist() == expected
    truths = Graph.from_edges([(False, "x"), ("x", True)])
    assert betweenness(truths, sources=[False]).tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: betweenness(RING, sources=[True, False]), "each of the 5 vertices"),
        (lambda: betweenness(RING, weighted=[1.0] * 5), "weights="),
        (lambda: betweenness(RING, normalized="False"), "True or False"),
        (lambda: betweenness(RING, checkpoint=True), "name of a file"),
        (lambda: betweenness(RING, checkpoint="x", checkpoint_every="1"), "seconds"),
        (lambda: mpigraph.shortest_paths(RING, unweighted="no"), "True or False"),
        (lambda: Graph([(1, 2)]), "Graph.from_edges"),
        (lambda: Graph(nx.path_graph(2)), "Graph.from_networkx"),
        (lambda: Graph.from_edges([(1, 2)], directed="undirected"), "True or False"),
        (lambda: Graph.from_edges([(1, 2)], duplicates=None), "min"),
        (lambda: HashGraph([("a", "b")]), "Graph.from_edges"),
        (lambda: HashGraph([1, 2]), "pair or a triple"),
        (lambda: HashGraph("edges.csv"), "HashGraph.read"),
        (lambda: mpigraph.write(RING, io.BytesIO()), "name of a file"),
        (lambda: mpigraph.read([(1, 2)]), "name of a file"),
    ],
)
def test_refusals_say_what_to_write(call, advice):
    with pytest.raises(InputError, match=advice):
        call()


@pytest.mark.parametrize("weighted", ["length", RING.weights])
def test_what_was_right_by_luck_still_is_with_a_warning(weighted):
    with pytest.warns(UserWarning, match="True or False") as caught:
        assert betweenness(RING, weighted=weighted).tolist() == [0, 3, 4, 3, 0]
    assert caught[0].filename == __file__


def test_a_missing_attribute_gets_a_warning():
    network = nx.Graph([(0, 1, {"length": 2}), (1, 2, {"length": 3, "lanes": 1})])
    for options, words in [
        ({"weight": "lenght"}, "'length'"),
        ({}, "'length'"),
        ({"weight": "lanes"}, "1 of 2"),
    ]:
        with pytest.warns(UserWarning, match=words):
            Graph.from_networkx(network, **options)


def test_open_files_are_read():
    for file in (io.StringIO("é b 2\n"), io.BytesIO(gzip.compress("é b 2\n".encode()))):
        assert edges_of(mpigraph.read(file)) == {("é", "b"): 2}


def test_threads_share_a_hash_graph():
    graph, interval = HashGraph(), sys.getswitchinterval()

    def edit(seed):
        for tail, step, gone in np.random.default_rng(seed).integers(1, 12, (8000, 3)).tolist():
            graph.add_edge(tail, tail + step)
            with suppress(KeyError):
                graph.remove_vertex(gone)

    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(edit, range(4), timeout=60))
    finally:
        sys.setswitchinterval(interval)
    backwards = {(tail, head) for head in graph for tail in graph.predecessors(head)}
    assert backwards == {edge[:2] for edge in graph.edges()} and len(backwards) == graph.num_edges


@pytest.mark.parametrize(
    "call",
    [
        mpigraph.lex_m,
        lambda graph: mpigraph.betweenness(graph, threads=1),
        lambda _: mpigraph.count_paths(grid(12, 12), 0, 143),
        lambda graph: mpigraph.longest_path(graph, 1, 2, time_limit=None),
        lambda _: mpigraph.simulate_paths(500, runs=10**6),
    ],
)
@pytest.mark.timeout(30, method="thread")
def test_ctrl_c_ends_a_call_that_would_take_minutes(call):
    graph, timer = long_job(), threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGUSR2])
    before = signal.signal(signal.SIGUSR2, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            call(graph)
    finally:
        timer.cancel()
        signal.signal(signal.SIGUSR2, before)
