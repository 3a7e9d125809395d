"""Closeness."""

from functools import partial
from typing import Any

import numpy as np

import mpigraph
from scripts.bench import networks
from scripts.bench.comparison import SAMPLE
from scripts.bench.harness import Bench, first_call, interleaved, ratio, require


def run(bench: Bench) -> None:
    bench.table(
        "Against igraph",
        "One thread, graph in memory, preparation included; the median of up to five rounds in turn, with "
        "its range. We compute all our measures, igraph closeness alone. Its searches are independent, so "
        f"its time is scaled from {SAMPLE:,} random vertices, whose values are compared.",
        ["graph", "vertices", "lengths", "igraph, s", "mpigraph, s", "times faster"],
        [_row(bench, network) for network in (networks.FACEBOOK, networks.ENRON, networks.CHICAGO)],
    )


def _row(bench: Bench, network: networks.Network) -> list[Any]:
    name, graph = networks.loaded(bench, network)
    sample = np.random.default_rng(1).permutation(len(graph))[:SAMPLE]
    weights = None if graph.weights is None else graph.weights.tolist()
    (theirs, ours), (expected, stats) = interleaved(
        [
            partial(networks.as_igraph(graph).closeness, sample.tolist(), "in", weights=weights),
            first_call(mpigraph.distance_stats, graph, weighted=graph.weighted, threads=1),
        ]
    )
    with np.errstate(invalid="ignore"):
        require(np.allclose((stats.reach / stats.farness)[sample], expected, rtol=1e-9, equal_nan=True), name)
    theirs *= len(graph) / len(sample)
    seconds = [float(np.median(it)) for it in (theirs, ours)]
    return [name, len(graph), "weights" if graph.weighted else "hops", *seconds, ratio(theirs, ours)]
