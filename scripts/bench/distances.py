"""Distances: matrices, pairs, the nearest, the diameter and local efficiency."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from scipy.sparse import csgraph

import mpigraph
from mpigraph.graph import Graph
from scripts.bench import networks
from scripts.bench.harness import Bench, best_time, first_call, interleaved, ratio, require

_METHOD = "One thread, preparation included; the median of up to seven rounds in turn, with its range."
_COLUMNS = ["peer, ms", "mpigraph, ms", "times faster"]


def run(bench: Bench) -> None:
    bench.table(
        "Against SciPy's dijkstra",
        f"{_METHOD} A virtual machine can take longer to supply a large matrix's memory than we take to fill "
        "it, so one job is also timed right after an equal call on another copy of the graph.",
        ["job", *_COLUMNS],
        _against_dijkstra(bench),
    )
    small = sorted(_small_matrices(), key=lambda row: float(row[-1].split()[0].replace(",", "")))
    bench.table(
        "Small matrices, against SciPy's best method",
        f"The worst six of {len(small)} full matrices of 100 to 400 vertices: trees, and random graphs from "
        "sparse to complete, directed or not, by hops or by doubles. The peer is the faster of `dijkstra` "
        "and `floyd_warshall`.",
        ["graph", *_COLUMNS],
        small[:6],
    )
    bench.table(
        "The diameter, against NetworKit's exact method",
        "NetworKit takes no directed graph. Those are compared with our own search of all pairs.",
        ["graph", *_COLUMNS],
        [
            _diameter(bench, network)
            for network in (
                networks.ENRON,
                networks.BRIGHTKITE,
                networks.POWER,
                networks.WIKI,
                networks.CHICAGO,
            )
        ],
    )
    bench.table(
        "Local efficiency, against a loop over igraph's subgraphs",
        "Random graphs of 200 vertices. The loop sums each neighbourhood's `distances` in NumPy.",
        ["graph", *_COLUMNS],
        [_efficiency(share, weighted) for share in (0.03, 0.1, 0.3, 0.9) for weighted in (False, True)],
    )
    bench.table(
        "A matrix on disk",
        "All pairs of 25,000 vertices, written to .npy by two ranks. Ten rows are compared with SciPy's.",
        ["graph", "GB", "s", "peak MB of rank 0", "of rank 1"],
        [_on_disk(bench, *it) for it in [("generated roads", True), ("generated roads, by hops", False)]],
    )


def _compared(
    name: str, theirs: Callable[[], Any], ours: Callable[[], Any], twice: bool = False
) -> list[Any]:
    """If each is called `twice`, its second call counts, and finds the memory that its first has freed."""
    tasks = (
        [lambda it=it: it()[::100].copy() for it in (theirs, theirs, ours, ours)] if twice else [theirs, ours]
    )
    seconds, results = interleaved(tasks, rounds=7)
    slow, quick, expected, found = seconds[int(twice)], seconds[-1], results[0], results[-1]
    require(np.allclose(found, expected, rtol=1e-12, atol=0), name)
    return [name, *(1000 * float(np.median(it)) for it in (slow, quick)), ratio(slow, quick)]


def _against_dijkstra(bench: Bench) -> list[list[Any]]:
    name, roads = networks.loaded(bench, networks.CHICAGO)
    social_name, social = networks.loaded(bench, networks.FACEBOOK)
    matrix, labels, random = roads.to_scipy().astype(float), roads.labels, np.random.default_rng(1)
    sources, targets = random.permutation(len(roads))[:2000], random.permutation(len(roads))[:2000]
    on_roads = partial(first_call, graph=roads, weighted=True, threads=1)

    def table(size: int) -> list[Any]:
        return _compared(
            f"{name}, {size:,} by {size:,}",
            lambda: csgraph.dijkstra(matrix, indices=sources[:size])[:, targets[:size]],
            on_roads(
                mpigraph.distance_matrix, sources=labels[sources[:size]], targets=labels[targets[:size]]
            ),
        )

    social_matrix = social.to_scipy().astype(float)
    by_hops = (
        partial(csgraph.dijkstra, social_matrix, unweighted=True),
        first_call(mpigraph.distance_matrix, social, threads=1),
    )
    pairs = on_roads(mpigraph.pair_distances, sources=labels[sources], targets=labels[targets])
    nearest, turned = on_roads(mpigraph.nearest, targets=labels[targets[:200]]), matrix.T.tocsr()
    return [
        table(2000),
        table(200),
        _compared(f"{social_name}, all pairs by hops", *by_hops),
        _compared("the same, as a second call", *by_hops, twice=True),
        _compared(
            f"{name}, 2,000 pairs",
            lambda: csgraph.dijkstra(matrix, indices=sources)[np.arange(2000), targets],
            pairs,
        ),
        _compared(
            f"{name}, the nearest of 200",
            partial(csgraph.dijkstra, turned, indices=targets[:200], min_only=True),
            lambda: nearest().distances[:, 0],
        ),
        _compared(
            f"{name}, the 5 nearest of 200",
            lambda: np.sort(csgraph.dijkstra(turned, indices=targets[:200]).T)[:, :5],
            lambda: nearest(k=5).distances,
        ),
    ]


def _random_graph(size: int, share: float, directed: bool, weighted: bool) -> Graph:
    """A share of 0 makes a tree."""
    random = np.random.default_rng(size)
    is_edge = random.random((size, size)) < share
    if not share:
        is_edge[(random.random(size - 1) * np.arange(1, size)).astype(int), np.arange(1, size)] = True
    cells = is_edge * random.random((size, size))
    return Graph.from_numpy(cells if directed else np.triu(cells), directed=directed, weighted=weighted)


def _small_matrices() -> list[list[Any]]:
    rows = []
    sizes, shares, either = (100, 200, 400), (0, 0.01, 0.05, 0.3, 1), (False, True)
    for size, share, directed, weighted in product(sizes, shares, either, either):
        graph = _random_graph(size, share, directed, weighted)
        matrix = graph.to_scipy().astype(float)
        peers = [
            partial(it, matrix, unweighted=not weighted) for it in (csgraph.dijkstra, csgraph.floyd_warshall)
        ]
        kind = f"{share:.0%} dense" if share else "a tree"
        name = f"{size}, {kind}, {'un' * (not directed)}directed, {'doubles' if weighted else 'hops'}"
        ours = first_call(mpigraph.distance_matrix, graph, weighted=weighted, threads=1)
        rows.append(_compared(name, min(peers, key=lambda it: best_time(it)[0]), ours))
    return rows


def _diameter(bench: Bench, network: networks.Network) -> list[Any]:
    from networkit import distance

    name, graph = networks.loaded(bench, network)
    options = {"weighted": graph.weighted, "threads": 1}
    ours = first_call(mpigraph.diameter, graph, **options)
    if graph.directed:
        all_pairs = first_call(mpigraph.distance_stats, graph, **options)
        return _compared(f"{name}, directed", lambda: all_pairs().diameter, ours)
    peer = networks.as_networkit(graph)
    return _compared(
        name, lambda: distance.Diameter(peer, distance.DiameterAlgo.EXACT).run().getDiameter()[0], ours
    )


def _efficiency(share: float, weighted: bool) -> list[Any]:
    graph = _random_graph(200, share, False, weighted)
    peer, weights = graph.to_igraph(), "weight" if weighted else None
    del peer.vs["name"]

    def loop() -> list[float]:
        found = []
        for neighbours in peer.get_adjlist():
            distances = np.array(peer.subgraph(neighbours).distances(weights=weights), float)
            found.append((1 / distances[distances > 0]).sum() / max(distances.size - len(distances), 1))
        return found

    ours = first_call(mpigraph.local_efficiency, graph, weighted=weighted, threads=1)
    return _compared(f"{share:.0%} dense, {'doubles' if weighted else 'hops'}", loop, ours)


def _on_disk(bench: Bench, name: str, weighted: bool) -> list[Any]:
    graph, source, path = networks.road_like(25_000), bench.scratch / "roads.mpg", bench.scratch / "all.npy"
    mpigraph.write(graph, source)
    report = bench.report("distances", source, path, *["--weighted"] * weighted, ranks=2)
    rows = np.arange(0, len(graph), len(graph) // 10)
    expected = csgraph.dijkstra(graph.to_scipy(), indices=rows, unweighted=not weighted)
    require(np.array_equal(np.load(path, mmap_mode="r")[rows], expected), name)
    size = path.stat().st_size / 1e9
    path.unlink()
    return [name, size, report["seconds"]["compute"], *report["peak_rss_mb"]]
