"""Single-source shortest paths."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

import mpigraph
from mpigraph.core.csr import Array
from mpigraph.graph import Graph, arrays_of
from scripts.bench import networks
from scripts.bench.harness import Bench, interleaved, medians_and_ratio, ratio, require
from scripts.launch import run as run_command

GENERATED = {
    "R-MAT scale 20": ["rmat", "--size", 2**20, "--edges", 2**23],
    "preferential, a million vertices": ["preferential", "--size", 10**6, "--degree", 8],
    "1000×1000 grid": ["grid", "--rows", 1000],
}
REAL = {
    "p2p-Gnutella30.txt.gz": True,
    "sx-mathoverflow.txt.gz": True,
    "email-Enron.txt.gz": True,
    "musae_git_edges.csv": False,
    "loc-brightkite_edges.txt.gz": True,
}
_REPEATS = 5


def run(bench: Bench) -> None:
    _large_graphs(bench)
    _deep_graphs(bench)
    _awkward_graphs(bench)
    _real_graphs(bench)


def _matrix(graph: Graph, unweighted: bool = False) -> Any:
    csr = arrays_of(graph).csr
    weights = np.ones(len(csr.heads)) if csr.weights is None or unweighted else csr.weights.astype(float)
    return sparse.csr_matrix((weights, csr.heads, csr.offsets.astype(np.int32)), (csr.num_vertices,) * 2)


def _against_scipy(graph: Graph, source: int, name: str) -> tuple[list[Any], Array]:
    """The table's cells, and the distances."""
    theirs = partial(sparse.csgraph.dijkstra, _matrix(graph), directed=True, indices=source)
    ours = partial(mpigraph.shortest_paths, graph, graph.labels[source])
    seconds, (expected, tree) = interleaved([theirs, ours], _REPEATS)
    require(np.array_equal(tree.distances, expected), name)
    return medians_and_ratio(*seconds), expected


def _checked(bench: Bench, path: Path, flags: list[Any], ranks: int, expected: Array | None) -> Any:
    output = bench.scratch / "out.txt"
    report = bench.report("sssp", path, output, *flags, ranks=ranks)
    if expected is not None:
        require(np.array_equal(np.loadtxt(output, usecols=1), expected), f"{path.name} on {ranks} ranks")
    return report


def _large_graphs(bench: Bench) -> None:
    serial, parallel, memory = [], [], []
    path = bench.scratch / "graph.mpg"
    run_command("generate", "grid", path, "--rows", 4)
    idle = {ranks: max(_checked(bench, path, [], ranks, None)["peak_rss_mb"]) for ranks in (1, 4)}
    for name, (kind, *sizes) in GENERATED.items():
        run_command("generate", str(kind), path, *sizes, "--weights", 1, 255, "--seed", 1, timeout=600)
        graph = mpigraph.read(path)
        source = int(arrays_of(graph).csr.degrees().argmax()) if kind != "grid" else 0
        cells, expected = _against_scipy(graph, source, name)
        serial.append([name, graph.num_edges, *cells])

        flags = ["--source", graph.labels[source]]
        reports: dict[int, list[Any]] = {1: [], 2: [], 4: []}
        for ranks in [1, 2] * _REPEATS + [4]:
            reports[ranks].append(_checked(bench, path, flags, ranks, None if reports[ranks] else expected))
        one, two = (np.array([it["seconds"]["compute"] for it in reports[ranks]]) for ranks in (1, 2))
        traffic = reports[2][0]["result"]
        parallel.append([name, *medians_and_ratio(one, two), traffic["rounds"], traffic["bytes_sent"]])
        held = [max(reports[ranks][0]["result"]["graph_bytes"]) / 2**20 for ranks in (1, 4)]
        peak = [max(reports[ranks][0]["peak_rss_mb"]) - idle[ranks] for ranks in (1, 4)]
        memory.append([name, *held, f"{held[1] / held[0]:.0%}", *peak, f"{peak[1] / peak[0]:.0%}"])
    bench.table(
        "One rank against SciPy",
        "The graphs are undirected, with weights from 1 to 255, and the source is the largest hub or a "
        f"corner. The figures are medians of {_REPEATS} runs in turn. SciPy's `dijkstra` gets a symmetric "
        "float64 matrix with `directed=True`, and is spared the parents, which ours finds.",
        ["graph", "edges", "SciPy, s", "mpigraph, s", "times faster"],
        serial,
    )
    bench.table(
        "Two ranks against one",
        "The command reads a `.mpg` file, and its `compute` time includes gathering the result. The figures "
        f"are medians of {_REPEATS} runs in turn. In a *round*, the ranks exchange the distances that they "
        "found for each other's vertices.",
        ["graph", "1 rank, s", "2 ranks, s", "times faster", "rounds", "bytes sent"],
        parallel,
    )
    bench.table(
        "Memory of the largest rank, from `.mpg`",
        "Graph memory is a rank's offsets, heads and weights. The peak is resident memory above that of the "
        "same job on 16 vertices, so it adds the per-vertex arrays, the labels and writing. All in MB.",
        ["graph", "graph, 1 rank", "4 ranks", "share", "peak, 1 rank", "4 ranks", "share"],
        memory,
    )


