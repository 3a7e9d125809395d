"""Weighted small worlds."""

import os
import random
from collections.abc import Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import igraph
import numpy as np
from scipy.spatial import cKDTree

import mpigraph
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, first_call, interleaved, ratio, require

_PEER_SOURCES, _LARGE_SOURCES = 200, 1024
_MUSAE = networks.Network("musae_git_edges", "musae_git_edges.csv", False, "rmat --size 32768 --edges 290000")


def run(bench: Bench) -> None:
    random.seed(1)
    header = ["graph", "vertices", "igraph, s", "mpigraph, s", "times faster", "portable path", "closeness"]
    bench.table(
        "Against igraph",
        "Betweenness on one thread, all preparation included; the median of up to three rounds in turn, "
        f"with its range. igraph's time is scaled from {_PEER_SOURCES} random sources, whose scores are "
        "compared. A range such as 1–100 is that of the random weights. The last two columns say how many "
        "times faster we are without AVX, and for closeness.",
        header,
        [_row(name, graph) for name, graph in (*_real(bench), *_generated(10_000), _dense())],
    )
    bench.table(
        "Ten times the vertices",
        f"The method is the same, but the job has only {_LARGE_SOURCES:,} random sources.",
        header[:5],
        [_row(name, graph, _LARGE_SOURCES) for name, graph in _generated(100_000)],
    )


def _weighted(edges: Any, directed: bool, low: float, high: float) -> Graph:
    draw = np.random.default_rng(1)
    lengths = draw.integers(1, 101, len(edges)) if high == 100 else draw.uniform(low, high, len(edges))
    return Graph.from_edges(np.asarray(edges), lengths, directed=directed)


def _real(bench: Bench) -> Iterator[tuple[str, Graph]]:
    for network, high in ((networks.WIKI, 100), (networks.GNUTELLA, 100), (_MUSAE, 1.5)):
        name, graph = networks.loaded(bench, network)
        yield f"{name}, 1–{high}", _weighted(graph.edges, graph.directed, 1, high)


def _generated(n: int) -> Iterator[tuple[str, Graph]]:
    yield (
        "preferential, 5 edges each, 1–100",
        _weighted(igraph.Graph.Barabasi(n, 5).get_edgelist(), False, 1, 100),
    )
    yield (
        "uniform, 5 edges each, 0–1",
        _weighted(igraph.Graph.Erdos_Renyi(n, m=5 * n).get_edgelist(), False, 0, 1),
    )
    points = np.random.default_rng(1).random((n, 10))
    lengths, nearest = (it[:, 1:].ravel() for it in cKDTree(points).query(points, 11))
    yield (
        "10 nearest in 10 dimensions",
        Graph.from_edges((np.arange(10 * n) // 10, nearest), lengths, directed=False),
    )


def _dense() -> tuple[str, Graph]:
    return "a fifth of all pairs, 1–1.5", _weighted(
        igraph.Graph.Erdos_Renyi(2000, 0.2).get_edgelist(), False, 1, 1.5
    )


def _row(name: str, graph: Graph, sources: int | None = None) -> list[Any]:
    peer, places = networks.as_igraph(graph), np.random.default_rng(2).permutation(len(graph))
    peer.es["weight"], sample = np.asarray(graph.weights).tolist(), places[:_PEER_SOURCES]
    ours = first_call(mpigraph.betweenness, graph, weighted=True, threads=1)
    whole = partial(ours, sources=sources and graph.labels[places[:sources]])

    def portable() -> Any:
        with patch.dict(os.environ, MPIGRAPH_SIMD="portable"):
            return whole()

    tasks: list[Any] = [partial(peer.betweenness, weights="weight", sources=sample.tolist()), whole]
    if not sources:
        closeness = first_call(mpigraph.distance_stats, graph, weighted=True, threads=1)
        tasks += [portable, partial(peer.closeness, sample.tolist(), "in", weights="weight"), closeness]
    seconds, results = interleaved(tasks, 3, 25)
    require(np.allclose(ours(sources=graph.labels[sample]), results[0], rtol=1e-9, atol=0), name)
    scale = (sources or len(graph)) / len(sample)
    theirs = scale * seconds[0]
    row = [
        name,
        len(graph),
        float(np.median(theirs)),
        float(np.median(seconds[1])),
        ratio(theirs, seconds[1]),
    ]
    if sources:
        return row
    with np.errstate(invalid="ignore"):
        near = (results[4].reach / results[4].farness)[sample]
    require(np.array_equal(results[1], results[2]) and np.allclose(near, results[3], equal_nan=True), name)
    return [*row, float(np.median(theirs / seconds[2])), float(np.median(scale * seconds[3] / seconds[4]))]
