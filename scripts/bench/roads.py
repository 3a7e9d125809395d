"""Exact betweenness on roads, meshes and weighted graphs."""

from functools import partial
from typing import Any

import numpy as np

import mpigraph
from scripts.bench import networks
from scripts.bench.comparison import HEADER, against_igraph, method
from scripts.bench.harness import Bench, best_time, ratio, require

_SAMPLE = 32


def run(bench: Bench) -> None:
    roads = [networks.ROME, networks.CHICAGO, networks.SYDNEY, networks.CALIFORNIA, networks.COQUIMBO]
    others = [networks.MESH, networks.POWER, networks.HEP_STRENGTHS, networks.COND_MAT]
    others += [networks.WEIGHTED_FACEBOOK, networks.CONNECTOME]
    grids = [
        networks.Network(f"{side}×{side} grid{title}", None, False, f"grid --rows {side} {flags}")
        for title, flags in ((", weights 1–255", "--weights 1 255"), ("", ""))
        for side in (60, 90, 110, 130)
    ]
    rows = [against_igraph(*networks.loaded(bench, network)) for network in roads + others + grids]
    name, streets = networks.loaded(bench, networks.COQUIMBO)
    rows.insert(len(roads), against_igraph(f"{name}, cutoff 2,000", streets, 2000))
    bench.table("Against igraph", method(), HEADER, rows)
    _two_ranks(bench)
    bench.table(
        "Up to a million vertices",
        f"{' '.join(str(networks.road_like.__doc__).split())} One run of the command, on two threads. "
        f"igraph's time is for one core, scaled from {_SAMPLE} random sources. On the two smaller graphs, "
        "the scores from 256 sources are compared.",
        ["vertices", "edges", "mpigraph, s", "peak memory, MB", "igraph, s", "times faster"],
        [_at_scale(bench, vertices) for vertices in (10**4, 10**5, 10**6)],
    )


def _two_ranks(bench: Bench) -> None:
    name, path = networks.stored(bench, networks.SYDNEY)
    words: list[Any] = ["brandes", path, bench.scratch / "out.txt", "--weighted", "--threads", 1]
    one, two = np.array(
        [[bench.report(*words, ranks=ranks)["seconds"]["compute"] for ranks in (1, 2)] for _ in range(9)]
    ).T
    bench.table(
        "Two ranks",
        "The compute phase of the command, preparation included; nine rounds in turn.",
        ["graph", "one rank, s", "two ranks, s", "two / one"],
        [[name, float(np.median(one)), float(np.median(two)), ratio(two, one)]],
    )


def _at_scale(bench: Bench, vertices: int) -> list[Any]:
    graph, path, out = networks.road_like(vertices), bench.scratch / "roads.mpg", bench.scratch / "out.txt"
    mpigraph.write(graph, path)
    report = bench.report("brandes", path, out, "--weighted", "--threads", 2)
    sample = np.random.default_rng(1).permutation(vertices)[:256]
    peer = partial(networks.as_igraph(graph).betweenness, weights=np.asarray(graph.weights).tolist())
    theirs = best_time(partial(peer, sources=sample[:_SAMPLE].tolist()), 1)[0] * vertices / _SAMPLE
    if vertices < 10**6:
        ours = mpigraph.betweenness(graph, weighted=True, sources=sample)
        require(np.allclose(ours, peer(sources=sample.tolist()), rtol=1e-9, atol=0), repr(graph))
    require(0 < np.loadtxt(out)[:, 1].max() < vertices**2 / 2, repr(graph))
    seconds = report["seconds"]["compute"]
    return [vertices, graph.num_edges, seconds, report["peak_rss_mb"][0], f"~{theirs:,.0f}", theirs / seconds]