def _deep_graphs(bench: Bench) -> None:
    paths = dict(networks.stored(bench, it) for it in (networks.COQUIMBO, networks.SYDNEY))
    random = np.random.default_rng(1)
    cells = np.random.default_rng(2).permutation(600 * 600).reshape(600, 600)
    grid = np.vstack([np.column_stack([side[:-1].ravel(), side[1:].ravel()]) for side in (cells, cells.T)])
    shuffled = {
        "600×600 grid, shuffled": Graph.from_edges(grid, random.integers(1, 256, len(grid)), directed=False),
        "generated roads, 4 million vertices, shuffled": networks.road_like(4_000_000),
    }
    for name, graph in shuffled.items():
        mpigraph.write(graph, paths.setdefault(name, bench.scratch / f"{len(graph)}.mpg"))
    rows = []
    for name, path in paths.items():
        expected = mpigraph.shortest_paths(mpigraph.read(path)).distances
        reports = [
            _checked(bench, path, [], ranks, None if turn else expected)
            for turn in range(7)
            for ranks in (1, 2)
        ]
        seconds = np.array([sum(it["seconds"].values()) - it["seconds"]["write"] for it in reports])
        one, two = seconds.reshape(-1, 2).T
        rows.append([name, float(np.median(one)), ratio(two, one), reports[1]["result"]["rounds"]])
    bench.table(
        "Deep graphs on two ranks",
        "A *deep* graph has long shortest paths. The time is for reading a `.mpg` file, dividing it and "
        "searching, but not for writing, and is the median of 7 runs in turn. With no rounds, the job was "
        "too small to spread. The last file stores its [cells](../sssp.md#ranks-and-memory).",
        ["graph", "1 rank, s", "time of 2 ranks / time of 1", "rounds"],
        rows,
    )


def _awkward_graphs(bench: Bench) -> None:
    rng = np.random.default_rng(1)
    cells = np.arange(500 * 500).reshape(500, 500)
    grid = np.vstack([np.column_stack([side[:-1].ravel(), side[1:].ravel()]) for side in (cells, cells.T)])
    chain = np.column_stack([np.arange(10**6 - 1), np.arange(1, 10**6)])
    weights = rng.integers(1, 256, len(grid))
    graphs = {
        "500×500 grid, weights 1e-12 to 1e12": (grid, 10 ** rng.uniform(-12, 12, len(grid))),
        "500×500 grid, 60% zero weights": (grid, weights * (rng.random(len(grid)) < 0.4)),
        "path of 1,000,000": (chain, rng.integers(1, 256, len(chain))),
        "path of 20,000, numbered at random": (rng.permutation(20000)[chain[:19999]], weights[:19999]),
    }
    rows = []
    for name, (edges, lengths) in graphs.items():
        graph, path = Graph.from_edges(edges, lengths, directed=False), bench.scratch / "graph.mpg"
        timings, expected = _against_scipy(graph, 0, name)
        mpigraph.write(graph, path)
        report = _checked(bench, path, [], 2, expected)
        rows.append([name, *timings, report["seconds"]["compute"]])
    bench.table(
        "Awkward weights and deep graphs",
        "These are timed against SciPy as in the first table, from vertex 0. The last column is one run of "
        "the command, which leaves graphs of this size to rank 0.",
        ["graph", "SciPy, s", "mpigraph, s", "times faster", "on 2 ranks, s"],
        rows,
    )


def _real_graphs(bench: Bench) -> None:
    rows = []
    for name, directed in REAL.items():
        if path := bench.real_file(name):
            graph = mpigraph.read(path, directed=directed)
            expected = sparse.csgraph.dijkstra(_matrix(graph, unweighted=True), indices=0)
            flags = ["--unweighted", "--directed" if directed else "--undirected"]
            peaks = [
                max(_checked(bench, path, flags, ranks, expected)["peak_rss_mb"]) for ranks in (1, 2, 3, 8)
            ]
            rows.append([name, graph.num_vertices, *peaks])
    if rows:
        bench.table(
            "Real graphs",
            "The table has the peak resident memory of the largest rank in MB, with the text file as input. "
            "Every run's distances equal SciPy's.",
            ["graph", "vertices", "1 rank", "2 ranks", "3 ranks", "8 ranks"],
            rows,
        )
