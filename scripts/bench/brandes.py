"""Exact betweenness on one core."""

from functools import partial
from typing import Any

import numpy as np

import mpigraph
from scripts.bench import networks
from scripts.bench.comparison import HEADER, against_igraph, method
from scripts.bench.harness import Bench, best_time, first_call, interleaved, ratio, require
from scripts.launch import finish, start

_NETWORKS = [
    networks.WIKI, networks.GNUTELLA, networks.GNUTELLA_30, networks.FACEBOOK, networks.HEPTH, networks.ENRON
]  # fmt: skip
_SAMPLES, _PEER_SAMPLES = 256, 8
_SECONDS = 60  # for a graph, so that each gets a few rounds


def run(bench: Bench) -> None:
    rows = [against_igraph(*networks.loaded(bench, network), seconds=_SECONDS) for network in _NETWORKS]
    bench.table("Against igraph", method(_SECONDS), HEADER, rows)
    _a_million(bench)
    _other_peers(bench)
    _start_up(bench)


def _a_million(bench: Bench) -> None:
    name, graph = networks.loaded(bench, networks.TEN_MILLION)
    peer, n = networks.as_igraph(graph), graph.num_vertices
    sample = np.random.default_rng(1).permutation(n)[:_PEER_SAMPLES]
    (theirs, ours), (expected, _) = interleaved(
        [
            partial(peer.betweenness, sources=sample.tolist()),
            first_call(mpigraph.betweenness, graph, samples=_SAMPLES, seed=1, threads=1),
        ],
        3,
        90,
    )
    require(np.allclose(mpigraph.betweenness(graph, sources=sample), expected, rtol=1e-9, atol=0), name)
    theirs = theirs * _SAMPLES / _PEER_SAMPLES
    bench.table(
        "A million vertices",
        f"On {name}; one thread, planning included, up to three rounds in turn. igraph's time is scaled from "
        f"{_PEER_SAMPLES} sources, whose scores are compared. See also [the exact job](projection.md).",
        ["job", "igraph, s", "mpigraph, s", "times faster"],
        [[f"`samples={_SAMPLES}`", float(np.median(theirs)), float(np.median(ours)), ratio(theirs, ours)]],
    )


def _other_peers(bench: Bench) -> None:
    import networkit
    import rustworkx

    name, graph = networks.loaded(bench, networks.WIKI)
    rusty, kit = rustworkx.PyDiGraph(), networks.as_networkit(graph)
    rusty.add_nodes_from(range(graph.num_vertices))
    rusty.add_edges_from_no_data(list(map(tuple, networks.numbered_edges(graph).tolist())))
    serial = {"normalized": False, "parallel_threshold": graph.num_vertices + 1}
    tools = {
        "igraph": networks.as_igraph(graph).betweenness,
        "rustworkx": lambda: [
            score for _, score in sorted(rustworkx.betweenness_centrality(rusty, **serial).items())
        ],
        "NetworKit": lambda: networkit.centrality.Betweenness(kit).run().scores(),
    }
    results = {tool: best_time(task) for tool, task in tools.items()}
    ours = mpigraph.betweenness(graph)
    for tool, (_, scores) in results.items():
        require(np.allclose(scores, ours, rtol=1e-9, atol=0), tool)
    row = [seconds for seconds, _ in results.values()]
    bench.table("Why igraph is the peer", f"The best seconds on {name}, one thread each.", list(tools), [row])


def _start_up(bench: Bench) -> None:
    example = bench.scratch / "example.txt"
    example.write_text("0 2\n2 0\n2 3\n2 4\n3 2\n3 5\n3 6\n")
    rows = []
    for ranks in (0, 1):
        imports = partial(_python, ["-c", "import numpy; from mpi4py import MPI"], ranks)
        command = partial(_python, ["-m", "mpigraph.brandes", example, bench.scratch / "out.txt"], ranks)
        floor, whole = interleaved([imports, command], rounds=25).seconds
        medians = np.median([floor, whole, whole - floor], axis=1).tolist()
        rows.append(["mpiexec -n 1" if ranks else "none", *medians])
    bench.table(
        "Start-up",
        'Seconds for the whole command on a graph of 7 edges, beside `python -c "import numpy; from mpi4py '
        'import MPI"`. The two run in turn, and each figure is the median of 25 rounds.',
        ["launcher", "imports", "command", "difference"],
        rows,
    )


def _python(words: list[Any], ranks: int) -> None:
    require(finish(start(words, ranks)).returncode == 0, f"{words} failed")
