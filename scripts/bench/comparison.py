"""Exact betweenness beside igraph's: a row of a table."""

import os
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import mpigraph
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import best_time, first_call, interleaved, ratio, require

SAMPLE = 1000
_PATIENCE = 60  # seconds
_SECONDS = 20
HEADER = [
    "graph",
    "vertices",
    "edges",
    "igraph, s",
    "mpigraph, s",
    "times faster",
    "portable path",
    "edges / vertices",
]


def method(seconds: int = _SECONDS) -> str:
    return (
        "Each program has one thread and the graph in memory, and all preparation is timed. They run in "
        f"turn, for up to five rounds or {seconds} s. A ratio is the median of the rounds, with its range. "
        "Every score is compared. Where igraph would take over a minute, its time is marked ~ and scaled "
        f"from {SAMPLE:,} random sources, whose scores are compared. The column *portable path* says how "
        "many times faster we are without AVX. The last column is our time for edge scores over that for "
        "vertex scores."
    )


def against_igraph(
    name: str, graph: Graph, cutoff: float | None = None, seconds: int = _SECONDS
) -> list[Any]:
    weights = None if graph.weights is None else graph.weights.tolist()
    theirs = partial(networks.as_igraph(graph).betweenness, weights=weights, cutoff=cutoff)
    options: dict[str, Any] = {"weighted": graph.weighted, "cutoff": cutoff, "threads": 1}
    ours = first_call(mpigraph.betweenness, graph, **options)
    sample, scale = np.random.default_rng(1).permutation(graph.num_vertices)[:SAMPLE], 1.0
    if (
        not cutoff
        and best_time(partial(theirs, sources=sample[:100].tolist()), 3, 1)[0] * graph.num_vertices
        > 100 * _PATIENCE
    ):
        theirs, scale = partial(theirs, sources=sample.tolist()), graph.num_vertices / len(sample)

    def portable() -> Any:
        with patch.dict(os.environ, MPIGRAPH_SIMD="portable"):
            return ours()

    (own, peer, plain), (scores, expected, same) = interleaved([ours, theirs, portable], 5, seconds)
    (by_edge, by_vertex), _ = interleaved(
        [first_call(mpigraph.edge_betweenness, graph, **options), ours], 5, 5
    )
    compared = scores if scale == 1 else ours(sources=graph.labels[sample])
    require(np.allclose(compared, expected, rtol=1e-9, atol=0), name)
    require(np.array_equal(same, scores), f"{name}, portable path")
    peer *= scale
    times = [f"{'~' * (scale > 1)}{np.median(peer):.3g}", float(np.median(own))]
    ratios = [ratio(peer, own), float(np.median(peer / plain)), float(np.median(by_edge / by_vertex))]
    return [name, graph.num_vertices, graph.num_edges, *times, *ratios]
