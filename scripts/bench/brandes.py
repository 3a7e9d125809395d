"""Exact betweenness on one core."""

import os
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import mpigraph
from mpigraph.cli.plots import MAIN_COLOUR, SECOND_COLOUR, figure
from scripts.bench import networks
from scripts.bench.harness import Bench, best_time, require
from scripts.launch import finish, start

TARGETS = {
    networks.WIKI: 8,
    networks.GNUTELLA: 5,
    networks.FACEBOOK: 16,
    networks.HEPTH: 16,
    networks.ENRON: 25,
    networks.BRIGHTKITE: 25,
    networks.GITHUB: 15,
    networks.POWER: 7,
    networks.GRID: 2.5,
}
_TOO_SLOW_IN_FULL = (networks.ENRON, networks.BRIGHTKITE, networks.GITHUB)
_SAMPLE = 1000


def run(bench: Bench) -> None:
    rows = [_against_igraph(bench, network) for network in TARGETS]
    bench.table(
        "Against igraph",
        "One thread, graph in memory, reductions included; the best of up to nine runs in 4 s. Every score "
        f"is compared. Where igraph's time is marked ~, it is scaled from {_SAMPLE:,} random sources, and "
        "the scores from those sources are compared. The targets are for the real graphs; the portable "
        "path's is 2.",
        ["graph", "vertices", "edges", "igraph, s", "mpigraph, s", "times faster", "target", "portable path"],
        rows,
    )
    _chart(bench, rows)
    _other_peers(bench)
    _start_up(bench)


def _against_igraph(bench: Bench, network: networks.Network) -> list[Any]:
    name, graph = networks.loaded(bench, network)
    peer, ours = networks.as_igraph(graph), partial(mpigraph.betweenness, graph, threads=1)
    seconds, scores = best_time(ours, 9)
    if network in _TOO_SLOW_IN_FULL:
        sample = np.random.default_rng(1).choice(graph.num_vertices, _SAMPLE, replace=False)
        theirs, expected = best_time(lambda: peer.betweenness(sources=sample.tolist()), 9)
        theirs *= graph.num_vertices / _SAMPLE
        shown, compared = f"~{theirs:.0f}", ours(sources=graph.labels[sample])
    else:
        theirs, expected = best_time(peer.betweenness, 9)
        shown, compared = f"{theirs:.3g}", scores
    require(np.allclose(compared, expected, rtol=1e-9, atol=0), name)
    with patch.dict(os.environ, MPIGRAPH_SIMD="portable"):
        portable, same = best_time(ours, 9)
    require(np.array_equal(same, scores), f"{name}, portable path")
    sizes = [graph.num_vertices, graph.num_edges]
    return [name, *sizes, shown, seconds, theirs / seconds, TARGETS[network], theirs / portable]


def _chart(bench: Bench, rows: list[list[Any]]) -> None:
    with figure(bench.chart("brandes.png", "Times faster than igraph"), 8, 4.5) as drawing:
        axes, places = drawing.subplots(), np.arange(len(rows))
        for shift, column, label, colour in [
            (-0.2, 5, "vector path", MAIN_COLOUR),
            (0.2, 7, "portable path", SECOND_COLOUR),
        ]:
            bars = axes.barh(places + shift, [row[column] for row in rows], 0.4, color=colour, label=label)
            axes.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
        axes.set_yticks(places, [row[0].strip("`") for row in rows])
        axes.invert_yaxis()
        axes.set(xlabel="times faster than igraph", title="Exact betweenness on one core")
        axes.legend(frameon=False, loc="lower right")


def _other_peers(bench: Bench) -> None:
    import networkit
    import rustworkx

    name, graph = networks.loaded(bench, networks.WIKI)
    rusty, kit = rustworkx.PyDiGraph(), networks.as_networkit(graph)
    rusty.add_nodes_from(range(graph.num_vertices))
    rusty.add_edges_from_no_data(list(map(tuple, networks.numbered_edges(graph).tolist())))
    serial = {"normalized": False, "parallel_threshold": graph.num_vertices + 1}
    tools = {
        "mpigraph": lambda: mpigraph.betweenness(graph, threads=1),
        "igraph": networks.as_igraph(graph).betweenness,
        "rustworkx": lambda: [
            score for _, score in sorted(rustworkx.betweenness_centrality(rusty, **serial).items())
        ],
        "NetworKit": lambda: networkit.centrality.Betweenness(kit).run().scores(),
    }
    results = {tool: best_time(task) for tool, task in tools.items()}
    for tool, (_, scores) in results.items():
        require(np.allclose(scores, results["mpigraph"][1], rtol=1e-9, atol=0), tool)
    row = [seconds for seconds, _ in results.values()]
    bench.table("Why igraph is the peer", f"Seconds on {name}, one thread each.", list(tools), [row])


def _start_up(bench: Bench) -> None:
    example = bench.scratch / "example.txt"
    example.write_text("0 2\n2 0\n2 3\n2 4\n3 2\n3 5\n3 6\n")
    rows = []
    for ranks in (0, 1):
        floor, whole = (
            best_time(partial(_python, words, ranks), 15, 10)[0]
            for words in (
                ["-c", "import numpy; from mpi4py import MPI"],
                ["-m", "mpigraph.brandes", example, bench.scratch / "out.txt"],
            )
        )
        rows.append(["mpiexec -n 1" if ranks else "none", floor, whole, whole - floor, 0.15])
    bench.table(
        "Start-up",
        'Seconds for the whole command on a graph of 7 edges, beside `python -c "import numpy; from mpi4py '
        'import MPI"`; the best of 15.',
        ["launcher", "imports", "command", "difference", "target"],
        rows,
    )


def _python(words: list[Any], ranks: int) -> None:
    require(finish(start(words, ranks)).returncode == 0, f"{words} failed")
