"""The hash graph, path search and matrix sums."""

import json
from collections import deque
from functools import partial
from typing import Any

import networkx
import numpy as np

import mpigraph
from mpigraph.paths.longest import TIME_LIMIT
from scripts.bench.harness import Bench, best_time, interleaved, ratio, require
from scripts.launch import finish, start

VERTICES = 1_000_000
_LOADERS = {
    "HashGraph": """
graph = HashGraph.read(sys.argv[1])
seconds, peak = time.perf_counter() - started, peak_rss_mb()
edges = graph.edges()
""",
    "NetworkX": """
gc.disable()
graph = networkx.DiGraph()
add_node, add_edge = graph.add_node, graph.add_edge
with open(sys.argv[1]) as lines:
    for line in lines:
        tail, *rest = map(int, line.split(";"))
        add_node(tail)
        for place in range(0, len(rest), 2):
            add_edge(tail, rest[place], weight=rest[place + 1])
seconds, peak = time.perf_counter() - started, peak_rss_mb()
edges = graph.edges(data="weight")
""",
}
_BEFORE = """
import gc, json, os, sys, time, networkx
from mpigraph import HashGraph
from mpigraph.cli.job import peak_rss_mb
before, started = peak_rss_mb(), time.perf_counter()
"""
_AFTER = """
print(json.dumps([seconds, peak - before, len(graph), sum(map(hash, edges))]), flush=True)
os._exit(0)
"""


def loading(bench: Bench) -> None:
    random, path = np.random.default_rng(1), bench.scratch / "adjacency.csv"
    tails = np.repeat(np.arange(VERTICES), random.integers(1, 6, VERTICES))
    ends = tails, random.integers(0, VERTICES, len(tails))
    mpigraph.write(
        mpigraph.Graph.from_edges(ends, random.integers(1, 100, len(tails))), path, format="adjacency"
    )
    ours, peer = (
        min(json.loads(finish(start(["-c", _BEFORE + code + _AFTER, path]), 900).stdout) for _ in range(runs))
        for code, runs in zip(_LOADERS.values(), (2, 1), strict=True)
    )
    require(ours[2:] == peer[2:], "the HashGraph differs from the DiGraph")
    bench.table(
        "Loading an adjacency CSV",
        f"{VERTICES:,} vertices with 1 to 5 random edges each, in a new process. NetworkX is filled line by "
        "line with the garbage collector off. Memory is the peak that loading adds.",
        ["", "HashGraph", "NetworkX DiGraph", "ratio"],
        [
            ["seconds", ours[0], peer[0], peer[0] / ours[0]],
            ["MiB", ours[1], peer[1], peer[1] / ours[1]],
        ],
    )


def _consume(search: Any, *arguments: Any) -> None:
    deque(search(*arguments), maxlen=0)


def enumerating(bench: Bench) -> None:
    grid = networkx.convert_node_labels_to_integers(networkx.grid_2d_graph(5, 6))
    networks = {
        "complete, 10 vertices": networkx.complete_graph(10),
        "grid, 5 x 6": grid,
        "acyclic, 19 vertices": networkx.DiGraph(networkx.complete_graph(19).edges()),
    }
    rows = []
    for name, network in networks.items():
        graph, ends = mpigraph.Graph.from_networkx(network), (0, len(network) - 1)
        paths = sorted(path.vertices for path in mpigraph.all_paths(graph, *ends))
        require(paths == sorted(map(tuple, networkx.all_simple_paths(network, *ends))), f"paths of {name}")
        tasks = [
            partial(_consume, mpigraph.all_paths, graph, *ends),
            partial(_consume, networkx.all_simple_paths, network, *ends),
        ]
        seconds = interleaved(tasks).seconds
        rates = np.median(len(paths) / seconds, axis=1).tolist()
        rows.append([name, len(paths), *rates, ratio(seconds[1], seconds[0])])
    bench.table(
        "All simple paths",
        "Both programs give every path from the first vertex to the last as Python objects, and ours also "
        "come with their totals. The figures are paths a second, and medians of up to five rounds in turn.",
        ["graph", "paths", "mpigraph", "NetworkX", "times faster"],
        rows,
    )


def best_right_down(matrix: Any) -> int:
    above, best = [0] * matrix.shape[1], int(matrix.max())
    for row in matrix.tolist():
        left = 0
        for column, cell in enumerate(row):
            left = above[column] = cell + max(left, above[column], 0)
        best = max(best, *above)
    return best


def summing(bench: Bench) -> None:
    matrix, path = np.random.default_rng(1).integers(-99, 100, (1000, 1000)), bench.scratch / "matrix.csv"
    np.savetxt(path, matrix, "%d", ";")
    seconds, report = best_time(lambda: bench.report("maxsum", path))
    require(report["result"]["total"] == best_right_down(matrix), "right-down")
    rows = [["right-down, 1000 x 1000, the whole command", seconds, "1 of 1"]]
    for least, most in ((-99, 99), (-30, 99), (-99, 30), (-1, 1)):
        times, proven = [], 0
        for seed in range(10):
            matrix = np.random.default_rng(seed).integers(least, most + 1, (6, 6))
            seconds, found = best_time(partial(mpigraph.max_sum, matrix, rule="orthogonal"), 1)
            turned = mpigraph.max_sum(matrix.T[::-1], rule="orthogonal")
            assert found is not None and turned is not None  # the ends are free
            require(found.total == sum(matrix[cell] for cell in set(found.cells)), "orthogonal")
            require(found.total <= turned.upper_bound and turned.total <= found.upper_bound, "turned")
            times.append(seconds)
            proven += found.proven
        name = f"orthogonal, 6 x 6, cells from {least} to {most}"
        rows.append([name, max(times), f"{proven} of 10"])
    bench.table(
        "Matrix sums",
        f"Uniform random cells and free ends. For 6 x 6, the slowest of ten, given {TIME_LIMIT:g} s each.",
        ["case", "seconds", "proven"],
        rows,
    )


def run(bench: Bench) -> None:
    loading(bench)
    enumerating(bench)
    summing(bench)
