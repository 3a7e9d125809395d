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
from mpigraph.core.random.sampler import edge_count
from scripts.bench.harness import Bench, interleaved, medians_and_ratio, ratio, require
from scripts.launch import finish, start

# Size, density, our runs, igraph's runs.
SPEED = [(50, 0.2, 40000, 1000), (1000, 0.01, 20, 4)]
# By density, from 6,000 SciPy runs: mean distance, its standard error, mean vertices and variance.
KNOWN = {0.2: (6.975, 0.005, 3.623, 0.155), 0.4: (4.698, 0.003, 3.289, 0.045)}
_RUNS_EACH = 150000


def run(bench: Bench) -> None:
    _known_figures(bench)
    _against_igraph(bench)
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


def _igraph_loop(size: int, edges: int, runs: int) -> Array:
    random.seed(1)
    rng, means = np.random.default_rng(1), []
    for _ in range(runs):
        graph = igraph.Graph.Erdos_Renyi(n=size, m=edges)
        distances = np.array(graph.distances(weights=rng.uniform(1, 10, edges).tolist()))
        connected = np.isfinite(distances)
        means.append(distances.sum(where=connected) / (np.count_nonzero(connected) - size))
    return np.array(means)


def _against_igraph(bench: Bench) -> None:
    rows = []
    for size, density, runs, peer_runs in SPEED:
        simulate = partial(mpigraph.simulate_paths, size, density, runs=runs, seed=1, threads=1)
        loop = partial(_igraph_loop, size, edge_count(size, density), peer_runs)
        (ours, theirs), ((row,), means) = interleaved([simulate, loop])
        error = math.sqrt(row.variance * (1 / runs + 1 / peer_runs))
        require(abs(means.mean() - row.mean_distance) < 4 * error, f"size {size}")
        rates = [float(np.median(peer_runs / theirs)), float(np.median(runs / ours))]
        rows.append([size, density, *rates, ratio(theirs / peer_runs, ours / runs)])
    bench.table(
        "One core against igraph",
        "The figures are runs a second, and medians of five rounds in turn. igraph loops over `Erdos_Renyi` "
        "and `distances`, and does not count the vertices on the paths.",
        ["size", "density", "igraph", "mpigraph", "times faster"],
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
