"""The graphs of the betweenness benchmarks: each a download, or else a generated one of like size."""

from pathlib import Path
from typing import Any, NamedTuple

import igraph
import numpy as np

import mpigraph
from mpigraph.graph import Graph
from scripts.bench.harness import Bench
from scripts.launch import run


class Network(NamedTuple):
    name: str
    file: str | None
    directed: bool
    stand_in: str  # words for `mpigraph generate`


WIKI = Network("wiki-Vote", "wiki-Vote.txt", True, "rmat --size 8192 --edges 110000 --directed")
GNUTELLA = Network("Gnutella08", "p2p-Gnutella08.txt", True, "uniform --size 5000 --edges 20000 --directed")
FACEBOOK = Network("facebook", "facebook_combined.txt.gz", False, "preferential --size 4000 --degree 22")
HEPTH = Network("CA-HepTh", "CA-HepTh.txt", False, "chordal --size 10000 --clique 6")
ENRON = Network("Enron", "email-Enron.txt.gz", False, "rmat --size 32768 --edges 190000")
BRIGHTKITE = Network("Brightkite", "loc-brightkite_edges.txt.gz", False, "rmat --size 65536 --edges 220000")
GITHUB = Network("musae-github", "musae_git_edges.csv", False, "preferential --size 37000 --degree 8")
POWER = Network("power grid", "power.graph", False, "uniform --size 5000 --edges 6600")
GRID = Network("100×100 grid", None, False, "grid --rows 100")
ROME = Network("rome99", "rome99.gr", True, "grid --rows 58 --weights 1 1000")
MILLION = Network("preferential, 1 million edges", None, False, "preferential --size 100000 --degree 10")
TEN_MILLION = Network(
    "preferential, 10 million edges", None, False, "preferential --size 1000000 --degree 10"
)


def stored(bench: Bench, network: Network) -> tuple[str, Path]:
    """The graph's name, and the graph as a .mpg file."""
    real = bench.real_file(network.file) if network.file else None
    path = bench.scratch / f"{network.name}.mpg"
    if real and not path.exists():
        mpigraph.write(mpigraph.read(real, directed=network.directed), path)
    elif not path.exists():
        kind, *flags = network.stand_in.split()
        run("generate", kind, path, *flags, "--seed", 1, timeout=600)
    return network.name if real or not network.file else f"`{network.stand_in}`", path


def loaded(bench: Bench, network: Network) -> tuple[str, Graph]:
    name, path = stored(bench, network)
    return name, mpigraph.read(path)


def numbered_edges(graph: Graph) -> Any:
    return np.searchsorted(graph.labels, graph.edges)


def as_igraph(graph: Graph) -> Any:
    return igraph.Graph(graph.num_vertices, numbered_edges(graph).tolist(), graph.directed)


def as_networkit(graph: Graph) -> Any:
    import networkit

    networkit.setNumberOfThreads(1)
    peer = networkit.Graph(graph.num_vertices, directed=graph.directed)
    peer.addEdges(tuple(numbered_edges(graph).T.astype(np.uint64, order="C")))
    return peer
