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
    lengths: str = ""  # "inverse" of its weights, or "random" from 1 to 100, in place of its own


WIKI = Network("wiki-Vote", "wiki-Vote.txt", True, "rmat --size 8192 --edges 110000 --directed")
GNUTELLA = Network("Gnutella08", "p2p-Gnutella08.txt", True, "uniform --size 5000 --edges 20000 --directed")
GNUTELLA_30 = Network(
    "Gnutella30", "p2p-Gnutella30.txt.gz", True, "uniform --size 20000 --edges 60000 --directed"
)
FACEBOOK = Network("facebook", "facebook_combined.txt.gz", False, "preferential --size 4000 --degree 22")
HEPTH = Network("CA-HepTh", "CA-HepTh.txt", False, "chordal --size 10000 --clique 6")
ENRON = Network("Enron", "email-Enron.txt.gz", False, "rmat --size 32768 --edges 190000")
BRIGHTKITE = Network("Brightkite", "loc-brightkite_edges.txt.gz", False, "rmat --size 65536 --edges 220000")
POWER = Network("power grid", "power.graph", False, "uniform --size 5000 --edges 6600")
ROME = Network("rome99", "rome99.gr", True, "grid --rows 58 --weights 1 1000")
CHICAGO = Network("Chicago", "ChicagoRegional_net.tntp", True, "grid --rows 114 --weights 1 1000")
SYDNEY = Network("Sydney", "Sydney_net.tntp", True, "grid --rows 150 --weights 1 1000")
CALIFORNIA = Network("California", "cal.cedge", False, "uniform --size 20000 --edges 13000 --weights 1 1000")
COQUIMBO = Network("Coquimbo", "coquimbo.txt", True, "grid --rows 125 --weights 1 200")
NEW_YORK = Network("New York", "USA-road-d.NY.gr.gz", True, "grid --rows 300 --weights 1 1000")
CITIES = (SYDNEY, COQUIMBO, CHICAGO)
MESH = Network("4elt", "4elt.graph", False, "grid --rows 125")
HEP_STRENGTHS = Network(
    "hep-th, 1/weight", "hep-th.gml", False, "chordal --size 8000 --clique 6 --weights 1 9", "inverse"
)
COND_MAT = Network(
    "cond-mat, 1/weight",
    "cond-mat-2003.zip",
    False,
    "rmat --size 16384 --edges 60000 --weights 1 9",
    "inverse",
)
CONNECTOME = Network(
    "connectome, 1/weight",
    "funcMatrix_ctx_schaefer_400.csv",
    False,
    "uniform --size 400 --edges 77000 --weights 1 99",
    "inverse",
)
WEIGHTED_FACEBOOK = FACEBOOK._replace(name="facebook, weights 1–100", lengths="random")
MILLION = Network("preferential, 1 million edges", None, False, "preferential --size 100000 --degree 10")
TEN_MILLION = Network(
    "preferential, 10 million edges", None, False, "preferential --size 1000000 --degree 10"
)


def stored(bench: Bench, network: Network) -> tuple[str, Path]:
    """The graph's name, and the graph as a .mpg file."""
    real = bench.real_file(network.file) if network.file else None
    path = bench.scratch / f"{network.name.replace('/', ' ')}.mpg"
    if not path.exists():
        if real:
            mpigraph.write(mpigraph.read(real, directed=network.directed), path)
        else:
            kind, *flags = network.stand_in.split()
            run("generate", kind, path, *flags, "--seed", 1, timeout=600)
        if network.lengths:
            mpigraph.write(_with_lengths(mpigraph.read(path), network.lengths), path)
    return network.name if real or not network.file else f"`{network.stand_in}`", path


def _with_lengths(graph: Graph, kind: str) -> Graph:
    lengths: Any = np.random.default_rng(1).integers(1, 101, graph.num_edges)
    if kind == "inverse":
        lengths = 1 / np.asarray(graph.weights, float)
    return Graph.from_edges(graph.edges, lengths, directed=graph.directed, vertices=graph.labels)


def road_like(vertices: int) -> Graph:
    """Random points, 100 m apart on average: their shortest spanning tree and a sixth of their other
    Delaunay edges, with lengths in whole decimetres. The mean degree is 2.7."""
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import Delaunay

    random = np.random.default_rng(1)
    points = random.random((vertices, 2)) * 1000 * vertices**0.5
    starts, heads = Delaunay(points).vertex_neighbor_vertices
    edges = np.c_[np.repeat(np.arange(vertices), np.diff(starts)), heads]
    edges = edges[edges[:, 0] < edges[:, 1]]
    lengths = np.linalg.norm(points[edges[:, 0]] - points[edges[:, 1]], axis=1).astype(np.int64) + 1
    tree = csgraph.minimum_spanning_tree(coo_array((lengths, tuple(edges.T)), (vertices, vertices))).tocoo()
    is_kept = random.random(len(edges)) < 1 / 6
    edges, lengths = np.r_[np.c_[tree.row, tree.col], edges[is_kept]], np.r_[tree.data, lengths[is_kept]]
    return Graph.from_edges(edges, lengths.astype(np.int64), directed=False)


def loaded(bench: Bench, network: Network) -> tuple[str, Graph]:
    name, path = stored(bench, network)
    return name, mpigraph.read(path)


def numbered_edges(graph: Graph) -> Any:
    return np.searchsorted(graph.labels, graph.edges)


def as_igraph(graph: Graph) -> Any:
    return igraph.Graph(graph.num_vertices, numbered_edges(graph), graph.directed)


def as_networkit(graph: Graph) -> Any:
    import networkit

    networkit.setNumberOfThreads(1)
    peer = networkit.Graph(graph.num_vertices, directed=graph.directed)
    peer.addEdges(tuple(numbered_edges(graph).T.astype(np.uint64, order="C")))
    return peer
