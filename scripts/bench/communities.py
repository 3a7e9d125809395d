"""Communities, and taking a graph apart."""

import random
from functools import partial
from time import perf_counter
from typing import Any

import igraph
import numpy as np

import mpigraph
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, first_call, interleaved, ratio, require

_INSIDE, _OUTSIDE = 8, 2  # a vertex's edges, on average
_STEPS = 500


def run(bench: Bench) -> None:
    graphs = {
        "karate club": igraph.Graph.Famous("Zachary"),
        "six planted groups of 50": _planted(300),
        "six planted groups of 167": _planted(1002),
        "a grid": igraph.Graph.Lattice([20, 20], circular=False),
    }
    bench.table(
        "Against igraph's community_edge_betweenness",
        "Whole runs on one thread; the median of up to seven rounds in turn, with its range. In the planted "
        f"groups a vertex has about {_INSIDE} edges within its group and {_OUTSIDE} beyond it. igraph "
        "confirms our modularity. Its own best one may differ, since rounding breaks its ties.",
        ["graph", "vertices", "edges", "igraph, s", "mpigraph, s", "times faster", "modularity", "igraph's"],
        [_row(name, peer) for name, peer in graphs.items()],
    )
    name, graph = networks.loaded(bench, networks.POWER)
    bench.table(
        "Removing the top vertex again and again",
        f"Each of {_STEPS} steps finds the betweenness and removes the highest vertex. Both programs "
        "remove the same ones, in turn, on one thread. A step's time is the median of three runs.",
        ["graph", "igraph, s", "mpigraph, s", "times faster", "the same, at our worst step", "that step"],
        [[name, *_attack(graph)]],
    )


def _planted(vertices: int) -> Any:
    random.seed(1)
    size = vertices // 6
    chances = np.where(np.eye(6), _INSIDE / (size - 1), _OUTSIDE / (5 * size))
    return igraph.Graph.SBM(chances.tolist(), [size] * 6)


def _row(name: str, peer: Any) -> list[Any]:
    ours = first_call(mpigraph.girvan_newman, Graph.from_igraph(peer), threads=1)
    (slow, quick), (dendrogram, found) = interleaved([peer.community_edge_betweenness, ours], rounds=7)
    require(np.isclose(peer.modularity(found.membership.tolist()), found.modularity), name)
    seconds = [float(np.median(it)) for it in (slow, quick)]
    return [
        name,
        peer.vcount(),
        peer.ecount(),
        *seconds,
        ratio(slow, quick),
        found.modularity,
        dendrogram.as_clustering().modularity,
    ]


def _attack(whole: Graph) -> list[Any]:
    betweenness, seconds = partial(mpigraph.betweenness, threads=1), np.zeros((3, _STEPS, 2))
    for times in seconds:
        graph, peer = whole, networks.as_igraph(whole)
        for step in range(_STEPS):
            started = perf_counter()
            scores = betweenness(graph)
            top = int(scores.argmax())
            graph = graph.without([graph.labels[top]])
            between = perf_counter()
            expected = peer.betweenness()
            peer.delete_vertices(top)
            times[step] = perf_counter() - between, between - started
            require(np.allclose(scores, expected, rtol=1e-9), "the loop")
    slow, quick = np.median(seconds, axis=0).T
    return [
        slow.sum(),
        quick.sum(),
        slow.sum() / quick.sum(),
        (slow / quick).min(),
        int((slow / quick).argmin()) + 1,
    ]
