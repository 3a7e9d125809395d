"""Monte-Carlo estimates."""

import json
import math
import random
from functools import partial
from typing import Any

import igraph
import numpy as np

import mpigraph
from mpigraph.core.csr import Array
from mpigraph.core.graph_arrays import GraphArrays
from mpigraph.core.random.rewiring import SWAPS_AN_EDGE, rewired, steps_to_mix
from mpigraph.core.random.sampler import edge_count
from mpigraph.graph import Graph, arrays_of, graph_of
from mpigraph.montecarlo.clustering import mean_clustering
from scripts.bench import networks
from scripts.bench.harness import Bench, interleaved, medians_and_ratio, ratio, require
from scripts.launch import finish, start

# Size, density, weights, our runs, igraph's runs.
SPEED = [
    (50, 0.2, (1, 10), 40000, 1000),
    (1000, 0.01, (1, 10), 20, 4),
    (1000, 0.01, (1, 1), 200, 10),
    (1000, 0.2, (1, 1), 50, 2),
]
# By density, from 6,000 SciPy runs: mean distance, its standard error, mean vertices and variance.
KNOWN = {0.2: (6.975, 0.005, 3.623, 0.155), 0.4: (4.698, 0.003, 3.289, 0.045)}
_RUNS_EACH = 150000


def run(bench: Bench) -> None:
    _known_figures(bench)
    _against_igraph(bench)
    _like_a_graph(bench)
    _mixing(bench)
    _two_ranks(bench)


def _known_figures(bench: Bench) -> None:
    rows = []
    for row in mpigraph.simulate_paths(50, KNOWN, runs=100000, seed=1):
        distance, error, vertices, variance = KNOWN[row.density]
        require(abs(row.mean_distance - distance) < 3 * math.hypot(error, row.standard_error), "distance")
        require(abs(row.mean_vertices - vertices) < 0.006, "vertices")
        require(abs(row.variance / variance - 1) < 0.07, "variance")
        ours = (
            f"{row.mean_distance:.4f} ± {row.standard_error:.4f}",
            f"{row.mean_vertices:.4f}",
            f"{row.variance:.4f}",
        )
        theirs = f"{distance} ± {error}", str(vertices), str(variance)
        rows.append([row.density, *(cell for pair in zip(ours, theirs, strict=True) for cell in pair)])
    bench.table(
        "Size 50, weights 1 to 10",
        "100,000 runs with seed 1, beside 6,000 runs with SciPy. After ± stands the standard error.",
        ["density", "mean distance", "SciPy", "mean vertices", "SciPy", "variance", "SciPy"],
        rows,
    )


def _igraph_loop(size: int, edges: int, weights: tuple[int, int], runs: int) -> Array:
    random.seed(1)
    rng, means = np.random.default_rng(1), []
    for _ in range(runs):
        graph = igraph.Graph.Erdos_Renyi(n=size, m=edges)
        lengths = None if weights == (1, 1) else rng.uniform(*weights, edges).tolist()
        means.append(graph.average_path_length(weights=lengths))
    return np.array(means)


def _against_igraph(bench: Bench) -> None:
    rows = []
    for size, density, weights, runs, peer_runs in SPEED:
        simulate = partial(
            mpigraph.simulate_paths, size, density, runs=runs, weights=weights, seed=1, threads=1
        )
        loop = partial(_igraph_loop, size, edge_count(size, density), weights, peer_runs)
        (ours, theirs), ((row,), means) = interleaved([simulate, loop])
        error = math.sqrt(row.variance * (1 / runs + 1 / peer_runs))
        require(abs(means.mean() - row.mean_distance) < 4 * error + 1e-9, f"size {size}")
        rates = [float(np.median(peer_runs / theirs)), float(np.median(runs / ours))]
        rows.append(
            [size, density, "{} to {}".format(*weights), *rates, ratio(theirs / peer_runs, ours / runs)]
        )
    bench.table(
        "One core against igraph",
        "The figures are runs a second, and medians of five rounds in turn. igraph loops over `Erdos_Renyi` "
        "and `average_path_length`, and does not count the vertices on the paths.",
        ["size", "density", "weights", "igraph", "mpigraph", "times faster"],
        rows,
    )


def _connectome(bench: Bench) -> tuple[str, Graph]:
    name, graph = networks.loaded(bench, networks.CONNECTOME)
    part = graph.subgraph(graph.labels[:100])
    is_strong = np.asarray(part.weights) <= np.quantile(np.asarray(part.weights), 0.2)
    strong = Graph.from_edges(part.edges[is_strong], np.asarray(part.weights)[is_strong], directed=False)
    return f"{name}: 100 regions, the strongest fifth", strong


