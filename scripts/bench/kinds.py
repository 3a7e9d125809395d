"""Everyday jobs: many kinds and sizes of graph, the worst ratios first."""

import random
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import igraph
import numpy as np

import mpigraph
from mpigraph.cli.job import counted
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, fresh, ratio, require

SIZES = (30, 100, 300, 1000, 3000, 30_000)
_MOST_FOR_ALL_SOURCES, _SOURCES = 3000, 300
_MOST_DENSE = 1000
_SHOWN = 25
_LONG_ENOUGH = 0.01  # seconds of calls in a row
KINDS: dict[str, Callable[[int], Any]] = {
    "tree": lambda n: igraph.Graph.Tree_Game(n),
    "citation graph": lambda n: igraph.Graph.Barabasi(n, 4),
    "fragments of 10": lambda n: igraph.disjoint_union(
        [igraph.Graph.Erdos_Renyi(10, m=15) for _ in range(n // 10)]
    ),
    "bipartite": lambda n: igraph.Graph.Random_Bipartite(n // 2, n // 2, m=3 * n),
    "dense": lambda n: igraph.Graph.Erdos_Renyi(n, 0.3),
    "grid": lambda n: igraph.Graph.Lattice([round(n**0.5)] * 2, circular=False),
    "small world": lambda n: igraph.Graph.Watts_Strogatz(1, n, 3, 0.1),
    "random, degree 6": lambda n: igraph.Graph.Erdos_Renyi(n, m=3 * n),
}
_ONE_WAY = ("tree", "citation graph", "bipartite")  # as directed graphs these are acyclic


def run(bench: Bench) -> None:
    random.seed(1)
    with warnings.catch_warnings(action="ignore"):
        _named_jobs(bench)
        _options(bench)
        rows = sorted(_all_kinds(), key=lambda row: row[-1])
    header = ["kind", "vertices", "arcs", "lengths", "measure", "igraph, ms", "times faster"]
    large, tiny = ([row for row in rows if (row[1] >= 100) == is_large] for is_large in (True, False))
    bench.table(
        "The worst ratios, from 100 vertices up",
        f"Of {len(large)} jobs on {len(KINDS)} kinds of graph, {sum(row[-1] < 1 for row in large)} are "
        f"below 1, and the median is {np.median([row[-1] for row in large]):.1f}. Each is a graph's first "
        f"call on one thread, and the median of three rounds, or one from {_MOST_FOR_ALL_SOURCES:,} vertices "
        f"on. Above that size, both programs find betweenness from the same {_SOURCES} sources. Dense graphs "
        f"stop at {_MOST_DENSE:,} vertices.",
        header,
        large[:_SHOWN],
    )
    bench.table("The worst at 30 vertices", "Here a call's fixed cost is most of the time.", header, tiny[:5])


def _seconds(call: Callable[[Any], Any], graph: Any) -> float:
    """Of one call, each on a copy that has seen none."""
    calls = 1
    while True:
        copies = [fresh(graph) for _ in range(calls)]
        started = time.perf_counter()
        for copy in copies:
            call(copy)
        if (spent := time.perf_counter() - started) > _LONG_ENOUGH:
            return spent / calls
        calls *= 4


def _in_turn(theirs: Callable[[], Any], ours: Callable[[Any], Any], graph: Any, rounds: int) -> Any:
    return np.array([[_seconds(lambda _: theirs(), None), _seconds(ours, graph)] for _ in range(rounds)]).T


def _all_kinds() -> Iterator[list[Any]]:
    for (kind, make), n, directed, weighted in product(KINDS.items(), SIZES, (False, True), (False, True)):
        if kind == "dense" and n > _MOST_DENSE:
            continue
        generator, edges = np.random.default_rng(n), np.array(make(n).get_edgelist())[:, ::-1]
        if directed and kind not in _ONE_WAY:
            edges = np.r_[edges, edges[:, ::-1]][generator.random(2 * len(edges)) < 0.75]
        graph = Graph.from_edges(
            edges, 0.1 + generator.random(len(edges)) if weighted else None, directed=directed
        )
        peer, name = networks.as_igraph(graph), "weight" if weighted else None
        peer.es["weight"] = (
            np.ones(graph.num_edges).tolist() if graph.weights is None else graph.weights.tolist()
        )
        places = generator.permutation(len(graph))[:_SOURCES] if n > _MOST_FOR_ALL_SOURCES else None
        sources: Any = {} if places is None else {"sources": graph.labels[places]}
        jobs: dict[str, Any] = {
            "betweenness": (
                partial(peer.betweenness, weights=name, sources=None if places is None else places.tolist()),
                partial(mpigraph.betweenness, weighted=weighted, threads=1, **sources),
            )
        }
        if places is None:
            closeness = partial(mpigraph.distance_stats, weighted=weighted, threads=1)
            jobs["closeness"] = partial(peer.closeness, mode="in", weights=name), closeness
        for measure, (theirs, ours) in jobs.items():
            require(
                np.allclose(_as_igraphs(ours(graph)), theirs(), equal_nan=True), f"{measure}, {kind}, {n}"
            )
            slow, quick = _in_turn(theirs, ours, graph, 3 if n < _MOST_FOR_ALL_SOURCES else 1)
            described = [
                kind,
                len(graph),
                "directed" if directed else "undirected",
                "doubles" if weighted else "hops",
            ]
            yield [*described, measure, 1000 * float(np.median(slow)), float(np.median(slow / quick))]


def _as_igraphs(result: Any) -> Any:
    return result.reach / result.farness if isinstance(result, mpigraph.DistanceStats) else result


def _named_jobs(bench: Bench) -> None:
    rows = []

    def add(name: str, graph: Any, ours: Callable[[Any], Any], theirs: Callable[[], Any]) -> None:
        require(np.allclose(_as_igraphs(ours(graph)), theirs(), equal_nan=True), name)
        slow, quick = _in_turn(theirs, ours, graph, 7)
        rows.append([name, 1000 * float(np.median(slow)), 1000 * float(np.median(quick)), ratio(slow, quick)])

    peers = {"karate club": igraph.Graph.Famous("Zachary")}
    peers |= {f"random, degree 6, {n:,} vertices": KINDS["random, degree 6"](n) for n in (100, 400, 1000)}
    for name, peer in peers.items():
        add(name, Graph.from_igraph(peer), mpigraph.betweenness, peer.betweenness)
    for name, peer in list(peers.items())[1:3]:
        add(f"closeness, {name}", Graph.from_igraph(peer), mpigraph.distance_stats, peer.closeness)
    cells = np.triu(np.random.default_rng(1).random((100, 100)), 1)
    matrix = np.where(cells > 0.7, (cells - 0.7) / 0.3, 0)
    matrix += matrix.T
    add(
        "a connectome of 100 vertices, 30% dense, from its matrix",
        matrix,
        lambda it: mpigraph.betweenness(Graph.from_numpy(it, directed=False), weighted=True),
        lambda: igraph.Graph.Weighted_Adjacency(matrix, "undirected").betweenness(weights="weight"),
    )
    alone = partial(mpigraph.betweenness, threads=1)
    for name, peer in (
        ("citation graph of 20,000", igraph.Graph.Barabasi(20_000, 4, directed=True)),
        ("1,000 components of 10", KINDS["fragments of 10"](10_000)),
    ):
        add(name, Graph.from_igraph(peer), alone, peer.betweenness)
    name, graph = networks.loaded(bench, networks.POWER)
    add(
        f"{name}, cutoff 2",
        graph,
        partial(alone, cutoff=2),
        partial(networks.as_igraph(graph).betweenness, cutoff=2),
    )
    name, graph = networks.loaded(bench, networks.ENRON)
    peer, places = networks.as_igraph(graph), np.random.default_rng(1).permutation(len(graph))[:20]
    for count in (1, 10):
        theirs = partial(peer.betweenness, sources=places[:count].tolist())
        add(
            f"{name}, from {counted(count, 'source')}",
            graph,
            partial(alone, sources=graph.labels[places[:count]]),
            theirs,
        )
    pairs = places.reshape(-1, 2)
    add(
        f"{name}, 10 paths between two vertices",
        graph,
        lambda it: [
            len(getattr(mpigraph.shortest_path(it, *ends), "vertices", ()))
            for ends in it.labels[pairs].tolist()
        ],
        lambda: [len(peer.get_shortest_path(*ends)) for ends in pairs.tolist()],
    )
    bench.table(
        "Small and light jobs",
        "Betweenness unless another measure is named. Every call is a graph's first, and runs on one core. "
        "A ratio is the median of seven rounds in turn, with its range.",
        ["job", "igraph, ms", "mpigraph, ms", "times faster"],
        rows,
    )


def _options(bench: Bench) -> None:
    rows, plain = [], partial(mpigraph.betweenness, threads=1)

    def add(
        name: str, with_it: Callable[[Any], Any], graph: Graph, without: Callable[[Any], Any], base: Graph
    ) -> None:
        slow, quick = np.array([[_seconds(with_it, graph), _seconds(without, base)] for _ in range(5)]).T
        rows.append([name, ratio(slow, quick)])

    for network in (networks.FACEBOOK, networks.WIKI, networks.HEPTH):
        name, graph = networks.loaded(bench, network)
        add(f"edge scores on {name}", partial(mpigraph.edge_betweenness, threads=1), graph, plain, graph)
    name, graph = networks.loaded(bench, networks.POWER)
    add(f"`epsilon=0.01` on {name}", partial(plain, epsilon=0.01, seed=1), graph, plain, graph)
    for network in (networks.ROME, networks.CHICAGO):
        name, graph = networks.loaded(bench, network)
        doubles = (np.asarray(graph.weights) + 0.01) * (
            1 + np.random.default_rng(1).random(graph.num_edges) / 99
        )
        base, zeroed = (
            Graph.from_edges(graph.edges, it, directed=graph.directed)
            for it in (doubles, doubles * (np.arange(len(doubles)) != len(doubles) // 2))
        )
        add(
            f"one zero among doubles on {name}",
            partial(plain, allow_zero=True),
            zeroed,
            partial(plain, weighted=True),
            base,
        )
    bench.table(
        "What an option costs",
        "Beside the plain job; the median of five rounds.",
        ["option", "times as long"],
        rows,
    )