def _igraph_rewiring(graph: Graph, steps: int, runs: int) -> Array:
    """One pass gives both the mean distance and the efficiency."""
    random.seed(1)
    original, pairs, values = networks.as_igraph(graph), len(graph) * (len(graph) - 1), list[Any]()
    for _ in range(runs):
        peer = original.copy()
        peer.rewire(steps)
        if graph.weighted:
            distances = np.array(
                peer.distances(
                    weights=np.random.default_rng(len(values)).permutation(np.asarray(graph.weights)).tolist()
                )
            )
            lengths = distances[np.isfinite(distances) & (distances > 0)]
            counts = np.ones(len(lengths))
        else:
            lengths, _, counts = np.array(list(peer.path_length_hist().bins())).T
            counts *= 2
        efficiency = (counts / lengths).sum() / pairs
        values.append(
            [counts @ lengths / counts.sum(), efficiency, peer.transitivity_avglocal_undirected("zero")]
        )
    return np.array(values)


def _like_a_graph(bench: Bench) -> None:
    rows = []
    real = [(*networks.loaded(bench, it), 20, 2) for it in (networks.HEPTH, networks.FACEBOOK)]
    for name, graph, runs, peer_runs in [*real, (*_connectome(bench), 1000, 100)]:
        steps = steps_to_mix(arrays_of(graph).csr, False)
        ours = partial(
            mpigraph.compare_with_random, graph, runs=runs, seed=1, weighted=graph.weighted, threads=1
        )
        seconds, (theirs, found) = interleaved([partial(_igraph_rewiring, graph, steps, peer_runs), ours])
        errors = np.array([*found.spreads.values()]) * math.sqrt(1 / runs + 1 / peer_runs)
        gap = float(np.max(abs(theirs.mean(axis=0) - [*found.means.values()]) / errors))
        require(gap < 4, f"{name}: the means lie {gap:.1f} errors apart")
        rows.append(
            [name, steps, *medians_and_ratio(1e3 * seconds[0] / peer_runs, 1e3 * seconds[1] / runs), gap]
        )
    bench.table(
        "Against the same degrees",
        "One core each, in turn. igraph loops over `rewire` with as many steps, `path_length_hist` (with "
        "weights, `distances`) and `transitivity_avglocal_undirected`. Our time includes the observed "
        "values. The last column is the largest gap between the two programs' means of a measure, in "
        "standard errors.",
        ["graph", "steps", "igraph, ms a run", "mpigraph, ms a run", "times faster", "gap"],
        rows,
    )


def _mixing(bench: Bench) -> None:
    swaps, rows = (0.5, 1, 2, 5, SWAPS_AN_EDGE, 40), []
    for network in (networks.HEPTH, networks.FACEBOOK, networks.WIKI, networks.POWER):
        name, graph = networks.loaded(bench, network)
        csr, directed = arrays_of(graph).csr, graph.directed
        steps, cells = steps_to_mix(csr, directed), []
        for each in swaps:
            runs = [rewired(csr, directed, int(steps * each / SWAPS_AN_EDGE), 1, run) for run in range(20)]
            graphs = (graph_of(GraphArrays(graph.labels, it, directed)) for it in runs)
            efficiency = [mpigraph.distance_stats(it, threads=1).efficiency for it in graphs]
            cells.append([efficiency, [mean_clustering(it, directed) for it in runs]])
        for measure, values in zip(("efficiency", "clustering"), np.swapaxes(cells, 0, 1), strict=True):
            rows.append(
                [
                    name,
                    measure,
                    *(f"{it.mean():.5g} ± {it.std(ddof=1) / len(it) ** 0.5:.1g}" for it in values),
                ]
            )
    bench.table(
        "How many steps are enough",
        "The mean of 20 runs and its standard error, by the swaps that succeed for each edge. "
        f"A run makes {SWAPS_AN_EDGE}.",
        ["graph", "measure", *map(str, swaps)],
        rows,
    )


def _two_ranks(bench: Bench) -> None:
    def launch(name: str, runs: int, ranks: int) -> Any:
        flags = ["--runs", runs, "--seed", 1, "--threads", 1, "--report", bench.scratch / name]
        return start(["-m", "mpigraph.montecarlo", *flags], ranks)

    def report(name: str, process: Any) -> Any:
        require(finish(process).returncode == 0, "the command failed")
        return json.loads((bench.scratch / name).read_text())

    apart, together = [], []
    for _ in range(5):
        processes = {name: launch(name, _RUNS_EACH, 0) for name in ("first", "second")}
        singles = [report(*started) for started in processes.items()]
        apart.append(sum(_RUNS_EACH / single["seconds"]["compute"] for single in singles))
        both = report("both", launch("both", 2 * _RUNS_EACH, 2))
        together.append(2 * _RUNS_EACH / both["seconds"]["compute"])
    alone = mpigraph.simulate_paths(runs=2 * _RUNS_EACH, seed=1)[0]
    require(both["result"][0]["mean_distance"] == alone.mean_distance, "two ranks")
    bench.table(
        "Two ranks against two independent processes",
        f"The figures are runs a second of `compute` time, at size 50 and density 0.2. Each core does "
        f"{_RUNS_EACH:,} runs, and the medians are of five rounds in turn.",
        ["two ranks", "two processes", "ratio"],
        [medians_and_ratio(np.array(together), np.array(apart))],
    )
